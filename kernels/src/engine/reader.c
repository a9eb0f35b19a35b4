/* The voice's audio at any position and ratio, decoded on demand and read through the converter. */
#include <string.h>

#include "codec/codec.h"
#include "dsp/converter.h"
#include "dsp/internal/avx2_copy.h"
#include "engine/internal/engine_state.h"

enum { MAX_PCM = 5120 };

/* Decodes what is not yet there of samples [first, first + n) and returns them. */
static const float *decode(audio_reader *reader, const voice *v, int64_t first, size_t n) {
    const int64_t first_frame = first / CODEC_HOP, last_frame = (first + (int64_t)n - 1) / CODEC_HOP + 1;
    if (first_frame < reader->first_frame || first_frame >= reader->end_frame) {
        reader->first_frame = reader->end_frame = first_frame;
        if ((uint64_t)first_frame < v->n_frames) reader->end_offset = voice_frame_offset(v, (size_t)first_frame);
    } else if ((last_frame + 1 - reader->first_frame) * CODEC_HOP > READER_SIZE) {
        memmove(reader->samples, reader->samples + (first_frame - reader->first_frame) * CODEC_HOP,
                (size_t)(reader->end_frame - first_frame) * CODEC_HOP * sizeof(float));
        reader->first_frame = first_frame;
    }
    for (; reader->end_frame <= last_frame; reader->end_frame++) {
        const size_t index = (size_t)reader->end_frame;
        float frame[2 * CODEC_HOP], *hop = reader->samples + (reader->end_frame - reader->first_frame) * CODEC_HOP;
        const size_t n_bytes = index < v->n_frames ? v->frame_sizes[index] : 0;
        codec_decode(n_bytes ? v->audio + reader->end_offset : NULL, n_bytes, frame);
        reader->end_offset += n_bytes;
        if (hop != reader->samples)
            for (int i = 0; i < CODEC_HOP; i++) hop[i - CODEC_HOP] += frame[i];
        memcpy(hop, frame + CODEC_HOP, CODEC_HOP * sizeof(float));
    }
    return reader->samples + (first - reader->first_frame * CODEC_HOP);
}

static const float *to_floats(const voice *v, int64_t first, size_t n, float *samples) {
    const size_t n_stored = v->n_audio_bytes / sizeof(int16_t),
                 start = (size_t)first < n_stored ? (size_t)first : n_stored;
    const size_t n_real = n < n_stored - start ? n : n_stored - start;
    const int16_t *pcm = (const int16_t *)(const void *)v->audio + start;
    for (size_t i = 0; i < n_real; i++) samples[i] = (float)pcm[i] / 32768;
    for (size_t i = n_real; i < n; i++) samples[i] = 0;
    return samples;
}

static void read_audio(audio_reader *reader, const voice *v, double position, double step, float *out, size_t n) {
    const bool wide = v->oversampling == 3;
    const int reach = wide ? CONVERTER_WIDE_REACH : step <= 1.125 ? CONVERTER_NEAR_REACH : CONVERTER_REACH;
    const double start = position * v->oversampling, span = (double)n * step * v->oversampling;
    const int64_t first = start > reach ? (int64_t)start - reach : 0;
    const size_t n_source = (size_t)span + 2 * (size_t)reach + 2;
    if (n_source > (v->n_frames ? READER_SIZE - 3 * CODEC_HOP : MAX_PCM)) {
        memset(out, 0, n * sizeof *out);
        return;
    }
    float pcm[MAX_PCM];
    const float *source = v->n_frames ? decode(reader, v, first, n_source) : to_floats(v, first, n_source, pcm);
    (wide ? converter_read_wide : converter_read)(source, n_source, start - (double)first, step, out, n);
}

DEFINE_WIDENED(reader_read, read_audio,
               (audio_reader * reader, const voice *v, double position, double step, float *out, size_t n),
               (reader, v, position, step, out, n))

/* The voice's audio at any position and ratio, decoded on demand and read through the converter. */
#include "engine/internal/reader.h"

#include <string.h>

#include "dsp/converter.h"

enum { READER_HOPS = READER_SIZE / CODEC_HOP, MAX_NARROW = READER_SIZE - CODEC_HOP, MAX_WIDE = 5120 };

static void decode_frame(audio_reader *reader, const voice *v, size_t frame, float *out) {
    const size_t n_bytes = frame < v->n_frames ? v->frame_sizes[frame] : 0;
    codec_decode(n_bytes ? v->audio + reader->next_offset : NULL, n_bytes, reader->overlap, out);
    reader->next_offset += n_bytes;
}

/* Decodes what is not yet there of samples [first, first + n) and returns them. Frame f + 1 completes hop f. */
static const float *decode(audio_reader *reader, const voice *v, size_t first, size_t n) {
    const size_t first_hop = first / CODEC_HOP, end_hop = (first + n + CODEC_HOP - 1) / CODEC_HOP;
    const size_t n_passed = first_hop - reader->first_hop;
    if (!reader->n_hops || n_passed > reader->n_hops) {
        reader->first_hop = first_hop;
        reader->n_hops = 0;
        if (first_hop < v->n_frames) reader->next_offset = voice_frame_offset(v, first_hop);
        decode_frame(reader, v, first_hop, reader->samples);
    } else if (end_hop - reader->first_hop > READER_HOPS) {
        reader->first_hop = first_hop;
        reader->n_hops -= n_passed;
        memmove(reader->samples, reader->samples + n_passed * CODEC_HOP, reader->n_hops * CODEC_HOP * sizeof(float));
    }
    for (; reader->first_hop + reader->n_hops < end_hop; reader->n_hops++)
        decode_frame(reader, v, reader->first_hop + reader->n_hops + 1, reader->samples + reader->n_hops * CODEC_HOP);
    return reader->samples + (first - reader->first_hop * CODEC_HOP);
}

static const float *to_floats(const voice *v, size_t first, size_t n, float *samples) {
    const size_t n_stored = v->n_audio_bytes / sizeof(int16_t), start = first < n_stored ? first : n_stored;
    const size_t n_real = n < n_stored - start ? n : n_stored - start;
    const int16_t *pcm = (const int16_t *)(const void *)v->audio + start;
    for (size_t i = 0; i < n_real; i++) samples[i] = (float)pcm[i] / 32768;
    for (size_t i = n_real; i < n; i++) samples[i] = 0;
    return samples;
}

/* Only the ordinary build has the stack for this. */
static __attribute__((noinline)) void read_wide(const voice *v, size_t first, size_t n_source, double position,
                                                double step, float *out, size_t n) {
    float pcm[MAX_WIDE];
    converter_read_wide(to_floats(v, first, n_source, pcm), n_source, position, step, out, n);
}

static void read_finely(audio_reader *reader, const voice *v, double position, double step, float *out, size_t n) {
    const bool wide = !IS_SMALL && v->oversampling == 3;
    const size_t reach = wide ? CONVERTER_WIDE_REACH : step <= 1.125 ? CONVERTER_NEAR_REACH : CONVERTER_REACH;
    const double start = position * v->oversampling, span = (double)n * step * v->oversampling;
    const size_t first = start > (double)reach ? (size_t)start - reach : 0, n_source = (size_t)span + 2 * reach + 2;
    if (n_source > (wide ? MAX_WIDE : MAX_NARROW)) {
        memset(out, 0, n * sizeof *out);
    } else if (wide) {
        read_wide(v, first, n_source, start - (double)first, step, out, n);
    } else {
        const float *source =
            v->n_frames ? decode(reader, v, first, n_source) : to_floats(v, first, n_source, reader->samples);
        converter_read(source, n_source, start - (double)first, step, out, n);
    }
}

const float *reader_read(audio_reader *reader, const voice *v, fine_time position, float step, float *spare, size_t n) {
    /* The codec's own noise lies far above the light filter's, so a finer one would be wasted on coded audio. */
    const bool is_light =
        sample_below(position) >= CONVERTER_LIGHT_REACH && fabsf(step - 1) <= CONVERTER_LIGHT_PERCENT / 100.0f;
    if (!v->n_frames || !is_light) {
        read_finely(reader, v, (double)position / FINE_SAMPLE, step, spare, n);
        return spare;
    }
    const size_t whole = (size_t)sample_below(position);
    const float fraction = (float)(int32_t)(position % FINE_SAMPLE) / FINE_SAMPLE;
    if (step == 1 && !fraction) return decode(reader, v, whole, n);
    const size_t n_source = (size_t)((float)n * step) + 2 * CONVERTER_LIGHT_REACH + 1;
    const float *source = decode(reader, v, whole - CONVERTER_LIGHT_REACH, n_source);
    converter_read_light(source + CONVERTER_LIGHT_REACH, fraction, step, spare, n);
    return spare;
}

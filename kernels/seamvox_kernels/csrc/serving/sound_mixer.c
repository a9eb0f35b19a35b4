#include "serving/sound_mixer.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "base/internal/sizes.h"
#include "base/rate.h"
#include "dsp/converter.h"
#include "serving/marks.h"

enum { CHUNK = 256, LEAST_WIDE_RATE_HZ = 11500 }; /* converter_read takes steps of up to 1.4 */

void sound_mixer_init(sound_mixer *m, const named_sound *sounds, size_t n_sounds, int rate_hz) {
    *m = (sound_mixer){.sounds = sounds, .n_sounds = n_sounds, .rate_hz = rate_hz};
    gain_init(&m->gain, 1);
}

void sound_mixer_set_volume(sound_mixer *m, double volume_db) {
    const float gain = (float)pow(10, volume_db / 20);
    if (m->playing)
        gain_set(&m->gain, gain, GAIN_RAMP_SAMPLES);
    else
        gain_init(&m->gain, gain);
}

const named_sound *sound_mixer_find(const sound_mixer *m, const svx_mark *mark) {
    if (!m || mark->kind != SVX_MARK_LABEL) return NULL;
    const svx_text label = label_text(mark->label);
    if (!label.n_bytes || label.bytes[0]) return NULL;
    for (const named_sound *sound = m->sounds; sound < m->sounds + m->n_sounds; sound++)
        if (sound->name.n_bytes == label.n_bytes - 1 &&
            !memcmp(sound->name.bytes, label.bytes + 1, (size_t)sound->name.n_bytes))
            return sound;
    return NULL;
}

/* Adds the sound to the next samples, up to a place in the utterance, and returns where the ones after them are. */
static int16_t *mix_until(sound_mixer *m, int16_t *samples, int64_t until) {
    const bool is_wide = m->rate_hz >= LEAST_WIDE_RATE_HZ;
    const double step = (is_wide ? 1.0 : 0.5) * VOICE_RATE_HZ / m->rate_hz;
    int16_t *const after = samples + (until - m->n_read);
    while (m->playing && m->n_read < until) {
        const named_sound *sound = m->playing;
        const size_t n = smaller((size_t)((until < m->end ? until : m->end) - m->n_read), CHUNK);
        float converted[CHUNK];
        int16_t scaled[CHUNK];
        converter_read(is_wide ? sound->samples : sound->narrow, is_wide ? sound->n_samples : sound->n_narrow,
                       (double)(m->n_read - m->start) * step, step, converted, n);
        gain_process(&m->gain, converted, scaled, n);
        for (size_t i = 0; i < n; i++) {
            const int sum = samples[i] + scaled[i];
            samples[i] = (int16_t)(sum > INT16_MAX ? INT16_MAX : sum < INT16_MIN ? INT16_MIN : sum);
        }
        samples += n;
        m->n_read += (int64_t)n;
        if (m->n_read == m->end) m->playing = NULL;
    }
    m->n_read = until;
    return after;
}

size_t sound_mixer_read(sound_mixer *m, svx_utterance *u, void *samples, size_t n_samples, svx_mark *marks, size_t room,
                        size_t *n_marks) {
    const size_t n = svx_read_marked(u, samples, n_samples, marks, room, n_marks);
    if (!m) return n;
    const int64_t end = m->n_read + (int64_t)n;
    int16_t *next = samples;
    for (const svx_mark *mark = marks; mark < marks + *n_marks; mark++) {
        const named_sound *sound = sound_mixer_find(m, mark);
        if (!sound) continue;
        next = mix_until(m, next, mark->at < m->n_read ? m->n_read : mark->at > end ? end : mark->at);
        m->playing = sound;
        m->start = m->n_read;
        m->end = m->start + (int64_t)sound->n_samples * m->rate_hz / VOICE_RATE_HZ;
    }
    next = mix_until(m, next, end);
    if (!m->playing || !svx_ended(u)) return n;
    const size_t n_left = smaller(n_samples - n, (size_t)(m->end - end));
    memset(next, 0, n_left * sizeof *next);
    mix_until(m, next, end + (int64_t)n_left);
    return n + n_left;
}

int sound_mixer_ended(const sound_mixer *m, const svx_utterance *u) {
    return svx_ended(u) && !(m && m->playing && m->n_read < m->end);
}

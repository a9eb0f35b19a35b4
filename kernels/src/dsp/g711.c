#include "dsp/g711.h"

#include <string.h>

/* A code is a sign bit, three bits for the segment, and four for the step within it. */
enum { SIGN = 0x80 };

static int segment_of(int magnitude, int first_segment_end) {
    int segment = 0;
    for (int i = 0; i < 7; i++) segment += magnitude >= first_segment_end << i;
    return segment;
}

/* The law is defined on 14 bits, and its bias makes every segment twice as wide as the last. */
static uint8_t to_ulaw(int sample) {
    enum { BIAS = 33, LARGEST = 8191 };
    const int biased = (sample < 0 ? (3 - sample) / 4 : sample / 4) + BIAS;
    const int magnitude = biased < LARGEST ? biased : LARGEST, segment = segment_of(magnitude, 64);
    return (uint8_t) ~((sample < 0 ? SIGN : 0) | segment << 4 | (magnitude >> (segment + 1) & 15));
}

/* This one is defined on 13 bits. Its first two segments have the same step, and every other bit is inverted. */
static uint8_t to_alaw(int sample) {
    const int magnitude = (sample < 0 ? -1 - sample : sample) / 8, segment = segment_of(magnitude, 32);
    return (uint8_t)(((sample < 0 ? 0 : SIGN) | segment << 4 | (magnitude >> (segment ? segment : 1) & 15)) ^ 0x55);
}

size_t g711_encode(svx_format format, const int16_t *samples, size_t n_samples, void *out) {
    uint8_t *codes = out;
    if (format == SVX_FORMAT_S16) {
        if (n_samples && out != samples) memmove(out, samples, n_samples * sizeof *samples);
        return n_samples * sizeof *samples;
    }
    for (size_t i = 0; i < n_samples; i++) codes[i] = format == SVX_FORMAT_ULAW ? to_ulaw(samples[i]) : to_alaw(samples[i]);
    return n_samples;
}

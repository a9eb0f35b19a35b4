/* The encoder. Its choices of gain, level and rounding are no part of the format, and may be improved. */
#include <math.h>
#include <string.h>

#include "codec/codec.h"
#include "codec/internal/codec_format.h"
#include "dsp/vector.h"

#define USUAL_RMS 0.08f   /* -22 dB of full scale */
#define QUIET_RMS 0.0003f /* below this, a frame's noise falls no further */

/* These were chosen by the scores of docs/quality.md, at equal bit rates on a woman's voice. Rounding towards zero
 * leaves the gaps between harmonics empty, where rounding to the nearest fills them with noise. It also saves bits. */
#define ROUND_UP_FROM 0.8f
#define NOISE_LEVELS_LESS 1 /* a band that is left to noise is made a little quieter than it was */

typedef struct {
    int levels[N_BANDS], values[CODEC_HOP], gain;
} quantised_frame;

static int clamp(float value, int low, int high) { return value > high ? high : value > low ? (int)lrintf(value) : low; }

static void analyse(const float *samples, size_t n_samples, size_t frame, float *x) {
    enum { HALF = CODEC_HOP / 2 };
    float windowed[2 * CODEC_HOP];
    for (size_t i = 0; i < 2 * CODEC_HOP; i++) {
        size_t at = frame * CODEC_HOP + i - CODEC_HOP; /* before the start, this wraps past the end */
        windowed[i] = at < n_samples ? samples[at] * codec.window[i] : 0;
    }
    for (int i = 0; i < HALF; i++) {
        x[i] = -windowed[3 * HALF - 1 - i] - windowed[3 * HALF + i];
        x[HALF + i] = windowed[i] - windowed[2 * HALF - 1 - i];
    }
    codec_transform(x);
}

static float rms(const float *x, int n) { return sqrtf(vector_dot(x, x, (size_t)n) / (float)n); }

/* Returns the band's level, or -1 if no level can hold its peak at this gain. */
static int quantise_band(const float *x, int width, int gain, int *values) {
    /* The level sets both the step and the values' RMS, whose product is the band's. */
    int level = clamp((4 * log2f(rms(x, width) + 1e-20f) + 120 - (float)gain) / 3, 0, N_LEVELS - 1);
    if (level < FIRST_CODED_LEVEL) return level > NOISE_LEVELS_LESS ? level - NOISE_LEVELS_LESS : 0;
    float peak = 0;
    for (int i = 0; i < width; i++) peak = fmaxf(peak, fabsf(x[i]));
    for (; level < N_LEVELS; level++) {
        float scale = 1 / codec.steps[gain + level];
        int shift = level_shift(level), largest = (level_values(level)->range << shift) + ((1 << shift) - 1) / 2;
        float rounded_peak = peak * scale + (1 - ROUND_UP_FROM);
        if (rounded_peak < 1) return FIRST_CODED_LEVEL - 1;
        if (!(rounded_peak < (float)largest + 1)) continue;
        for (int i = 0; i < width; i++) {
            float rounded = fabsf(x[i]) * scale + (1 - ROUND_UP_FROM);
            int size = rounded < (float)largest ? (int)rounded : largest;
            values[i] = x[i] < 0 ? -size : size;
        }
        return level;
    }
    return -1;
}

static int band_start(int band) {
    int group = 0;
    while (group < N_GROUPS && band_of_group[group] < band) group++;
    return GROUP * group;
}

static int quantise(const float *x, quantised_frame *frame) {
    for (int band = 0; band < N_BANDS; band++) {
        const int first = band_start(band), width = band_start(band + 1) - first;
        frame->levels[band] = quantise_band(x + first, width, frame->gain, frame->values + first);
        if (frame->levels[band] < 0) return 0;
    }
    return 1;
}

/* The decoder undoes the encoder's steps last first, so fields are stacked here and written out in reverse. */
typedef struct {
    struct {
        uint16_t bits, n_bits;
    } fields[2 + MAX_SYMBOLS + CODEC_HOP];
    int n_fields;
    unsigned states[2];
} writer;

static void push_bits(writer *out, unsigned bits, int n_bits) {
    out->fields[out->n_fields].bits = (uint16_t)(bits % (1u << n_bits));
    out->fields[out->n_fields++].n_bits = (uint16_t)n_bits;
}

static void push_symbol(writer *out, unsigned *state, const symbol_table *table, int symbol) {
    const uint16_t *first = table->first + symbol + table->range;
    unsigned count = (unsigned)(first[1] - first[0]), full = *state + N_STATES;
    int n_bits = table->from[table->states[first[0]]].n_bits; /* the most that this symbol ever takes */
    n_bits -= full >> n_bits < count;
    push_bits(out, full, n_bits);
    *state = table->states[first[0] + (full >> n_bits) - count];
}

/* Returns the frame's size. Nothing is written if that is above CODEC_MAX_BYTES. */
static size_t pack(const quantised_frame *frame, unsigned seed, uint8_t *bytes) {
    writer out = {.states = {(unsigned)frame->gain, seed}};
    for (int band = N_BANDS - 1; band >= 0; band--) {
        int level = frame->levels[band], shift = level_shift(level);
        if (level < FIRST_CODED_LEVEL) continue;
        const symbol_table *table = level_values(level);
        for (int first = band_start(band), i = band_start(band + 1) - 1; i >= first; i--) {
            unsigned raised = (unsigned)(frame->values[i] + (1 << shift) / 2 + (table->range << shift));
            if (shift) push_bits(&out, raised, shift);
            push_symbol(&out, &out.states[i % 2], table, (int)(raised >> shift) - table->range);
        }
    }
    for (int band = N_BANDS - 1; band >= 0; band--) {
        int before = band ? frame->levels[band - 1] : LEVEL_BEFORE_FIRST;
        push_symbol(&out, &out.states[band % 2], &codec.levels, frame->levels[band] - before);
    }
    push_bits(&out, out.states[1], STATE_BITS);
    push_bits(&out, out.states[0], STATE_BITS);

    uint8_t packed[MAX_FRAME_BITS / 8 + 2] = {0};
    size_t at = 0;
    for (int i = out.n_fields - 1; i >= 0; at += out.fields[i--].n_bits) {
        unsigned bits = (unsigned)out.fields[i].bits << at % 8;
        packed[at / 8] |= (uint8_t)bits;
        packed[at / 8 + 1] = (uint8_t)(bits >> 8);
    }
    size_t n_bytes = (at + 7) / 8;
    while (n_bytes > 1 && packed[n_bytes - 1] == 0) n_bytes--;
    if (n_bytes <= CODEC_MAX_BYTES) memcpy(bytes, packed, n_bytes);
    return n_bytes;
}

static size_t encode_frame(const float *x, float quality, unsigned seed, uint8_t *bytes) {
    /* A quiet frame masks less, so its noise follows it down. */
    float loudness = log2f((rms(x, CODEC_HOP) + QUIET_RMS) / USUAL_RMS);
    quantised_frame frame = {.gain = clamp(80 - 2 * quality + 2 * loudness, 0, N_GAINS - 1)};
    for (; frame.gain < N_GAINS; frame.gain++) {
        if (!quantise(x, &frame)) continue;
        int loudest = 0;
        for (int band = 0; band < N_BANDS; band++) loudest |= frame.levels[band];
        size_t n_bytes = loudest ? pack(&frame, seed, bytes) : 0;
        if (n_bytes <= CODEC_MAX_BYTES) return n_bytes;
    }
    return 0;
}

size_t codec_encode(const float *samples, size_t n_samples, float quality, size_t n_frames, uint8_t *data,
                    uint8_t *frame_sizes) {
    size_t n_bytes = 0;
    for (size_t f = 0; f < n_frames; n_bytes += frame_sizes[f++]) {
        float x[CODEC_HOP];
        analyse(samples, n_samples, f, x);
        frame_sizes[f] = (uint8_t)encode_frame(x, quality, (unsigned)(f * 197 % N_STATES), data + n_bytes);
    }
    return n_bytes;
}

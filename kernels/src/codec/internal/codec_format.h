/* codec_format.h: what the encoder and the decoder share. codec.h describes the format. */
#pragma once
#include "codec/codec.h"
#include "dsp/fft.h"
#include "dsp/internal/routines.h"

enum { N_BANDS = 18, N_LEVELS = 22, FIRST_CODED_LEVEL = 5, LEVEL_BEFORE_FIRST = 12, N_GAINS = 128 };
enum { STATE_BITS = 9, N_STATES = 1 << STATE_BITS, N_VALUE_TABLES = 7, MAX_RANGE = N_LEVELS - 1, MAX_SHIFT = 5 };
enum { MAX_SYMBOLS = N_BANDS + CODEC_HOP, MAX_FRAME_BITS = (2 + MAX_SYMBOLS) * STATE_BITS + CODEC_HOP * MAX_SHIFT };

/* Every band is a whole number of groups. Loops over equal groups leave the processor few branches to mispredict. */
enum { GROUP = 8, N_GROUPS = CODEC_HOP / GROUP };
static const uint8_t band_of_group[N_GROUPS] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  8,  9,  9,  10, 10, 11, 11,
                                                12, 12, 13, 13, 14, 14, 14, 15, 15, 15, 16, 16, 16, 17, 17, 17};

typedef struct {
    uint16_t next_base;
    uint8_t n_bits;
    int8_t symbol;
} transition;

typedef struct {
    transition from[N_STATES];
    int range;
    /* For encoding: the states of a symbol, lowest first, are states[first[symbol + range] ...]. */
    uint16_t first[2 * MAX_RANGE + 2], states[N_STATES];
} symbol_table;

typedef struct {
    symbol_table levels, values[N_VALUE_TABLES];
    float steps[N_GAINS + N_LEVELS];
    int32_t signs[N_STATES + CODEC_HOP];
    _Alignas(32) float window[2 * CODEC_HOP];
    float turn_cos[CODEC_HOP / 2], turn_sin[CODEC_HOP / 2];
} codec_tables;

extern const codec_tables codec;

static inline int level_shift(int level) { return level > 11 ? (level - 10) / 2 : 0; }

/* For a level that is coded. */
static inline const symbol_table *level_values(int level) {
    static const symbol_table *const tables[N_LEVELS - FIRST_CODED_LEVEL] = {
        codec.values,     codec.values + 1, codec.values + 2, codec.values + 3, codec.values + 4, codec.values + 5,
        codec.values + 6, codec.values + 5, codec.values + 6, codec.values + 5, codec.values + 6, codec.values + 5,
        codec.values + 6, codec.values + 5, codec.values + 6, codec.values + 5, codec.values + 6};
    return tables[level - FIRST_CODED_LEVEL];
}

/* The orthonormal DCT-IV of CODEC_HOP values, in place. It is its own inverse.
 * Even values and reversed odd ones make a complex signal of half the length, turned before and after its FFT. */
static inline void codec_transform(float *restrict x) {
    enum { HALF = CODEC_HOP / 2 };
    _Alignas(32) float re[HALF], im[HALF], even[HALF], odd[HALF];
    const float *c = codec.turn_cos, *s = codec.turn_sin;
    for (int i = 0; i < HALF; i++) {
        even[i] = x[2 * i];
        odd[i] = x[2 * i + 1];
    }
    for (int i = 0; i < HALF; i++) {
        re[i] = even[i] * c[i] - odd[HALF - 1 - i] * s[i];
        im[i] = even[i] * s[i] + odd[HALF - 1 - i] * c[i];
    }
    fft_forward(re, im, HALF);
    for (int i = 0; i < HALF; i++) {
        even[i] = re[i] * c[i] - im[i] * s[i];
        odd[HALF - 1 - i] = -(re[i] * s[i] + im[i] * c[i]);
    }
    for (int i = 0; i < HALF; i++) {
        x[2 * i] = even[i];
        x[2 * i + 1] = odd[i];
    }
}

/* The decoder. Whatever the bits, a state stays within its table and the reader within its buffer. */
#include <string.h>

#include "codec/codec.h"
#include "codec/internal/codec_format.h"
#include "dsp/internal/avx2_copy.h"

/* Bits are held in one of the processor's own words. A refill leaves at least FRESH_BITS in it. */
enum { WORD_BITS = 8 * sizeof(size_t), FRESH_BITS = WORD_BITS - 7 };
enum { PLAIN_A_REFILL = FRESH_BITS / STATE_BITS, SHIFTED_A_REFILL = FRESH_BITS / (STATE_BITS + MAX_SHIFT) };

typedef struct {
    const uint8_t *bytes;
    size_t last; /* the last byte from which a word can be loaded */
    size_t at;   /* in bits */
    size_t held; /* the bits from `at` on */
    size_t a, b;
} reader;

static inline void refill(reader *in) {
    const size_t first = in->at / 8 < in->last ? in->at / 8 : in->last, n_used = in->at - 8 * first;
    memcpy(&in->held, in->bytes + first, sizeof in->held);
    in->held = in->held >> n_used % WORD_BITS & -(size_t)(n_used < WORD_BITS); /* bits past the end are zero */
}

static inline size_t take_bits(reader *in, unsigned n_bits) {
    const unsigned bits = (unsigned)in->held & ((1u << n_bits) - 1);
    in->held >>= n_bits;
    in->at += n_bits;
    return bits;
}

static inline int take_symbol(reader *in, size_t *state, const transition *table) {
    const transition *next = &table[*state];
    *state = next->next_base + take_bits(in, next->n_bits);
    return next->symbol;
}

static inline int wrapped(int level) {
    return level < 0 ? level + N_LEVELS : level < N_LEVELS ? level : level - N_LEVELS;
}

static inline void take_levels(reader *in, uint8_t *levels) {
    int level = LEVEL_BEFORE_FIRST;
#pragma GCC unroll 18
    for (int band = 0; band < N_BANDS; band++) {
        if (band % PLAIN_A_REFILL == 0) refill(in);
        level = wrapped(level + take_symbol(in, band % 2 ? &in->b : &in->a, codec.levels.from));
        levels[band] = (uint8_t)level;
    }
}

/* Two states make two chains of dependent loads, which the processor runs side by side. `volatile` stops the
 * compiler from packing the values into a vector first, which is slower than storing them one by one. */
static inline void take_group(reader *in, const transition *table, int shift, volatile int32_t *values) {
#pragma GCC unroll 8
    for (int i = 0; i < GROUP; i++) {
        if (i % (shift ? SHIFTED_A_REFILL : PLAIN_A_REFILL) == 0) refill(in);
        const int symbol = take_symbol(in, i % 2 ? &in->b : &in->a, table);
        values[i] = symbol * (1 << shift) + (int)take_bits(in, (unsigned)shift) - (1 << shift) / 2;
    }
}

static inline void take_values(reader *in, const uint8_t *levels, int32_t *values) {
    uint8_t coded[N_GROUPS];
    size_t n_coded = 0;
    for (size_t group = 0; group < N_GROUPS; group++) {
        coded[n_coded] = (uint8_t)group;
        n_coded += levels[band_of_group[group]] >= FIRST_CODED_LEVEL;
    }
    for (size_t i = 0; i < n_coded; i++) {
        const int level = levels[band_of_group[coded[i]]];
        if (level_shift(level))
            take_group(in, level_values(level)->from, level_shift(level), values + GROUP * coded[i]);
        else /* the same, with the shift compiled away */
            take_group(in, level_values(level)->from, 0, values + GROUP * coded[i]);
    }
}

static inline void scale_group(const int32_t *restrict values, float scale, float *restrict x) {
#pragma GCC unroll 1
    for (size_t i = 0; i < GROUP; i++) x[i] = scale * (float)values[i];
}

static void take_coefficients(const uint8_t *bytes, size_t n_bytes, float *restrict x) {
    static const float gains[N_LEVELS] = {0, 0.03125f, 0.04419417f, 0.0625f, 0.08838835f, 1, 1, 1, 1, 1, 1,
                                          1, 1,        1,           1,       1,           1, 1, 1, 1, 1, 1};
    uint8_t padded[sizeof(size_t)] = {0}, levels[N_BANDS];
    _Alignas(32) int32_t values[CODEC_HOP];
    reader in = {.bytes = bytes, .last = n_bytes - sizeof padded};
    if (n_bytes < sizeof padded) in = (reader){.bytes = memcpy(padded, bytes, n_bytes)};
    refill(&in);
    in.a = take_bits(&in, STATE_BITS);
    in.b = take_bits(&in, STATE_BITS);
    take_levels(&in, levels);
    take_values(&in, levels, values);
    const float *steps = codec.steps + in.a % N_GAINS;
    const int32_t *const sources[2] = {codec.signs + in.b, values};
    for (size_t group = 0; group < N_GROUPS; group++) {
        const size_t level = levels[band_of_group[group]];
        scale_group(sources[level >= FIRST_CODED_LEVEL] + GROUP * group, steps[level] * gains[level],
                    x + GROUP * group);
    }
}

/* The transform gives a frame folded in two. Its second half unfolds into this hop, and its first into the next. */
static void decode(const uint8_t *bytes, size_t n_bytes, float *restrict overlap, float *restrict out) {
    enum { HALF = CODEC_OVERLAP };
    _Alignas(32) float x[CODEC_HOP];
    if (n_bytes) {
        take_coefficients(bytes, n_bytes, x);
        codec_transform(x);
    } else {
        memset(x, 0, sizeof x);
    }
    const float *rising = codec.window, *falling = codec.window + CODEC_HOP;
    for (int i = 0; i < HALF; i++) out[i] = x[HALF + i] * rising[i] - overlap[HALF - 1 - i] * falling[i];
    for (int i = 0; i < HALF; i++) {
        out[HALF + i] = -x[CODEC_HOP - 1 - i] * rising[HALF + i] - overlap[i] * falling[HALF + i];
        overlap[i] = x[i];
    }
}

AVX2_DISPATCH(codec_decode, decode, (const uint8_t *bytes, size_t n_bytes, float *overlap, float *out),
              (bytes, n_bytes, overlap, out))

void codec_decode_all(const uint8_t *data, const uint8_t *frame_sizes, size_t n_frames, float *out) {
    float overlap[CODEC_OVERLAP] = {0}, incomplete[CODEC_HOP];
    for (size_t f = 0; f < n_frames; data += frame_sizes[f++])
        codec_decode(data, frame_sizes[f], overlap, f ? out + (f - 1) * CODEC_HOP : incomplete);
}

/* The decoder. Whatever the bits, a state stays within its table and the reader within its buffer. */
#include <string.h>

#include "codec/codec.h"
#include "codec/internal/codec_format.h"
#include "dsp/internal/avx2_copy.h"

typedef struct {
    const uint8_t *bytes;
    size_t at;     /* in bits */
    uint64_t held; /* the bits from `at` on: at least 57 after a refill, which is enough for four symbols */
    unsigned a, b;
} reader;

static inline void refill(reader *in) {
    const uint8_t *p = in->bytes + in->at / 8; /* compilers make one load of this */
    in->held = ((uint64_t)p[0] | (uint64_t)p[1] << 8 | (uint64_t)p[2] << 16 | (uint64_t)p[3] << 24 |
                (uint64_t)p[4] << 32 | (uint64_t)p[5] << 40 | (uint64_t)p[6] << 48 | (uint64_t)p[7] << 56) >>
               in->at % 8;
}

static inline unsigned take_bits(reader *in, unsigned n_bits) {
    unsigned bits = (unsigned)in->held & ((1u << n_bits) - 1);
    in->held >>= n_bits;
    in->at += n_bits;
    return bits;
}

static inline int take_symbol(reader *in, unsigned *state, const symbol_table *table) {
    const transition *next = &table->from[*state];
    *state = next->next_base + take_bits(in, next->n_bits);
    return next->symbol;
}

static inline void take_levels(reader *in, int *levels) {
    for (int band = 0, level = LEVEL_BEFORE_FIRST; band < N_BANDS; band += 2) {
        refill(in);
        levels[band] = level = (level + N_LEVELS + take_symbol(in, &in->a, &codec.levels)) % N_LEVELS;
        levels[band + 1] = level = (level + N_LEVELS + take_symbol(in, &in->b, &codec.levels)) % N_LEVELS;
    }
}

/* Two states make two chains of dependent loads, which the processor runs side by side. */
static inline void take_values(reader *in, const symbol_table *table, int shift, int32_t *values, int n) {
    for (int i = 0; i < n; i += 4) {
        refill(in);
        for (int k = 0; k < 4; k++) {
            int symbol = take_symbol(in, k % 2 ? &in->b : &in->a, table);
            values[i + k] = symbol * (1 << shift) + (int)take_bits(in, (unsigned)shift) - (1 << shift) / 2;
        }
    }
}

static void take_coefficients(const uint8_t *padded, float *restrict x) {
    static const float noise_gains[FIRST_CODED_LEVEL] = {0, 0.03125f, 0.04419417f, 0.0625f, 0.08838835f};
    reader in = {.bytes = padded};
    int levels[N_BANDS];
    int32_t values[CODEC_HOP];
    refill(&in);
    in.a = take_bits(&in, STATE_BITS);
    in.b = take_bits(&in, STATE_BITS);
    take_levels(&in, levels);
    for (int band = 0; band < N_BANDS; band++) {
        int level = levels[band], first = band_edges[band], width = band_edges[band + 1] - first;
        if (level < FIRST_CODED_LEVEL) continue;
        if (level_shift(level))
            take_values(&in, level_values(level), level_shift(level), values + first, width);
        else /* the same, with the shift compiled away */
            take_values(&in, level_values(level), 0, values + first, width);
    }
    const float *steps = codec.steps + in.a % N_GAINS, *signs = codec.signs + in.b;
    for (int band = 0; band < N_BANDS; band++) {
        int level = levels[band];
        for (size_t i = band_edges[band]; i < band_edges[band + 1]; i += 8)
            if (level < FIRST_CODED_LEVEL)
                for (size_t k = 0; k < 8; k++) x[i + k] = steps[level] * noise_gains[level] * signs[i + k];
            else
                for (size_t k = 0; k < 8; k++) x[i + k] = steps[level] * (float)values[i + k];
    }
}

static void decode(const uint8_t *bytes, size_t n_bytes, float *restrict out) {
    enum { HALF = CODEC_HOP / 2 };
    if (n_bytes == 0) {
        memset(out, 0, 2 * CODEC_HOP * sizeof *out);
        return;
    }
    uint8_t padded[MAX_FRAME_BITS / 8 + 9] = {0};
    memcpy(padded, bytes, n_bytes < CODEC_MAX_BYTES ? n_bytes : CODEC_MAX_BYTES);
    _Alignas(32) float x[CODEC_HOP];
    take_coefficients(padded, x);
    codec_transform(x);
    const float *window = codec.window;
    for (int i = 0; i < HALF; i++) out[i] = x[HALF + i] * window[i];
    for (int i = HALF; i < 3 * HALF; i++) out[i] = -x[3 * HALF - 1 - i] * window[i];
    for (int i = 3 * HALF; i < 4 * HALF; i++) out[i] = -x[i - 3 * HALF] * window[i];
}

DEFINE_WIDENED(codec_decode, decode, (const uint8_t *bytes, size_t n_bytes, float *out), (bytes, n_bytes, out))

void codec_decode_all(const uint8_t *data, const uint8_t *frame_sizes, size_t n_frames, float *out) {
    float frame[2 * CODEC_HOP];
    for (size_t f = 0; f < n_frames; data += frame_sizes[f++]) {
        codec_decode(data, frame_sizes[f], frame);
        if (f > 0)
            for (size_t i = 0; i < CODEC_HOP; i++) out[(f - 1) * CODEC_HOP + i] += frame[i];
        if (f + 1 < n_frames) memcpy(out + f * CODEC_HOP, frame + CODEC_HOP, CODEC_HOP * sizeof *out);
    }
}

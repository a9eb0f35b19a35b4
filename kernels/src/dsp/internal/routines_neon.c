/* Eight lanes as a pair of NEON registers, which every 64-bit ARM processor has. */
#include "dsp/internal/routines.h"

#if defined(__aarch64__)
#include <arm_neon.h>

#define INSTRUCTION_SET "neon"
#define ROUTINE static
#define INLINE ROUTINE inline __attribute__((always_inline))

typedef struct {
    float32x4_t low, high;
} lanes;

INLINE lanes load(const float *x) { return (lanes){vld1q_f32(x), vld1q_f32(x + 4)}; }
INLINE lanes load_once(const float *x) { return load(x); }
INLINE void store(float *x, lanes a) { vst1q_f32_x2(x, (float32x4x2_t){{a.low, a.high}}); }
INLINE lanes splat(float x) { return (lanes){vdupq_n_f32(x), vdupq_n_f32(x)}; }
INLINE lanes add(lanes a, lanes b) { return (lanes){vaddq_f32(a.low, b.low), vaddq_f32(a.high, b.high)}; }
INLINE lanes sub(lanes a, lanes b) { return (lanes){vsubq_f32(a.low, b.low), vsubq_f32(a.high, b.high)}; }
INLINE lanes mul(lanes a, lanes b) { return (lanes){vmulq_f32(a.low, b.low), vmulq_f32(a.high, b.high)}; }
INLINE lanes magnitude(lanes a) { return (lanes){vabsq_f32(a.low), vabsq_f32(a.high)}; }

INLINE lanes add_product(lanes sum, lanes a, lanes b) {
    return (lanes){vfmaq_f32(sum.low, a.low, b.low), vfmaq_f32(sum.high, a.high, b.high)};
}

INLINE lanes sub_product(lanes sum, lanes a, lanes b) {
    return (lanes){vfmsq_f32(sum.low, a.low, b.low), vfmsq_f32(sum.high, a.high, b.high)};
}

INLINE lanes larger(lanes maybe_nan, lanes b) {
    return (lanes){vmaxnmq_f32(maybe_nan.low, b.low), vmaxnmq_f32(maybe_nan.high, b.high)};
}

INLINE lanes where_less(lanes a, lanes b, lanes x) {
    float32x4_t zero = vdupq_n_f32(0);
    return (lanes){vbslq_f32(vcltq_f32(a.low, b.low), x.low, zero), vbslq_f32(vcltq_f32(a.high, b.high), x.high, zero)};
}

INLINE lanes load_int8(const int8_t *x) {
    int16x8_t wide = vmovl_s8(vld1_s8(x));
    return (lanes){vcvtq_f32_s32(vmovl_s16(vget_low_s16(wide))), vcvtq_f32_s32(vmovl_high_s16(wide))};
}

/* These conversions saturate, and turn NaN into 0. */
INLINE void store_int16(int16_t *out, lanes a) {
    vst1q_s16(out, vcombine_s16(vqmovn_s32(vcvtnq_s32_f32(a.low)), vqmovn_s32(vcvtnq_s32_f32(a.high))));
}

INLINE lanes squared_differences(const int8_t a[16], const int8_t b[16]) {
    uint8x16_t gap = vreinterpretq_u8_s8(vabdq_s8(vld1q_s8(a), vld1q_s8(b)));
    return (lanes){vcvtq_f32_u32(vpaddlq_u16(vmull_u8(vget_low_u8(gap), vget_low_u8(gap)))),
                   vcvtq_f32_u32(vpaddlq_u16(vmull_high_u8(gap, gap)))};
}

INLINE void store_totals(float out[4], lanes a, lanes b, lanes c, lanes d) {
    float32x4_t ab = vpaddq_f32(vaddq_f32(a.low, a.high), vaddq_f32(b.low, b.high));
    float32x4_t cd = vpaddq_f32(vaddq_f32(c.low, c.high), vaddq_f32(d.low, d.high));
    vst1q_f32(out, vpaddq_f32(ab, cd));
}

INLINE void transpose_quarter(float32x4_t a, float32x4_t b, float32x4_t c, float32x4_t d, float32x4_t out[4]) {
    float32x4x2_t ac = vzipq_f32(a, c), bd = vzipq_f32(b, d);
    for (int i = 0; i < 2; i++) {
        out[2 * i] = vzip1q_f32(ac.val[i], bd.val[i]);
        out[2 * i + 1] = vzip2q_f32(ac.val[i], bd.val[i]);
    }
}

INLINE void transpose(lanes rows[8]) {
    float32x4_t low[8], high[8];
    transpose_quarter(rows[0].low, rows[1].low, rows[2].low, rows[3].low, low);
    transpose_quarter(rows[0].high, rows[1].high, rows[2].high, rows[3].high, low + 4);
    transpose_quarter(rows[4].low, rows[5].low, rows[6].low, rows[7].low, high);
    transpose_quarter(rows[4].high, rows[5].high, rows[6].high, rows[7].high, high + 4);
    for (int i = 0; i < 8; i++) rows[i] = (lanes){low[i], high[i]};
}

#include "dsp/internal/routines_lanes.h"

const routine_table *neon_routines(void) { return &lane_routines; }
#else
const routine_table *neon_routines(void) { return NULL; }
#endif

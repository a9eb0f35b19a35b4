/* Eight lanes as one AVX2 register. Only these functions are compiled for AVX2, so the rest runs on any x86. */
#include "dsp/internal/routines.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define INSTRUCTION_SET "avx2"
#define ROUTINE static __attribute__((target("avx2,fma")))
#define INLINE ROUTINE inline __attribute__((always_inline))

typedef __m256 lanes;

INLINE lanes load(const float *x) { return _mm256_loadu_ps(x); }
INLINE void store(float *x, lanes a) { _mm256_storeu_ps(x, a); }
INLINE lanes splat(float x) { return _mm256_set1_ps(x); }
INLINE lanes add(lanes a, lanes b) { return _mm256_add_ps(a, b); }
INLINE lanes sub(lanes a, lanes b) { return _mm256_sub_ps(a, b); }
INLINE lanes mul(lanes a, lanes b) { return _mm256_mul_ps(a, b); }
INLINE lanes add_product(lanes sum, lanes a, lanes b) { return _mm256_fmadd_ps(a, b, sum); }
INLINE lanes sub_product(lanes sum, lanes a, lanes b) { return _mm256_fnmadd_ps(a, b, sum); }
INLINE lanes magnitude(lanes a) { return _mm256_andnot_ps(splat(-0.0f), a); }
INLINE lanes larger(lanes maybe_nan, lanes b) { return _mm256_max_ps(maybe_nan, b); }
INLINE lanes where_less(lanes a, lanes b, lanes x) { return _mm256_and_ps(_mm256_cmp_ps(a, b, _CMP_LT_OQ), x); }

INLINE lanes load_once(const float *x) {
    lanes a = load(x);
    __asm__("" : "+x"(a));
    return a;
}

INLINE lanes load_int8(const int8_t *x) {
    return _mm256_cvtepi32_ps(_mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)x)));
}

INLINE void store_int16(int16_t *out, lanes a) {
    a = _mm256_and_ps(a, _mm256_cmp_ps(a, a, _CMP_ORD_Q));
    __m256i whole = _mm256_cvtps_epi32(_mm256_min_ps(a, splat(INT16_MAX))); /* too negative gives INT32_MIN */
    _mm_storeu_si128((void *)out, _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1)));
}

INLINE lanes squared_differences(const int8_t a[16], const int8_t b[16]) {
    __m256i difference = _mm256_sub_epi16(_mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)a)),
                                          _mm256_cvtepi8_epi16(_mm_loadu_si128((const void *)b)));
    return _mm256_cvtepi32_ps(_mm256_madd_epi16(difference, difference));
}

INLINE void store_totals(float out[4], lanes a, lanes b, lanes c, lanes d) {
    lanes ab = add(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    lanes cd = add(_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
    lanes halves = add(_mm256_shuffle_ps(ab, cd, 0x44), _mm256_shuffle_ps(ab, cd, 0xee));
    _mm_storeu_ps(out, _mm_add_ps(_mm256_castps256_ps128(halves), _mm256_extractf128_ps(halves, 1)));
}

INLINE void transpose(lanes rows[8]) {
    lanes pairs[8], quads[8];
    for (int i = 0; i < 8; i += 2) {
        pairs[i] = _mm256_unpacklo_ps(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm256_unpackhi_ps(rows[i], rows[i + 1]);
    }
    for (int i = 0; i < 8; i += 4)
        for (int j = 0; j < 2; j++) {
            quads[i + 2 * j] = _mm256_shuffle_ps(pairs[i + j], pairs[i + j + 2], 0x44);
            quads[i + 2 * j + 1] = _mm256_shuffle_ps(pairs[i + j], pairs[i + j + 2], 0xee);
        }
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm256_permute2f128_ps(quads[i], quads[i + 4], 0x20);
        rows[i + 4] = _mm256_permute2f128_ps(quads[i], quads[i + 4], 0x31);
    }
}

#include "dsp/internal/routines_lanes.h"

const routine_table *avx2_routines(void) {
    __builtin_cpu_init(); /* this may run before the compiler's own constructor has */
    int supported = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
    return supported ? &lane_routines : NULL;
}
#else
const routine_table *avx2_routines(void) { return NULL; }
#endif

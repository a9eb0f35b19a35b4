#include <math.h>

#include "base/rate.h"
#include "dsp/fft.h"
#include "dsp/internal/avx2_copy.h"
#include "dsp/internal/ssfl_tables.h"
#include "dsp/ssfl.h"
#include "dsp/vector.h"

enum { MAX_BINS = SSFL_MAX_SIZE / 2 };
static const float PI = 3.14159265358979f, RATE_HZ = VOICE_RATE_HZ, MIN_BANDWIDTH_HZ = 80.0f;

static inline float larger(float a, float b) { return a > b ? a : b; }

typedef struct {
    int n;
    int first[SSFL_FORMANTS], second[SSFL_FORMANTS];
} pairing;

/* The order-keeping pairing of least total slide, where leaving two formants unpaired costs max_slide_cents. */
static pairing pair_formants(const formant_set *a, const formant_set *b, float max_slide_cents) {
    float saving[SSFL_FORMANTS + 1][SSFL_FORMANTS + 1] = {{0}};
    for (int i = SSFL_FORMANTS - 1; i >= 0; i--)
        for (int j = SSFL_FORMANTS - 1; j >= 0; j--) {
            const float unpaired = larger(saving[i + 1][j], saving[i][j + 1]);
            const float slide_cents = fabsf(step_cents[a->frequency[i]] - step_cents[b->frequency[j]]);
            const float paired = max_slide_cents - slide_cents + saving[i + 1][j + 1];
            saving[i][j] = a->frequency[i] && b->frequency[j] ? larger(paired, unpaired) : unpaired;
        }
    pairing pairs = {0};
    for (int i = 0, j = 0; i < SSFL_FORMANTS && j < SSFL_FORMANTS;) {
        if (saving[i][j] == saving[i + 1][j]) {
            i++;
        } else if (saving[i][j] == saving[i][j + 1]) {
            j++;
        } else {
            pairs.first[pairs.n] = i++;
            pairs.second[pairs.n++] = j++;
        }
    }
    return pairs;
}

typedef struct {
    float re, im;
} complex_value;

static inline complex_value times(complex_value a, complex_value b) {
    return (complex_value){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* The inverse of a resonance is 1 - 2r cos(theta) z^-1 + r^2 z^-2. Here it has unit gain at 0 Hz and is multiplied by
 * z, which is cheaper, and cancels because as many of them divide the result. At the frequency w that leaves
 * offset + even cos(w) - j odd sin(w). */
typedef struct {
    float offset[SSFL_FORMANTS], even[SSFL_FORMANTS], odd[SSFL_FORMANTS];
} inverse_envelope;

/* The paired formants, a share of the way from the first set to the second. One that is left over is flat. */
static inverse_envelope invert(const formant_set *a, const formant_set *b, const pairing *pairs, float share) {
    inverse_envelope inverse = {.offset = {1, 1, 1, 1}};
    for (int p = 0; p < pairs->n; p++) {
        const int i = pairs->first[p], j = pairs->second[p];
        const float frequency_hz = SSFL_FREQUENCY_STEP_HZ * ((1 - share) * a->frequency[i] + share * b->frequency[j]);
        const float bandwidth_hz = SSFL_BANDWIDTH_STEP_HZ * ((1 - share) * a->bandwidth[i] + share * b->bandwidth[j]);
        /* Short series give the radius and the cosine, since their arguments are about 1 at most. */
        const float decay = PI / RATE_HZ * larger(bandwidth_hz, MIN_BANDWIDTH_HZ);
        const float radius = 1 - decay * (1 - decay * (0.5f - decay * (1.0f / 6 - decay * (1.0f / 24))));
        const float half = PI / RATE_HZ * frequency_hz, half2 = half * half;
        const float sine = half * (1 - half2 * (1.0f / 6 - half2 * (1.0f / 120 - half2 * (1.0f / 5040))));
        const float middle = -2 * radius * (1 - 2 * sine * sine), last = radius * radius,
                    scale = 1 / (1 + middle + last);
        inverse.offset[p] = scale * middle;
        inverse.even[p] = scale * (1 + last);
        inverse.odd[p] = scale * (last - 1);
    }
    return inverse;
}

static inline complex_value value_at(const inverse_envelope *inverse, complex_value delay) {
    complex_value product = {inverse->offset[0] + inverse->even[0] * delay.re, inverse->odd[0] * delay.im};
    for (int p = 1; p < SSFL_FORMANTS; p++)
        product = times(product,
                        (complex_value){inverse->offset[p] + inverse->even[p] * delay.re, inverse->odd[p] * delay.im});
    return product;
}

/* One complex transform holds both real periods: bins k and n - k give their two spectra. This leaves the blend's
 * one-sided spectrum, the real part of whose transform is the signal. */
static void blend_spectra(float *restrict re, float *restrict im, size_t n, const inverse_envelope inverse[restrict 3],
                          float weight) {
    const size_t n_bins = n / 2;
    const float rest = 1 - weight;
    float blend_re[MAX_BINS + 1], blend_im[MAX_BINS + 1];
    for (size_t k = 1; k <= n_bins; k++) {
        const complex_value delay = {delay_re[n_bins + k], delay_im[n_bins + k]};
        const complex_value first = {rest * (re[k] + re[n - k]), rest * (im[k] - im[n - k])};
        const complex_value second = {weight * (im[k] + im[n - k]), weight * (re[n - k] - re[k])};
        const complex_value a = times(first, value_at(&inverse[0], delay)),
                            b = times(second, value_at(&inverse[1], delay));
        const complex_value divisor = value_at(&inverse[2], delay);
        const float scale = 1 / (divisor.re * divisor.re + divisor.im * divisor.im);
        const complex_value blend =
            times((complex_value){a.re + b.re, a.im + b.im}, (complex_value){divisor.re, -divisor.im});
        blend_re[k] = scale * blend.re;
        blend_im[k] = scale * blend.im;
    }
    blend_re[0] = rest * re[0] + weight * im[0];
    blend_im[0] = 0;
    for (size_t k = 0; k < n_bins; k++) {
        re[k] = blend_re[k];
        im[k] = blend_im[k];
        re[n_bins + k] = im[n_bins + k] = 0;
    }
}

static void blend_periods(float *first, float *second, size_t n, const formant_set *first_formants,
                          const formant_set *second_formants, float weight, float max_slide_cents) {
    if (n < 64 || n > SSFL_MAX_SIZE || (n & (n - 1))) return;
    const float level =
        (1 - weight) * sqrtf(vector_dot(first, first, n)) + weight * sqrtf(vector_dot(second, second, n));
    const pairing pairs = pair_formants(first_formants, second_formants, max_slide_cents);
    const inverse_envelope inverse[3] = {invert(first_formants, second_formants, &pairs, 0),
                                         invert(first_formants, second_formants, &pairs, 1),
                                         invert(first_formants, second_formants, &pairs, weight)};
    float *re = first, *im = second;
    fft_forward(re, im, n);
    blend_spectra(re, im, n, inverse, weight);
    fft_inverse(re, im, n);

    float energy = vector_dot(re, re, n);
    float gain = energy > 1e-20f ? level / sqrtf(energy) : 0.0f;
    for (size_t i = 0; i < n; i++) re[i] *= gain;
}

AVX2_DISPATCH(ssfl_blend, blend_periods,
              (float *first, float *second, size_t n, const formant_set *first_formants,
               const formant_set *second_formants, float weight, float max_slide_cents),
              (first, second, n, first_formants, second_formants, weight, max_slide_cents))

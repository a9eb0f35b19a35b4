#include <math.h>

#include "dsp/fft.h"
#include "dsp/internal/avx2_copy.h"
#include "dsp/internal/ssfl_tables.h"
#include "dsp/ssfl.h"
#include "dsp/vector.h"

enum { MAX_BINS = SSFL_MAX_SIZE / 2 };
static const float PI = 3.14159265358979f, RATE_HZ = 16000.0f, MIN_BANDWIDTH_HZ = 80.0f;

typedef struct {
    int n;
    int first[SSFL_FORMANTS], second[SSFL_FORMANTS];
} pairing;

/* The order-keeping pairing of least total slide, where leaving two formants unpaired costs max_slide_cents. */
static pairing pair_formants(const formant_set *a, const formant_set *b, float max_slide_cents) {
    float saving[SSFL_FORMANTS + 1][SSFL_FORMANTS + 1] = {{0}};
    for (int i = SSFL_FORMANTS - 1; i >= 0; i--)
        for (int j = SSFL_FORMANTS - 1; j >= 0; j--) {
            float best = fmaxf(saving[i + 1][j], saving[i][j + 1]);
            if (a->frequency[i] && b->frequency[j]) {
                float slide_cents = 1200.0f * fabsf(log2f((float)a->frequency[i] / b->frequency[j]));
                best = fmaxf(best, max_slide_cents - slide_cents + saving[i + 1][j + 1]);
            }
            saving[i][j] = best;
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
    float re[MAX_BINS], im[MAX_BINS];
} spectrum;

/* Multiply by the inverse of one resonance, 1 - 2r cos(theta) z^-1 + r^2 z^-2, with unit gain at 0 Hz.
 * It is taken times z, which is cheaper, and cancels because the same count of them divides the result. */
static void multiply_by_inverse(spectrum *restrict inverse, size_t n_bins, float frequency_hz, float bandwidth_hz) {
    float radius = expf(-PI * fmaxf(bandwidth_hz, MIN_BANDWIDTH_HZ) / RATE_HZ);
    float middle = -2.0f * radius * cosf(2.0f * PI * frequency_hz / RATE_HZ), last = radius * radius;
    float scale = 1.0f / (1.0f + middle + last);
    float offset = scale * middle, even = scale * (1.0f + last), odd = scale * (last - 1.0f);
    for (size_t k = 0; k < n_bins; k++) {
        float re = offset + even * delay_re[n_bins + k], im = odd * delay_im[n_bins + k];
        float product_re = inverse->re[k] * re - inverse->im[k] * im;
        inverse->im[k] = inverse->re[k] * im + inverse->im[k] * re;
        inverse->re[k] = product_re;
    }
}

static void blend_periods(float *first, float *second, size_t n, const formant_set *first_formants,
                          const formant_set *second_formants, float weight, float max_slide_cents) {
    if (n < 64 || n > SSFL_MAX_SIZE || (n & (n - 1))) return;
    const size_t n_bins = n / 2;
    const float rest = 1.0f - weight;
    const float level = rest * sqrtf(vector_dot(first, first, n)) + weight * sqrtf(vector_dot(second, second, n));

    spectrum inverse[3]; /* 1 / H of the first, the second and the blend */
    for (int i = 0; i < 3; i++)
        for (size_t k = 0; k < n_bins; k++) inverse[i].re[k] = 1.0f, inverse[i].im[k] = 0.0f;
    pairing pairs = pair_formants(first_formants, second_formants, max_slide_cents);
    for (int p = 0; p < pairs.n; p++) {
        float f1 = (float)SSFL_FREQUENCY_STEP_HZ * first_formants->frequency[pairs.first[p]];
        float f2 = (float)SSFL_FREQUENCY_STEP_HZ * second_formants->frequency[pairs.second[p]];
        float b1 = (float)SSFL_BANDWIDTH_STEP_HZ * first_formants->bandwidth[pairs.first[p]];
        float b2 = (float)SSFL_BANDWIDTH_STEP_HZ * second_formants->bandwidth[pairs.second[p]];
        multiply_by_inverse(&inverse[0], n_bins, f1, b1);
        multiply_by_inverse(&inverse[1], n_bins, f2, b2);
        multiply_by_inverse(&inverse[2], n_bins, rest * f1 + weight * f2, rest * b1 + weight * b2);
    }

    /* One complex transform serves both real periods: bins k and n - k give their two spectra. */
    float *re = first, *im = second;
    fft_forward(re, im, n);
    spectrum blend;
    for (size_t k = 1; k < n_bins; k++) {
        float s1_re = rest * (re[k] + re[n - k]), s1_im = rest * (im[k] - im[n - k]);
        float s2_re = weight * (im[k] + im[n - k]), s2_im = weight * (re[n - k] - re[k]);
        float micro_re = s1_re * inverse[0].re[k] - s1_im * inverse[0].im[k] + s2_re * inverse[1].re[k] -
                         s2_im * inverse[1].im[k];
        float micro_im = s1_re * inverse[0].im[k] + s1_im * inverse[0].re[k] + s2_re * inverse[1].im[k] +
                         s2_im * inverse[1].re[k];
        float scale = 1.0f / (inverse[2].re[k] * inverse[2].re[k] + inverse[2].im[k] * inverse[2].im[k]);
        blend.re[k] = scale * (micro_re * inverse[2].re[k] + micro_im * inverse[2].im[k]);
        blend.im[k] = scale * (micro_im * inverse[2].re[k] - micro_re * inverse[2].im[k]);
    }
    /* The real part of a one-sided spectrum's transform is the signal. */
    re[0] = rest * re[0] + weight * im[0], im[0] = 0.0f;
    for (size_t k = 1; k < n_bins; k++) re[k] = blend.re[k], im[k] = blend.im[k];
    for (size_t k = n_bins; k < n; k++) re[k] = im[k] = 0.0f;
    fft_inverse(re, im, n);

    float energy = vector_dot(re, re, n);
    float gain = energy > 1e-20f ? level / sqrtf(energy) : 0.0f;
    for (size_t i = 0; i < n; i++) re[i] *= gain;
}

DEFINE_WIDENED(ssfl_blend, blend_periods, (float *first, float *second, size_t n, const formant_set *first_formants,
               const formant_set *second_formants, float weight, float max_slide_cents), (first, second, n,
               first_formants, second_formants, weight, max_slide_cents))

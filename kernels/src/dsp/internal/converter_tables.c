#include "dsp/internal/converter_tables.h"

#include <math.h>

enum { WIDE_LENGTH = 8790, NARROW_LENGTH = NARROW_TAPS * N_PHASES + 1 };

static _Alignas(64) float narrow_rows[(N_PHASES + 1) * NARROW_TAPS], wide_rows[(N_PHASES + 1) * WIDE_TAPS];
static _Alignas(64) float doubled_rows[(N_PHASES + 1) * SHORT_TAPS];
static _Alignas(64) float third_taps[THIRD_TAPS], half_taps[HALF_TAPS];
float midway_taps[NARROW_TAPS];

const phase_table doubled_table = {doubled_rows, SHORT_TAPS, SHORT_TAPS / 2 - 1};
const phase_table narrow_table = {narrow_rows, NARROW_TAPS, NARROW_TAPS / 2 - 1};
/* An even length puts the filter's centre between two phases. */
const phase_table wide_table = {wide_rows, WIDE_TAPS, WIDE_TAPS / 2 - 1 + 0.5 / N_PHASES};
const decimator to_third = {third_taps, THIRD_TAPS, 3}, to_half = {half_taps, HALF_TAPS, 2};

static double bessel_i0(double x) {
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-10 * sum; k++) sum += term *= x * x / (4.0 * k * k);
    return sum;
}

/* A low-pass filter whose gain is half at `cutoff` cycles a tap. */
static void design(float *taps, size_t length, double cutoff, double beta, double gain) {
    double half = (double)(length - 1) / 2, scale = gain / bessel_i0(beta);
    for (size_t k = 0; 2 * k < length; k++) {
        double t = half - (double)k, sinc = t > 0 ? sin(2 * PI * cutoff * t) / (PI * t) : 2 * cutoff;
        taps[k] = taps[length - 1 - k] = (float)(scale * sinc * bessel_i0(beta * sqrt(1 - t * t / (half * half))));
    }
}

/* Deal a filter at N_PHASES times the input rate into rows. `rows` starts as zeros. */
static void design_phases(float *rows, int n_taps, int length, double cutoff, double beta) {
    float taps[WIDE_LENGTH];
    design(taps, (size_t)length, cutoff / N_PHASES, beta, N_PHASES);
    for (int phase = 0; phase <= N_PHASES; phase++)
        for (int tap = 0; tap < n_taps; tap++) {
            int k = length / 2 + (n_taps / 2 - 1 - tap) * N_PHASES + phase;
            if (k < 0 || k >= length) continue;
            /* A chord lies, on average, a twelfth of the second difference off its curve; allowing for that
             * keeps linear interpolation from dulling the top of the pass band. */
            double bend = k > 0 && k < length - 1 ? (double)taps[k - 1] - 2.0 * taps[k] + taps[k + 1] : 0;
            rows[phase * n_taps + tap] = (float)(taps[k] - bend / 12);
        }
}

void converter_build_tables(void) {
    design_phases(wide_rows, WIDE_TAPS, WIDE_LENGTH, (1.0 / 4 + 1.0 / 3) / 2, 9.0);
    design_phases(narrow_rows, NARROW_TAPS, NARROW_LENGTH, 0.5, 10.2);
    design_phases(doubled_rows, SHORT_TAPS, SHORT_TAPS * N_PHASES + 1, 0.5, 13.0);
    design(midway_taps, NARROW_TAPS, 0.5, 10.0, 1);
    design(third_taps, THIRD_TAPS, 7760.0 / 48000, 10.6, 1);
    design(half_taps, HALF_TAPS, 0.25, 10.2, 1);
}

/* vector.h: the inner loops, each as plain C and as a vector twin (AVX2 with FMA, or NEON) chosen at run time.
 *
 * Twins agree to rounding, and exactly where a routine says so. Pointers need no special alignment, an output
 * overlaps no input, and a count of 0 is legal. No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* For tests and benchmarks: run the plain twins (1) or the fastest routines (0). No kernel may be running. */
void kernels_use_plain(int plain);

/* The routines in use: "plain", "avx2" or "neon". */
const char *kernels_instruction_set(void);

/* sum[i] += gain * x[i] * w(u), where u is (centre - i) / left before the centre and (i - centre) / right after it.
 * w(u) = (1 + cos(pi u)) / 2 for u < 1, else 0. It is a polynomial, right to 1e-6, and w(u) + w(1 - u) = 1 to rounding.
 */
void vector_add_windowed(float *sum, const float *x, size_t n, float centre, float left, float right, float gain);

/* out[i] = the squared Euclidean distance from query to rows[i * width ...], exactly. width is 16 or 32. */
void vector_distances(const int8_t *query, const int8_t *rows, size_t width, size_t n_rows, float *out);

/* sum[j] += weights[i] * rows[i * width + j] for every row i. width is a multiple of 32.
 * The weights are whole numbers, so small that a float holds every sum exactly. A row of weight 0 is not read. */
void vector_add_rows(float *sum, const int8_t *rows, const float *weights, size_t n_rows, size_t width);

float vector_dot(const float *a, const float *b, size_t n);

/* out[i] = gain * x[i], rounded to nearest (ties to even) and saturated, exactly. NaN gives 0. */
void vector_to_int16(const float *x, float gain, int16_t *out, size_t n);

/* The same, with a gain that glides: for x[i] it is gain - slope * max(n_to_go - i, 0).
 * Returns the largest magnitude before rounding, exactly; 0 for no samples. NaN is passed over. */
float vector_ramp_to_int16(const float *x, float gain, float slope, float n_to_go, int16_t *out, size_t n);

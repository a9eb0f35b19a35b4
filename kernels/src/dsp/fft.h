/* fft.h: complex Fourier transforms in place, on separate real and imaginary parts in natural order.
 *
 *     forward: X[k] = sum of x[j] exp(-2 pi i j k / n)      inverse: the same with +, so a round trip scales by n
 *
 * n is a power of two from FFT_MIN_SIZE to FFT_MAX_SIZE; any other n leaves the data untouched.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { FFT_MIN_SIZE = 64, FFT_MAX_SIZE = 1024 };

void fft_forward(float *re, float *im, size_t n);
void fft_inverse(float *re, float *im, size_t n);

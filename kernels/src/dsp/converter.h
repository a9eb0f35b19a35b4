/* converter.h: read a sampled signal between its samples, at a ratio that may change at every sample.
 *
 * After Nishizawa and Kawai, "Scaling of waveform segments along the time axis for concatenative speech
 * synthesis". All filters are fixed. A first stage interpolates linearly between 128 phases of a low-pass table:
 *
 *     table    taps         flat up to          stops from
 *     wide     8,790        1/4 of the input    1/3 of the input rate    (the paper's)
 *     narrow   48 a phase   0.43 of the input   0.57 of the input rate   (6.9 kHz of 16 kHz)
 *
 * Where the rate falls, that stage runs at three times the output rate, and 696 taps then remove all above half
 * of the output rate (flat up to 7.5 kHz of 16 kHz). The pass band is flat to 0.001 dB, and in it noise and
 * aliases are 90 dB down. A stream whose rate rises doubles it twice and then reads a table of 16 taps a phase,
 * with the narrow table's pass band and noise 115 dB down. One whose rate is always tripled, as from 16 to 48 kHz,
 * needs only two fixed phases of 64 taps. Positions count source samples. Nothing is delayed.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Source samples that a read uses on each side of the positions it is asked for. Up to a step of 1.125, the
 * narrow table needs only CONVERTER_NEAR_REACH. */
enum { CONVERTER_NEAR_REACH = 28, CONVERTER_REACH = 62, CONVERTER_WIDE_REACH = 524 };

/* out[i] = source(position + i * step) through the narrow table; the source is zero outside [0, n_source).
 * step is clamped to 0.25..1.4. A step of 1 is three times as fast, and a copy when position is whole. A step
 * above 1.125 would fold the top of the source into the pass band, so it takes a second stage and is slower. */
void converter_read(const float *source, size_t n_source, double position, double step, float *out, size_t n);

/* out[i] = source(position + 3 * i * step) through the paper's two stages: 48 kHz in, 16 kHz out. Same limits. */
void converter_read_wide(const float *source, size_t n_source, double position, double step, float *out, size_t n);

enum { CONVERTER_LIGHT_REACH = 9, CONVERTER_LIGHT_PERCENT = 4 };

/* out[i] = source(fraction + i * step) through the nearest phase of 16 taps, which is four times as fast. It is flat
 * to 0.1 dB up to 0.41 of the rate (6.5 kHz of 16 kHz), and there its noise is 40 dB down or more. The caller keeps
 * the fraction within 0..1 and the step within CONVERTER_LIGHT_PERCENT of 1, and supplies CONVERTER_LIGHT_REACH
 * samples on each side of every position. */
void converter_read_light(const float *source, float fraction, float step, float *out, size_t n);

/* A stream. Output k is the input at the sum of the first k steps, however both are split into blocks. */
typedef struct converter converter;

/* Bytes the caller must supply, aligned as for a double. One thread per state. */
size_t converter_size(void);

/* Start or reset, for steps (input samples an output sample) from min_step to max_step. The range must lie
 * within 1/64..4 or within 2..7; the second takes the paper's two stages. Returns 0, or -1 for any other range. */
int converter_init(converter *stream, double min_step, double max_step);

/* Steps by which the output trails: the first n steps yield n - converter_lag outputs. */
size_t converter_lag(const converter *stream);

/* Take steps until they or the input run out. Step k is steps[k * stride], clamped to the stream's range, so a
 * stride of 0 is a fixed ratio. *n_in and *n_steps hold how many are offered, and on return how many were taken.
 * out has room for *n_steps samples; returns how many were written. To drain the stream, feed it zeros. */
size_t converter_process(converter *stream, const float *in, size_t *n_in, const double *steps, size_t stride,
                         size_t *n_steps, float *out);

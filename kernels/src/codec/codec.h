/* codec.h: a light transform codec for 16 kHz speech. Every frame decodes alone.
 *
 * This is the format of the sound in voice files, so none of it may change. kernels/make_tables.py holds
 * the counts of the tables that are named here.
 *
 * Transform. A frame holds 256 MDCT coefficients X[k]. For n in 0..511, with full scale at 1,
 *     out[n] = sin(pi (n + 1/2) / 512) sqrt(2 / 256) sum of X[k] cos(pi (n + 128.5) (k + 1/2) / 256)
 * Frame f covers samples [(f - 1) CODEC_HOP, (f + 1) CODEC_HOP), and the frames are added.
 *
 * Bands. There are 18: eight of 8 coefficients, six of 16 and four of 24. The frame has a gain, 0 to 127, and
 * each band a level, 0 to 21. A band's step is 2^((gain + level) / 4 - 26).
 *     level 0        silence
 *     levels 1-4     noise: X[k] = step 2^(level / 2 - 5.5) sign[seed + k]
 *     levels 5-21    X[k] = step q[k], the whole numbers q having an RMS near 2^(level / 2 - 4)
 * So noise rises by a third as many decibels as the band does. sign[i] is -1 where the top bit of r[i + 1] is set,
 * else 1, with r[0] = 1 and r[i + 1] = 1664525 r[i] + 1013904223 modulo 2^32.
 *
 * Bits are read from the lowest of each byte, a field's lowest bit first, and are zero past the frame's end.
 * A frame of no bytes is silence. In order:
 *     1. Two states of 9 bits, A and B. Symbols use them in turn, A first.
 *     2. 18 symbols of the level table: each band's level less the one before (12 before the first), modulo 22.
 *     3. For each band of level 5 or more, a symbol v for each coefficient. With s = max(0, (level - 10) / 2)
 *        rounded down, v is of value table level - 5 - 2 s and is followed by s bits b: q = v 2^s + b - floor(2^s / 2).
 *     4. What the states then hold: gain is A modulo 128, and seed is B.
 *
 * Symbols are coded by tabled asymmetric numeral systems (Duda). A table gives each symbol from -range to range a
 * count, and the counts total 512. In rising order, each symbol takes as many states as its count, in the order
 * 0, 323, 646 ... modulo 512. If a state is the j-th lowest (from 0) of a symbol with count c, it yields that
 * symbol; m bits are then read, m being the least for which (c + j) 2^m >= 512, and the state becomes
 * (c + j) 2^m - 512 + those bits.
 *
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { CODEC_HOP = 256, CODEC_OVERLAP = CODEC_HOP / 2, CODEC_MAX_BYTES = 255 };

/* Write the CODEC_HOP samples that a frame completes. `overlap` has the CODEC_OVERLAP values that the frame before
 * left, and gets this one's, which depend on no other frame. Any bytes are safe, and give finite samples. */
void codec_decode(const uint8_t *bytes, size_t n_bytes, float *overlap, float *out);

/* Encode frames 0..n_frames - 1 of a signal that is zero outside [0, n_samples), back to back. Returns the bytes used.
 * data has room for n_frames * CODEC_MAX_BYTES. quality is 0 to 10; more is finer. */
size_t codec_encode(const float *samples, size_t n_samples, float quality, size_t n_frames, uint8_t *data,
                    uint8_t *frame_sizes);

/* Decode frames that lie back to back into their (n_frames - 1) * CODEC_HOP complete samples. */
void codec_decode_all(const uint8_t *data, const uint8_t *frame_sizes, size_t n_frames, float *out);

/* pitch_shift.h: constant pitch shifts that make the units of a voiced stretch meet (Bozkurt, Dutoit and Pagel).
 *
 * Solves, by least squares, for the shift s_n of each block's pitch period:
 *     (end_n + s_n) - (begin_n+1 + s_n+1) = 0      at each join
 *     k d_n (s_n - wanted_n) = 0                   d_n: the block's share of the stretch's duration
 * The paper's wanted_n is 0. Periods and shifts are in samples.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { SHIFT_MAX_BLOCKS = 32 };

typedef struct {
    float begin_period, end_period, duration, wanted_shift;
} shift_block;

/* A positive previous_period is the end of a block already spoken, which adds one join and cannot move.
 * Returns 0, or -1 unless 1 <= n_blocks <= SHIFT_MAX_BLOCKS and k and the durations are positive. */
int pitch_shift_solve(const shift_block *blocks, size_t n_blocks, float k, float previous_period, float *shifts);

#include "dsp/pitch_shift.h"

int pitch_shift_solve(const shift_block *blocks, size_t n_blocks, float k, float previous_period, float *shifts) {
    if (n_blocks < 1 || n_blocks > SHIFT_MAX_BLOCKS || !(k > 0)) return -1;
    double total = 0;
    for (size_t n = 0; n < n_blocks; n++) {
        if (!(blocks[n].duration > 0)) return -1;
        total += blocks[n].duration;
    }

    /* The normal equations are tridiagonal, with -1 beside the diagonal: eliminate forwards, substitute back. */
    double diagonal[SHIFT_MAX_BLOCKS], right[SHIFT_MAX_BLOCKS];
    for (size_t n = 0; n < n_blocks; n++) {
        const double penalty = k * blocks[n].duration / total;
        diagonal[n] = penalty * penalty;
        right[n] = diagonal[n] * blocks[n].wanted_shift;
        const double before = n ? blocks[n - 1].end_period : previous_period;
        if (n || before > 0) {
            diagonal[n] += 1;
            right[n] += before - blocks[n].begin_period;
        }
        if (n + 1 < n_blocks) {
            diagonal[n] += 1;
            right[n] += (double)blocks[n + 1].begin_period - blocks[n].end_period;
        }
        if (n) {
            diagonal[n] -= 1 / diagonal[n - 1];
            right[n] += right[n - 1] / diagonal[n - 1];
        }
    }
    double later = 0;
    for (size_t n = n_blocks; n-- > 0;) {
        later = (right[n] + later) / diagonal[n];
        shifts[n] = (float)later;
    }
    return 0;
}

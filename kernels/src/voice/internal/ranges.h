/* ranges.h: the check that a voice's floats share. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

/* NaN is never within a range. */
static inline bool all_within(const float *values, size_t n, float low, float high) {
    for (size_t i = 0; i < n; i++)
        if (!(values[i] >= low && values[i] <= high)) return false;
    return true;
}

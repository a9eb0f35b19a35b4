/* ssfl_tables.h: a delay of one sample, exp(-jw), at each bin. */
#pragma once
#include "dsp/ssfl.h"

/* The bins of a transform of size n stand at [n / 2, n), so that every size is read without a stride. */
extern const float delay_re[SSFL_MAX_SIZE], delay_im[SSFL_MAX_SIZE];

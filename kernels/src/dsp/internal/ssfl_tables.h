/* ssfl_tables.h: what SSFL would otherwise work out for every period. */
#pragma once
#include "dsp/ssfl.h"

/* A delay of one sample, exp(-jw). The bins of a transform of size n stand at [n / 2, n), so that every size is read
 * without a stride. The one extra value lets a loop run on to the top bin, which is then thrown away. */
extern const float delay_re[SSFL_MAX_SIZE + 1], delay_im[SSFL_MAX_SIZE + 1];

/* Each stored frequency, in cents above the lowest. */
extern const float step_cents[256];

/* g711.h: the two companding laws of telephony (ITU-T G.711), at one byte a sample. */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "seamvox.h"

/* `out` may be the same memory as `samples`. SVX_FORMAT_S16 only copies. Returns the bytes written. */
size_t g711_encode(svx_format format, const int16_t *samples, size_t n_samples, void *out);

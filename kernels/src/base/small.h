/* small.h: the sizes that differ where SEAMVOX_SMALL is defined. They limit the input, and never change the samples. */
#pragma once

#ifdef SEAMVOX_SMALL
#define UNLESS_SMALL(ordinary, small) (small)
#else
#define UNLESS_SMALL(ordinary, small) (ordinary)
#endif

enum { IS_SMALL = UNLESS_SMALL(0, 1) };

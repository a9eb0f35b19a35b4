/* widen.h: an AVX2 copy of plain C that the compiler vectorises well, and that so needs no twin written for it.
 *
 *     DEFINE_WIDENED(name, original, (parameters), (arguments))
 *
 * defines `void name(parameters)`. It calls the static function `original`, or a copy of it and of all that it calls
 * in its file, compiled for AVX2. The copy leaves out FMA, so the results are the same.
 */
#pragma once

extern int kernels_may_widen;

#if defined(__x86_64__)
#define DEFINE_WIDENED(name, original, parameters, arguments)                                                       \
    static __attribute__((target("avx2,bmi2"), flatten)) void original##_widened parameters { original arguments; } \
    void name parameters { (kernels_may_widen ? original##_widened : original) arguments; }
#else
#define DEFINE_WIDENED(name, original, parameters, arguments) \
    void name parameters { original arguments; }
#endif

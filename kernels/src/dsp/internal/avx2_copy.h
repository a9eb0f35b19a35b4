/* avx2_copy.h: an AVX2 copy of plain C that the compiler vectorises well, and that so needs no twin written for it.
 *
 *     DEFINE_WIDENED(name, original, (parameters), (arguments))
 *
 * defines `void name(parameters)`. It calls the static function `original`, or a copy of it and of all that it calls
 * in its file, compiled for AVX2. The copy leaves out FMA, so the results are the same.
 * DEFINE_WIDENED_QUERY takes the type of a result first.
 */
#pragma once

extern int kernels_may_widen;

#define DEFINE_WIDENED(...) WIDEN(void, , __VA_ARGS__)
#define DEFINE_WIDENED_QUERY(type, ...) WIDEN(type, return, __VA_ARGS__)

#if defined(__x86_64__)
#define WIDEN(type, yield, name, original, parameters, arguments)                                 \
    static __attribute__((target("avx2,bmi,bmi2"), flatten)) type original##_widened parameters { \
        yield original arguments;                                                                 \
    }                                                                                             \
    type name parameters { yield(kernels_may_widen ? original##_widened : original) arguments; }
#else
#define WIDEN(type, yield, name, original, parameters, arguments) \
    type name parameters { yield original arguments; }
#endif

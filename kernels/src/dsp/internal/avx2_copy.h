/* avx2_copy.h: an AVX2 copy of plain C that the compiler vectorises well, so that no twin has to be written for it.
 *
 *     AVX2_DISPATCH(name, original, (parameters), (arguments))
 *
 * defines `void name(parameters)`. It calls the static function `original`, or a copy of it and of all that it calls
 * in its file, compiled for AVX2. The copy leaves out FMA, so the results are the same.
 * AVX2_DISPATCH_QUERY is for a function with a result, and takes the result's type first.
 */
#pragma once

extern int kernels_use_avx2_copies;

#define AVX2_DISPATCH(...) DEFINE_DISPATCH(void, , __VA_ARGS__)
#define AVX2_DISPATCH_QUERY(type, ...) DEFINE_DISPATCH(type, return, __VA_ARGS__)

#if defined(__x86_64__)
#define DEFINE_DISPATCH(type, maybe_return, name, original, parameters, arguments)             \
    static __attribute__((target("avx2,bmi,bmi2"), flatten)) type original##_avx2 parameters { \
        maybe_return original arguments;                                                       \
    }                                                                                          \
    type name parameters { maybe_return(kernels_use_avx2_copies ? original##_avx2 : original) arguments; }
#else
#define DEFINE_DISPATCH(type, maybe_return, name, original, parameters, arguments) \
    type name parameters { maybe_return original arguments; }
#endif

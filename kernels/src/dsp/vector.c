#include "dsp/internal/avx2_copy.h"
#include "dsp/internal/routines.h"
#include "dsp/vector.h"

const routine_table *routines = &plain_routines;
int kernels_use_avx2_copies;

/* Choosing as the program loads leaves threads nothing to race over. Other compilers get the plain routines. */
#if defined(__GNUC__)
__attribute__((constructor)) static void choose_routines(void) { kernels_use_plain(0); }
#endif

void kernels_use_plain(int plain) {
    const routine_table *fastest = avx2_routines() ? avx2_routines() : neon_routines();
    routines = plain || !fastest ? &plain_routines : fastest;
    kernels_use_avx2_copies = routines != &plain_routines;
}

const char *kernels_instruction_set(void) { return routines->name; }

void vector_add_windowed(float *sum, const float *x, size_t n, float centre, float left, float right, float gain) {
    routines->add_windowed(sum, x, n, centre, left, right, gain);
}

void vector_distances(const int8_t *query, const int8_t *rows, size_t width, size_t n_rows, float *out) {
    routines->distances(query, rows, width, n_rows, out);
}

void vector_add_rows(float *sum, const int8_t *rows, const float *weights, size_t n_rows, size_t width) {
    routines->add_rows(sum, rows, weights, n_rows, width);
}

float vector_dot(const float *a, const float *b, size_t n) { return routines->dot(a, b, n); }

void vector_to_int16(const float *x, float gain, int16_t *out, size_t n) { routines->to_int16(x, gain, 0, 0, out, n); }

float vector_ramp_to_int16(const float *x, float gain, float slope, float n_to_go, int16_t *out, size_t n) {
    return routines->to_int16(x, gain, slope, n_to_go, out, n);
}

/* twins.c: every vector routine against its plain twin, with no Python, so that it runs under an emulator.
 *
 *     twins INSTRUCTION_SET      fails unless that set is in use and every result agrees
 */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "codec/codec.h"
#include "dsp/converter.h"
#include "dsp/fft.h"
#include "dsp/vector.h"
#include "dsp/crc32.h"

enum { SIZE = 4096, N_BYTES = 1 << 17 };

static float noise[SIZE], odd_values[SIZE];
static int8_t bytes[N_BYTES];

static void make_inputs(void) {
    static const float odd[] = {0.25f, 0.75f, -1.25f, 16383.7f, -16384.3f, 1e30f, -1e30f, INFINITY, -INFINITY, NAN};
    uint32_t random = 1;
    for (size_t i = 0; i < N_BYTES; i++) {
        random = 1664525u * random + 1013904223u;
        bytes[i] = (int8_t)((int)(random >> 24) - 128);
        if (i >= SIZE) continue;
        noise[i] = (float)(random >> 8) / (1 << 23) - 1;
        odd_values[i] = i % 3 ? 20000 * noise[i] : odd[i / 3 % 10];
    }
}

/* Each case writes its results for one length to `out`, which starts as zeros. */
static void add_windowed(size_t n, float *out) {
    memcpy(out, noise + 1000, n * sizeof *out);
    vector_add_windowed(out, noise + 1, n, 0.4f * (float)n, 0.3f * (float)n + 1, 0.7f * (float)n + 1, 0.7f);
}

static void distances(size_t n, float *out) {
    vector_distances(bytes + 1, bytes + 99, 16, n, out);
    vector_distances(bytes + 1, bytes + 99, 32, n, out + n);
}

static void add_rows(size_t n, float *out) {
    float weights[SIZE];
    for (size_t i = 0; i < n; i++) weights[i] = floorf(160 * fmaxf(noise[i], 0));
    vector_add_rows(out, bytes + 3, weights, n, 32 * (1 + n % 4));
}

static void dot(size_t n, float *out) { 
    out[0] = vector_dot(noise + 1, noise + 2000, n);
    out[1] = 1;
}

static void ramp_to_int16(size_t n, float *out) {
    int16_t whole[SIZE];
    out[0] = vector_ramp_to_int16(odd_values + 25, 1, 0, 0, whole, n < 18 ? n : 18); /* holds a NaN, and no infinity */
    out[1] = vector_ramp_to_int16(noise + n, 30000, 77.7f, 50, whole, n);
    for (size_t i = 0; i < n; i++) out[2 + i] = whole[i];
}

static void to_int16(size_t n, float *out) {
    int16_t whole[SIZE];
    vector_to_int16(odd_values + n, 2, whole, n);
    for (size_t i = 0; i < n; i++) out[i] = whole[i];
}

static void fft(size_t n, float *out) {
    memcpy(out, noise, 2 * FFT_MAX_SIZE * sizeof *out);
    (n % 2 ? fft_inverse : fft_forward)(out, out + FFT_MAX_SIZE, (size_t)FFT_MIN_SIZE << n % 5);
}

static void read_narrow(size_t n, float *out) {
    static const double steps[] = {1, 0.7, 1.02, 1.3};
    for (size_t k = 0; k < 4; k++) converter_read(noise, SIZE, (double)n + 0.3, steps[k], out + k * n, n);
}

static void read_light(size_t n, float *out) {
    converter_read_light(noise + 100, 0.3, 1, out, n);
    converter_read_light(noise + 100, 0.999, 1.02, out + n, n);
}

static void read_wide(size_t n, float *out) { converter_read_wide(noise, SIZE, 100.3, 1.02, out, n); }

static void stream(size_t n, float *out) {
    static double state[SIZE];
    double step = n % 3 == 2 ? 1.0 / 3 : n % 3 ? 2.76 : 0.36;
    size_t n_in = SIZE, n_steps = n + 150;
    if (converter_size() > sizeof state || converter_init((converter *)state, step, step)) return;
    converter_process((converter *)state, noise, &n_in, &step, 0, &n_steps, out);
}

static void decode(size_t n, float *out) {
    for (size_t f = 0; f < 2; f++) codec_decode((const uint8_t *)bytes + 100 * n + f, n, out, out + (f + 1) * CODEC_HOP);
}

static void checksum(size_t n, float *out) {
    const uint32_t crc = crc32_of((const uint8_t *)bytes + n, 3 * n);
    out[0] = (float)(crc >> 16);
    out[1] = (float)(crc & 0xffff);
}

static const struct {
    const char *name;
    void (*run)(size_t n, float *out);
    float tolerance; /* as a share of the largest result */
} cases[] = {
    {"add_windowed", add_windowed, 2e-6f},
    {"distances", distances, 0},
    {"add_rows", add_rows, 0},
    {"dot", dot, 1e-5f},
    {"ramp_to_int16", ramp_to_int16, 0},
    {"to_int16", to_int16, 0},
    {"fft", fft, 2e-6f},
    {"converter_read", read_narrow, 2e-6f},
    {"converter_read_light", read_light, 2e-6f},
    {"converter_read_wide", read_wide, 1e-5f},
    {"converter_process", stream, 1e-5f},
    {"codec_decode", decode, 2e-6f},
    {"crc32_of", checksum, 0},
};

/* Returns the largest plain result, or -1 if the twins differ. */
static float compare(size_t which, size_t n) {
    float fast[SIZE] = {0}, plain[SIZE] = {0}, largest = 0;
    kernels_use_plain(0);
    cases[which].run(n, fast);
    kernels_use_plain(1);
    cases[which].run(n, plain);
    for (size_t i = 0; i < SIZE; i++) largest = fmaxf(largest, fabsf(plain[i]));
    for (size_t i = 0; i < SIZE; i++)
        if (!(fabsf(fast[i] - plain[i]) <= cases[which].tolerance * largest)) {
            printf("%s, length %zu, result %zu: %.9g against plain %.9g\n", cases[which].name, n, i, fast[i], plain[i]);
            return -1;
        }
    return largest;
}

int main(int argc, char **argv) {
    if (argc != 2 || strcmp(argv[1], kernels_instruction_set())) {
        printf("the instruction set in use is %s\n", kernels_instruction_set());
        return 1;
    }
    make_inputs();
    int n_failed = 0;
    for (size_t which = 0; which < sizeof cases / sizeof *cases; which++) {
        float largest = 0;
        for (size_t n = 0; n < 800 && largest >= 0; n += n < 70 ? 1 : 93) largest = compare(which, n);
        printf("%-20s %s\n", cases[which].name, largest > 0 ? "agrees" : "FAILED"); /* all zeros would prove nothing */
        n_failed += largest <= 0;
    }
    return n_failed > 0;
}

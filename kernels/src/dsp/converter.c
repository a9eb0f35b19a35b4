/* Random access to a signal held in memory. converter_stream.c has the streaming form. */
#include <math.h>
#include <string.h>

#include "dsp/converter.h"
#include "dsp/internal/avx2_copy.h"
#include "dsp/internal/converter_tables.h"

#define MIN_STEP 0.25
#define MAX_STEP 1.4
#define MAX_DIRECT_STEP 1.125 /* 8 kHz then folds to 7 kHz, still above the pass band */

/* A longer chunk would be a little faster, but its buffers are on a microcontroller's stack. */
enum { CHUNK = 128, MAX_SPAN = 2 * CHUNK + WIDE_TAPS, MAX_PAIRS = CHUNK * 9 / 8 + SHORT_TAPS };

typedef struct {
    const float *samples;
    size_t n;
} signal;

/* Samples [first, first + n): the source's own where it has them all, else a copy in `spare`, padded with zeros. */
static const float *span(signal source, double first, size_t n, float *spare) {
    if (first >= 0 && first + (double)n <= (double)source.n) return source.samples + (size_t)first;
    memset(spare, 0, n * sizeof *spare);
    if (first > -(double)n && first < (double)source.n) {
        size_t skipped = first < 0 ? (size_t)-first : 0, from = first < 0 ? 0 : (size_t)first;
        size_t n_copied = n - skipped < source.n - from ? n - skipped : source.n - from;
        if (n_copied) memcpy(spare + skipped, source.samples + from, n_copied * sizeof *spare);
    }
    return spare;
}

/* Reads n <= CHUNK samples through one table. */
typedef void first_stage(signal source, double position, double step, float *out, size_t n);

/* List the positions of the first taps, counted from `first`. Returns how many samples the taps cover from there. */
static inline size_t list_positions(const phase_table *table, double start, double first, double step, size_t n,
                                    uint64_t *positions) {
    uint64_t at = to_position(start - first), stride = to_position(step);
    for (size_t i = 0; i < n; i++, at += stride) positions[i] = at;
    return (size_t)((at - stride) >> POSITION_BITS) + table->n_taps;
}

static void read_wide(signal source, double position, double step, float *out, size_t n) {
    uint64_t positions[CHUNK];
    float spare[MAX_SPAN];
    double start = position - wide_table.centre, first = floor(start);
    size_t n_span = list_positions(&wide_table, start, first, step, n, positions);
    routines->interpolate(wide_table.rows, WIDE_TAPS, span(source, first, n_span, spare), positions, out, n);
}

/* Doubling the rate takes one fixed phase, which is fast, and leaves a signal that a third of the taps can read. */
static void read_doubled(signal source, double position, double step, float *out, size_t n) {
    uint64_t positions[CHUNK];
    float spare[MAX_PAIRS + NARROW_TAPS], midway[MAX_PAIRS], doubled[2 * MAX_PAIRS];
    double start = 2 * position - short_table.centre, first = floor(start / 2);
    size_t n_pairs = (list_positions(&short_table, start, 2 * first, 2 * step, n, positions) + 1) / 2;
    const float *samples = span(source, first - narrow_table.centre, n_pairs + NARROW_TAPS - 1, spare);
    routines->filter(midway_taps, NARROW_TAPS, samples, midway, n_pairs);
    samples += NARROW_TAPS / 2 - 1;
    interleave(samples, midway, doubled, n_pairs);
    routines->interpolate(short_table.rows, SHORT_TAPS, doubled, positions, out, n);
}

static first_stage read_narrow;
AVX2_DISPATCH(read_narrow, read_doubled, (signal source, double position, double step, float *out, size_t n),
              (source, position, step, out, n))

static void read_direct(first_stage *stage, signal source, double position, double step, float *out, size_t n) {
    for (size_t done = 0; done < n; done += CHUNK)
        stage(source, position + (double)done * step, step, out + done, n - done < CHUNK ? n - done : CHUNK);
}

/* With a step of 1 every output has the same phase, so the two rows are blended once. */
static __attribute__((noinline)) void read_shifted(signal source, double position, float *out, size_t n) {
    double first = floor(position), phases = (position - first) * N_PHASES;
    if (phases == 0) {
        const float *samples = span(source, first, n, out);
        if (samples != out) memcpy(out, samples, n * sizeof *out);
        return;
    }
    size_t phase = phases < N_PHASES ? (size_t)phases : N_PHASES - 1;
    const float *row = narrow_table.rows + phase * NARROW_TAPS;
    float taps[NARROW_TAPS], spare[MAX_SPAN], blend = (float)(phases - (double)phase);
    for (size_t k = 0; k < NARROW_TAPS; k++) taps[k] = row[k] + blend * (row[k + NARROW_TAPS] - row[k]);
    for (size_t done = 0, count; done < n; done += count) {
        count = n - done < 2 * CHUNK ? n - done : 2 * CHUNK;
        double start = first + (double)done - narrow_table.centre;
        routines->filter(taps, NARROW_TAPS, span(source, start, count + NARROW_TAPS - 1, spare), out + done, count);
    }
}

/* `fine_step` is the first stage's: an output advances by last->factor of them. `fine` has room for the taps
 * and a chunk of such steps. */
static void read_decimated(first_stage *stage, const decimator *last, signal source, double position, double fine_step,
                           float *fine, float *out, size_t n) {
    size_t n_overlap = last->n_taps - last->factor;
    double start = position - (double)(last->n_taps - 1) / 2 * fine_step;
    read_direct(stage, source, start, fine_step, fine, n_overlap);
    for (size_t done = 0; done < n; done += CHUNK) {
        size_t count = n - done < CHUNK ? n - done : CHUNK;
        double next = start + (double)(n_overlap + done * last->factor) * fine_step;
        read_direct(stage, source, next, fine_step, fine + n_overlap, count * last->factor);
        for (size_t i = 0; i < count; i++)
            out[done + i] = routines->dot(last->taps, fine + i * last->factor, last->n_taps);
        memmove(fine, fine + count * last->factor, n_overlap * sizeof *fine);
    }
}

/* A position that is no number lies outside every source. */
static double finite_position(double position) { return fabs(position) < 1e18 ? position : -1e18; }

void converter_read(const float *source, size_t n_source, double position, double step, float *out, size_t n) {
    if (n == 0) return;
    signal whole = {source, n_source};
    float fine[2 * CHUNK + HALF_TAPS];
    position = finite_position(position);
    step = clamp_step(step, MIN_STEP, MAX_STEP);
    if (step == 1)
        read_shifted(whole, position, out, n);
    else if (step <= MAX_DIRECT_STEP)
        read_direct(read_narrow, whole, position, step, out, n);
    else
        read_decimated(read_narrow, &to_half, whole, position, step / 2, fine, out, n);
}

void converter_read_wide(const float *source, size_t n_source, double position, double step, float *out, size_t n) {
    float fine[3 * CHUNK + THIRD_TAPS];
    read_decimated(read_wide, &to_third, (signal){source, n_source}, finite_position(position),
                   clamp_step(step, MIN_STEP, MAX_STEP), fine, out, n);
}

/* to_position for a float from 0 to 2, with no arithmetic on doubles. */
static uint64_t to_near_position(float samples) {
    return (uint64_t)(uint32_t)(samples * (1 << 30)) << (POSITION_BITS - 30);
}

void converter_read_light(const float *source, float fraction, float step, float *out, size_t n) {
    /* Adding half a phase makes truncation give the nearest. */
    const uint64_t position = to_near_position(fraction + 0.5f / N_PHASES);
    source -= SHORT_TAPS / 2 - 1;
    if (step == 1)
        routines->filter(light_rows + position_phase(position) * SHORT_TAPS, SHORT_TAPS,
                         source + (position >> POSITION_BITS), out, n);
    else
        routines->read_nearest(light_rows, source, position, to_near_position(step), out, n);
}

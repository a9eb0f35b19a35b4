/* Random access to a signal held in memory. converter_stream.c has the streaming form. */
#include <math.h>
#include <string.h>

#include "internal/converter_tables.h"

#define MIN_STEP 0.25
#define MAX_STEP 1.4
#define MAX_DIRECT_STEP 1.125 /* 8 kHz then folds to 7 kHz, still above the pass band */

enum { CHUNK = 256, MAX_SPAN = 2 * CHUNK + WIDE_TAPS };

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

static void read_direct(const phase_table *table, signal source, double position, double step, float *out, size_t n) {
    uint64_t positions[CHUNK], stride = to_position(step);
    float spare[MAX_SPAN];
    for (size_t done = 0; done < n; done += CHUNK) {
        size_t count = n - done < CHUNK ? n - done : CHUNK;
        double start = position + (double)done * step - table->centre, first = floor(start);
        uint64_t at = to_position(start - first);
        for (size_t i = 0; i < count; i++, at += stride) positions[i] = at;
        size_t n_span = (size_t)(positions[count - 1] >> POSITION_BITS) + table->n_taps;
        routines->interpolate(table->rows, table->n_taps, span(source, first, n_span, spare), positions, out + done,
                              count);
    }
}

/* With a step of 1 every output has the same phase, so the two rows are blended once. */
static void read_shifted(signal source, double position, float *out, size_t n) {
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
        routines->filter(taps, span(source, start, count + NARROW_TAPS - 1, spare), out + done, count);
    }
}

/* `fine_step` is the first stage's: an output advances by last->factor of them. */
static void read_decimated(const phase_table *table, const decimator *last, signal source, double position,
                           double fine_step, float *out, size_t n) {
    float fine[3 * CHUNK + THIRD_TAPS];
    size_t n_overlap = last->n_taps - last->factor;
    double start = position - (double)(last->n_taps - 1) / 2 * fine_step;
    read_direct(table, source, start, fine_step, fine, n_overlap);
    for (size_t done = 0; done < n; done += CHUNK) {
        size_t count = n - done < CHUNK ? n - done : CHUNK;
        double next = start + (double)(n_overlap + done * last->factor) * fine_step;
        read_direct(table, source, next, fine_step, fine + n_overlap, count * last->factor);
        for (size_t i = 0; i < count; i++)
            out[done + i] = routines->dot(last->taps, fine + i * last->factor, last->n_taps);
        memmove(fine, fine + count * last->factor, n_overlap * sizeof *fine);
    }
}

/* A position that is no number lies outside every source. */
static double finite_position(double position) { return isfinite(position) ? position : -1e18; }

void converter_read(const float *source, size_t n_source, double position, double step, float *out, size_t n) {
    if (n == 0) return;
    signal whole = {source, n_source};
    position = finite_position(position);
    step = clamp_step(step, MIN_STEP, MAX_STEP);
    if (step == 1)
        read_shifted(whole, position, out, n);
    else if (step <= MAX_DIRECT_STEP)
        read_direct(&narrow_table, whole, position, step, out, n);
    else
        read_decimated(&narrow_table, &to_half, whole, position, step / 2, out, n);
}

void converter_read_wide(const float *source, size_t n_source, double position, double step, float *out, size_t n) {
    read_decimated(&wide_table, &to_third, (signal){source, n_source}, finite_position(position),
                   clamp_step(step, MIN_STEP, MAX_STEP), out, n);
}

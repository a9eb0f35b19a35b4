/* The streaming converter. Positions are whole numbers of a fixed unit, so no block boundary can round them. */
#include <math.h>
#include <string.h>

#include "base/internal/sizes.h"
#include "base/small.h"
#include "dsp/converter.h"
#include "dsp/internal/converter_tables.h"

enum { CAPACITY = UNLESS_SMALL(2048, 160), BATCH = UNLESS_SMALL(256, 32) };
enum { N_HISTORY = THIRD_TAPS - 3, LAG = THIRD_TAPS / 6 - 1 };

/* Where the rate rises, the input is doubled twice before it is interpolated. Linear interpolation between phases is
 * then 24 dB cleaner, and a short table is enough. */
enum { MOST_DOUBLED = UNLESS_SMALL(256, 64), RISE_FACTOR = 4 };
_Static_assert(CAPACITY >= 2 * MOST_DOUBLED + SHORT_TAPS + RISE_FACTOR, "room for what one refill makes");

typedef struct {
    size_t n_held;
    float held[LONG_TAPS + MOST_DOUBLED];
} raiser;

struct converter {
    const phase_table *table;
    double min_step, max_step;
    int two_stages, triples;
    size_t n_to_skip;  /* outputs that would lie before the start */
    uint64_t position; /* of the first tap of the next step, in `input` */
    uint64_t last_step;
    size_t n_held;
    float input[CAPACITY];
    union {
        float fine[N_HISTORY + 3 * BATCH]; /* two stages: the first one's output */
        raiser raisers[2];                 /* otherwise */
    };
};

size_t converter_size(void) { return sizeof(converter); }

int converter_init(converter *stream, double min_step, double max_step) {
    int wide = min_step >= 2;
    if (!(min_step >= 1.0 / 64 && min_step <= max_step && max_step <= (wide ? 7 : 4))) return -1;
    memset(stream, 0, sizeof *stream);
    stream->table = wide ? &wide_table : max_step > 1 ? &narrow_table : &short_table;
    stream->min_step = min_step;
    stream->max_step = max_step;
    stream->two_stages = max_step > 1;
    stream->n_to_skip = converter_lag(stream);
    /* Each buffer starts with the silence that its filter sees before the first sample. */
    stream->n_held = stream->table->n_taps / 2;
    stream->position = to_position((double)stream->n_held - stream->table->centre);
    if (!stream->two_stages) {
        stream->raisers[0].n_held = LONG_TAPS / 2 - 1;
        stream->raisers[1].n_held = SHORT_TAPS / 2 - 1;
    }
    stream->triples = min_step == max_step && fabs(3 * min_step - 1) < 1e-15;
    if (stream->triples) stream->n_held = stream->position = 0;
    return 0;
}

size_t converter_lag(const converter *stream) { return stream->two_stages ? LAG : 0; }

/* Takes up to MOST_DOUBLED samples, and writes at most `factor` times as many: each one, and then a result of each
 * row of the taps. Returns how many it wrote. */
static inline size_t raise_rate(raiser *stage, const float *taps, size_t n_taps, size_t factor, const float *in,
                                size_t n_in, float *restrict out) {
    memcpy(stage->held + stage->n_held, in, n_in * sizeof *in);
    stage->n_held += n_in;
    if (stage->n_held < n_taps) return 0;
    const size_t n = stage->n_held - (n_taps - 1);
    /* A few results too many are worked out and dropped, so that small blocks round as large ones do. */
    float between[2][MOST_DOUBLED];
    for (size_t row = 0; row + 1 < factor; row++)
        routines->filter(taps + row * n_taps, n_taps, stage->held, between[row],
                         n < FILTER_STEADY_OUTPUTS ? FILTER_STEADY_OUTPUTS : n);
    for (size_t i = 0; i < n; i++) {
        out[factor * i] = stage->held[n_taps / 2 - 1 + i];
        for (size_t row = 0; row + 1 < factor; row++) out[factor * i + 1 + row] = between[row][i];
    }
    stage->n_held = n_taps - 1;
    memmove(stage->held, stage->held + n, stage->n_held * sizeof(float));
    return factor * n;
}

/* Drop the input that is behind the position, and take as much as then fits. Returns how much that was. */
static size_t refill(converter *stream, const float *in, size_t n_in) {
    size_t n_passed = (size_t)(stream->position >> POSITION_BITS);
    stream->n_held -= n_passed;
    stream->position -= (uint64_t)n_passed << POSITION_BITS;
    memmove(stream->input, stream->input + n_passed, stream->n_held * sizeof(float));
    if (!stream->two_stages) {
        float doubled[MOST_DOUBLED], *end = stream->input + stream->n_held;
        raiser *first = &stream->raisers[0], *second = &stream->raisers[1];
        const size_t n_taken = smaller(n_in, MOST_DOUBLED / 2);
        if (stream->triples) {
            stream->n_held += raise_rate(first, tripling_taps, LONG_TAPS, 3, in, n_taken, end);
        } else {
            const size_t n = raise_rate(first, first_doubling_taps, LONG_TAPS, 2, in, n_taken, doubled);
            stream->n_held += raise_rate(second, second_doubling_taps, SHORT_TAPS, 2, doubled, n, end);
        }
        return n_taken;
    }
    size_t n_taken = smaller(n_in, CAPACITY - stream->n_held);
    memcpy(stream->input + stream->n_held, in, n_taken * sizeof(float));
    stream->n_held += n_taken;
    return n_taken;
}

/* The positions at 1/6, 1/2 and 5/6 of a step's time, as the second stage's centre lies between two taps.
 * They follow a parabola: along a straight line, a fast glide would be only 80 dB clean. */
static void divide_step(uint64_t at, uint64_t step, uint64_t last_step, uint64_t positions[3]) {
    if (last_step == 0 || last_step > 2 * step) last_step = step; /* a start or a leap, which is no glide */
    positions[0] = at + (7 * step + 5 * last_step) / 72;
    positions[1] = at + (27 * step + 9 * last_step) / 72;
    positions[2] = at + (55 * step + 5 * last_step) / 72;
}

/* List the first stage's positions for as many steps as the held input covers. Returns how many steps. */
static size_t advance(converter *stream, const double *steps, size_t stride, size_t n_steps, uint64_t *positions) {
    size_t k = 0;
    for (uint64_t step = 0; k < n_steps && k < BATCH; k++) {
        if (!k || stride) {
            step = to_position(clamp_step(steps[k * stride], stream->min_step, stream->max_step));
            if (!stream->two_stages) step *= RISE_FACTOR;
        }
        uint64_t at = stream->position;
        if (((at + step) >> POSITION_BITS) + stream->table->n_taps > stream->n_held) break;
        if (stream->two_stages)
            divide_step(at, step, stream->last_step, positions + 3 * k);
        else
            positions[k] = at;
        stream->last_step = step;
        stream->position += step;
    }
    return k;
}

static size_t convert(converter *stream, const uint64_t *positions, size_t n_steps, float *out) {
    const phase_table *table = stream->table;
    if (!stream->two_stages) {
        routines->interpolate(table->rows, table->n_taps, stream->input, positions, out, n_steps);
        return n_steps;
    }
    routines->interpolate(table->rows, table->n_taps, stream->input, positions, stream->fine + N_HISTORY, 3 * n_steps);
    size_t n_skipped = stream->n_to_skip < n_steps ? stream->n_to_skip : n_steps;
    stream->n_to_skip -= n_skipped;
    for (size_t k = n_skipped; k < n_steps; k++)
        out[k - n_skipped] = routines->dot(to_third.taps, stream->fine + 3 * k, THIRD_TAPS);
    memmove(stream->fine, stream->fine + 3 * n_steps, N_HISTORY * sizeof(float));
    return n_steps - n_skipped;
}

/* Tripled samples are the output as they are. */
static size_t take_tripled(converter *stream, size_t n_steps, float *out) {
    const size_t first = (size_t)(stream->position >> POSITION_BITS), n = smaller(n_steps, stream->n_held - first);
    memcpy(out, stream->input + first, n * sizeof *out);
    stream->position += (uint64_t)n << POSITION_BITS;
    return n;
}

size_t converter_process(converter *stream, const float *in, size_t *n_in, const double *steps, size_t stride,
                         size_t *n_steps, float *out) {
    size_t in_taken = 0, steps_taken = 0, n_out = 0;
    while (steps_taken < *n_steps) {
        uint64_t positions[3 * BATCH];
        const size_t n_left = *n_steps - steps_taken;
        size_t count = stream->triples ? take_tripled(stream, n_left, out + n_out)
                                       : advance(stream, steps + steps_taken * stride, stride, n_left, positions);
        if (count) {
            n_out += stream->triples ? count : convert(stream, positions, count, out + n_out);
            steps_taken += count;
        } else if (in_taken < *n_in) {
            in_taken += refill(stream, in + in_taken, *n_in - in_taken);
        } else {
            break;
        }
    }
    *n_in = in_taken;
    *n_steps = steps_taken;
    return n_out;
}

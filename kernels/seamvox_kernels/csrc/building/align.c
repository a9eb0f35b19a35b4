#include "building/align.h"

#include <math.h>

static inline float lesser(float a, float b) { return a < b ? a : b; }

/* Splitting a span's cost into running[b] - running[a] leaves a minimum over starts that the compiler vectorises. */
static void prepare(const float *costs, const float *before, size_t n_frames, float *running, float *starts) {
    running[0] = 0;
    for (size_t t = 0; t < n_frames; t++) running[t + 1] = running[t] + costs[t];
    for (size_t t = 0; t <= n_frames; t++) starts[t] = before[t] - running[t];
}

static void advance(const align_state *state, const float *before, const float *running,
                    const float *restrict starts, size_t n_frames, float *restrict after) {
    float longest = INFINITY;
    for (size_t t = 0; t <= n_frames; t++) {
        if (t >= ALIGN_DURATIONS)
            longest = lesser(longest + state->extra_frame_cost,
                             starts[t - ALIGN_DURATIONS] + state->duration_costs[ALIGN_DURATIONS - 1]);
        after[t] = longest;
    }
    for (size_t length = 1; length < ALIGN_DURATIONS; length++) {
        const float cost = state->duration_costs[length - 1];
        for (size_t t = length; t <= n_frames; t++) after[t] = lesser(after[t], starts[t - length] + cost);
    }
    for (size_t t = 0; t <= n_frames; t++) after[t] = lesser(after[t] + running[t], before[t] + state->skip_cost);
}

static size_t best_start(const align_state *state, const float *before, const float *running, const float *starts,
                         size_t end) {
    size_t start = end;
    float least = before[end] + state->skip_cost;
    for (size_t length = 1; length <= end; length++) {
        const float duration_cost = length <= ALIGN_DURATIONS
                                        ? state->duration_costs[length - 1]
                                        : state->duration_costs[ALIGN_DURATIONS - 1] +
                                              (float)(length - ALIGN_DURATIONS) * state->extra_frame_cost;
        const float cost = starts[end - length] + duration_cost + running[end];
        if (cost < least) {
            least = cost;
            start = end - length;
        }
    }
    return start;
}

int align_states(const align_state *states, size_t n_states, const float *frame_costs, size_t n_rows,
                 size_t n_frames, float *scratch, uint32_t *ends) {
    const size_t width = n_frames + 1;
    float *running = scratch, *starts = scratch + width;
    float *best = scratch + 2 * width; /* row s, column t: the least cost of t frames in the first s states */

    for (size_t t = 0; t < width; t++) best[t] = t ? INFINITY : 0;
    for (size_t s = 0; s < n_states; s++) {
        if (states[s].row >= n_rows) return -1;
        prepare(frame_costs + states[s].row * n_frames, best + s * width, n_frames, running, starts);
        advance(&states[s], best + s * width, running, starts, n_frames, best + (s + 1) * width);
    }
    if (!isfinite(best[n_states * width + n_frames])) return -1;

    size_t end = n_frames;
    for (size_t s = n_states; s-- > 0;) {
        ends[s] = (uint32_t)end;
        prepare(frame_costs + states[s].row * n_frames, best + s * width, end, running, starts);
        end = best_start(&states[s], best + s * width, running, starts, end);
    }
    return 0;
}

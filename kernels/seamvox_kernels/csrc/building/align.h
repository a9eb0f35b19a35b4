/* align.h: share a take's frames among a chain of states (Viterbi with explicit durations).
 *
 * State s, given frames a to b - 1, costs
 *     sum of frame_costs[row][a..b) + duration_costs[b - a - 1]
 * and each frame past ALIGN_DURATIONS adds extra_frame_cost. A state may instead get no frames, for skip_cost.
 * An infinite cost forbids a choice; frame costs are finite. The cheapest sharing is found exactly.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { ALIGN_DURATIONS = 32 };

typedef struct {
    uint32_t row;
    float skip_cost;
    float extra_frame_cost;
    float duration_costs[ALIGN_DURATIONS];
} align_state;

/* frame_costs is n_rows by n_frames; scratch holds (n_states + 3) * (n_frames + 1) floats.
 * Writes each state's exclusive last frame to ends. Returns 0, or -1 if a row is out of range or no sharing exists. */
int align_states(const align_state *states, size_t n_states, const float *frame_costs, size_t n_rows,
                 size_t n_frames, float *scratch, uint32_t *ends);

/* selection.h: the candidates for each diphone, and the search among them. */
#pragma once
#include "engine/internal/common.h"

enum { COLUMN_RING = ENGINE_MAX_LOOK_AHEAD + 2 };

/* Column j holds the candidates for the diphone of slots j and j + 1. */
typedef struct {
    uint32_t unit[2]; /* that gives each side; they differ for a diphone made from half-phones */
    float f0_cost, duration_cost, centre_cost, harm_cost;
    float environment[2]; /* the mismatch that a join at either end would expose */
    float scale_cents, scale_share;
    float moved_cents; /* how far its pitch is expected to move before it meets a neighbour */
    float target_cost;
} candidate;

typedef struct {
    int n;
    candidate candidates[ENGINE_MAX_CANDIDATES];
    float target_term[ENGINE_MAX_CANDIDATES];
    float join_term[ENGINE_MAX_CANDIDATES][ENGINE_MAX_CANDIDATES]; /* [this column's][the previous one's] */
} column;

typedef struct {
    int64_t n_built, n_chosen;
    int last_choice;
    float target_mean, join_mean; /* of the chosen path's terms */
    column columns[COLUMN_RING];
} selection_stage;

/* The diphone just chosen, then the best guess at those after it. */
typedef struct {
    int64_t first_column;
    int n;
    const candidate *steps[ENGINE_MAX_LOOK_AHEAD + 1];
    float environment_cost, spectral_gap_cost, f0_gap_cost; /* of the join before the first */
} unit_path;

/* candidates.c: what the diphone that starts at `slot` should be like, and the column for it. */
diphone_target candidates_describe(engine *e, int64_t slot);
void candidates_find(engine *e, int64_t slot, const column *previous, column *found);

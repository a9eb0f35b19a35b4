/* Viterbi search with a bounded look-ahead (Nishizawa and Kawai, equation 1). The norms come from the path so far. */
#include "dsp/internal/avx2_copy.h"
#include "engine/internal/costs.h"
#include "engine/internal/engine_state.h"

/* A short look-ahead leaves half of the ring untouched, and so out of memory and the cache. */
static column *column_at(engine *e, int64_t index) {
    const bool is_short = e->tuning.look_ahead + 2 <= COLUMN_RING / 2;
    return &e->selection.columns[is_short ? (uint64_t)index % (COLUMN_RING / 2) : (uint64_t)index % COLUMN_RING];
}

static void gather(const voice *v, const candidate *candidates, int n, int side, edge_list *edges) {
    for (const candidate *c = candidates; c < candidates + n; c++)
        place_edge(edges, (int)(c - candidates), v, c->unit[side], side, c->moved_cents, c->environment[side]);
}

/* The join at the start of a column is free in a pause, and beside a diphone with no audio. */
static bool joins_freely(engine *e, int64_t index) {
    return !phone_at(e, index) || column_at(e, index - 1)->candidates[0].unit[0] == NO_UNIT ||
           column_at(e, index)->candidates[0].unit[0] == NO_UNIT;
}

static void build_column(engine *e, int64_t index) {
    const column *previous = index ? column_at(e, index - 1) : NULL;
    column *built = column_at(e, index);
    candidates_find(e, index, previous, built);
    for (int i = 0; i < built->n; i++) built->target_term[i] = built->candidates[i].target_cost;
    raise_all(built->target_term, built->n, e->tuning.target_norm);

    if (joins_freely(e, index)) {
        memset(built->join_term, 0, (size_t)built->n * sizeof built->join_term[0]);
        return;
    }
    edge_list ends, starts;
    gather(e->voice, previous->candidates, previous->n, 1, &ends);
    gather(e->voice, built->candidates, built->n, 0, &starts);
    for (int start = 0; start < built->n; start++)
        join_terms(e->voice, &e->tuning, phone_at(e, index), &ends, previous->n, &starts, start,
                   built->join_term[start]);
}

static void explain_join(engine *e, int64_t index, const candidate *before, unit_path *path) {
    if (joins_freely(e, index)) return;
    edge_list end, start;
    join_costs costs;
    gather(e->voice, before, 1, 1, &end);
    gather(e->voice, path->steps[0], 1, 0, &start);
    cost_joins(e->voice, &e->tuning, phone_at(e, index), &end, 1, &start, 0, &costs);
    path->environment_cost = costs.environment[0];
    path->spectral_gap_cost = costs.spectral_gap[0];
    path->f0_gap_cost = costs.f0_gap[0];
}

static bool choose(engine *e, unit_path *path) {
    selection_stage *stage = &e->selection;
    const engine_tuning *t = &e->tuning;
    const int64_t first = stage->n_chosen;
    int n_steps = 0;
    do {
        if (!targets_reach(e, first + n_steps + 1)) return false;
        if (first + n_steps == stage->n_built) build_column(e, stage->n_built++);
    } while (++n_steps <= t->look_ahead && phone_at(e, first + n_steps)); /* a pause parts the search */

    /* Backwards: the least cost from each candidate to the horizon. */
    const float target_weight = term_weight(t->target_weight, stage->target_mean, t->target_norm);
    const float join_weight = term_weight(1 - t->target_weight, stage->join_mean, t->join_norm);
    float to_go[ENGINE_MAX_LOOK_AHEAD + 1][ENGINE_MAX_CANDIDATES];
    for (int step = n_steps - 1; step >= 0; step--) {
        const column *here = column_at(e, first + step), *next = column_at(e, first + step + 1);
        const int n = here->n, n_next = step + 1 < n_steps ? next->n : 0;
        float best[ENGINE_MAX_CANDIDATES];
        for (int i = 0; i < n; i++) best[i] = n_next ? INFINITY : 0;
        for (int j = 0; j < n_next; j++)
            for (int i = 0; i < n; i++) {
                const float cost = join_weight * next->join_term[j][i] + to_go[step + 1][j];
                best[i] = cost < best[i] ? cost : best[i];
            }
        for (int i = 0; i < n; i++) to_go[step][i] = best[i] + target_weight * here->target_term[i];
    }

    *path = (unit_path){.first_column = first, .n = n_steps};
    const int last_choice = stage->last_choice;
    for (int step = 0, from = last_choice; step < n_steps; step++) {
        const column *here = column_at(e, first + step);
        int choice = 0;
        float least = INFINITY;
        for (int j = 0; j < here->n; j++) {
            const float cost = join_weight * here->join_term[j][from] + to_go[step][j];
            if (cost < least) {
                least = cost;
                choice = j;
            }
        }
        path->steps[step] = &here->candidates[choice];
        if (!step) {
            stage->last_choice = choice;
            stage->target_mean += 0.03f * (here->target_term[choice] - stage->target_mean);
            stage->join_mean += 0.03f * (here->join_term[choice][from] - stage->join_mean);
        }
        from = choice;
    }
    if (e->log->capacity && first) explain_join(e, first, &column_at(e, first - 1)->candidates[last_choice], path);
    stage->n_chosen++;
    return true;
}

AVX2_DISPATCH_QUERY(bool, selection_choose, choose, (engine * e, unit_path *path), (e, path))

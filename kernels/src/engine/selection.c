/* Viterbi search with a bounded look-ahead (Nishizawa and Kawai, equations 1 and 5).
 *
 * Equation 1 is a weighted sum of two p-norms, which does not add up along a path. Its gradient does: a term
 * C^p counts w / (p norm^(p-1)), with the norms taken from the path chosen so far.
 */
#include <string.h>

#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"
#include "engine/internal/engine_state.h"

static const float SPECTRAL_GAP_UNIT = 30, F0_GAP_UNIT_CENTS = 300, CLOSABLE_SLOPE = 0.4f, VOICING_MISMATCH = 0.7f;
/* How plainly a join is heard in the middle of each class of phone. */
static const float JOIN_WEIGHT[N_CLASSES] = {0, 1.9f, 0.9f, 1.3f, 0.7f, 0.55f, 0.55f, 0.4f};

/* A short look-ahead leaves half of the ring untouched, and so out of memory and the cache. */
static column *column_at(engine *e, int64_t index) {
    const bool is_short = e->tuning.look_ahead + 2 <= COLUMN_RING / 2;
    return &e->selection.columns[is_short ? (uint64_t)index % (COLUMN_RING / 2) : (uint64_t)index % COLUMN_RING];
}

static void raise_all(float *costs, int n, float power) {
    if (power == 1) return;
    if (power == 2)
        for (int i = 0; i < n; i++) costs[i] *= costs[i];
    else if (power == 1.5f)
        for (int i = 0; i < n; i++) costs[i] *= sqrtf(costs[i]);
    else
        for (int i = 0; i < n; i++) costs[i] = powf(costs[i], power);
}

/* One end of each of a column's candidates, side by side. */
typedef struct {
    int8_t spectrum[ENGINE_MAX_CANDIDATES][FEATURE_WIDTH];
    float cents[ENGINE_MAX_CANDIDATES], voiced[ENGINE_MAX_CANDIDATES], environment[ENGINE_MAX_CANDIDATES];
    uint32_t link[ENGINE_MAX_CANDIDATES]; /* two ends with the same link were neighbours */
} edge_list;

static void gather(const voice *v, const candidate *candidates, int n, int side, edge_list *edges) {
    for (int i = 0; i < n; i++) {
        const candidate *c = &candidates[i];
        const voice_unit *unit = &v->units[c->unit[side]];
        memcpy(edges->spectrum[i], v->edges + ((size_t)c->unit[side] * 2 + (size_t)side) * FEATURE_WIDTH,
               FEATURE_WIDTH);
        edges->voiced[i] = unit->edge_cents[side] != 0;
        edges->cents[i] = unit->edge_cents[side] + c->moved_cents;
        edges->environment[i] = c->environment[side];
        edges->link[i] = side ? unit->next : c->unit[side];
    }
}

typedef struct {
    float environment[ENGINE_MAX_CANDIDATES], spectral_gap[ENGINE_MAX_CANDIDATES], f0_gap[ENGINE_MAX_CANDIDATES];
} join_costs;

/* The three weighted sub-costs of joining each of n ends to one start. All are 0 between neighbours. */
static inline void cost_joins(const engine_tuning *t, float weight, const edge_list *ends, int n,
                              const edge_list *starts, int start, join_costs *restrict costs) {
    float distances[ENGINE_MAX_CANDIDATES];
    vector_distances(starts->spectrum[start], (const int8_t *)ends->spectrum, FEATURE_WIDTH, (size_t)n, distances);
    const float environment_weight = t->environment_weight, fixed = weight * t->join_floor + starts->environment[start];
    const float spectral_weight = weight * t->spectral_gap_weight / SPECTRAL_GAP_UNIT,
                f0_weight = weight * t->f0_gap_weight;
    const float cents = starts->cents[start], voiced = starts->voiced[start], closable = t->closable_cents;
    const uint32_t link = starts->link[start];
    for (int i = 0; i < n; i++) {
        const float apart = ends->link[i] != link ? 1.0f : 0.0f;
        /* A gap that a pitch shift can close costs less, cent for cent, than what is left over. */
        const float gap = fabsf(ends->cents[i] - cents), excess = 0.5f * (gap - closable + fabsf(gap - closable));
        const float pitch = (CLOSABLE_SLOPE * gap + (1 - CLOSABLE_SLOPE) * excess) * (1 / F0_GAP_UNIT_CENTS);
        costs->environment[i] = apart * environment_weight * (fixed + ends->environment[i]);
        costs->spectral_gap[i] = apart * spectral_weight * sqrtf(distances[i]);
        costs->f0_gap[i] =
            apart * f0_weight * (ends->voiced[i] * voiced * pitch + VOICING_MISMATCH * fabsf(ends->voiced[i] - voiced));
    }
}

/* 0 where the join at the start of a column is free: in a pause, or beside a diphone with no audio. */
static float join_weight(engine *e, int64_t index) {
    if (!index || column_at(e, index - 1)->candidates[0].unit[0] == NO_UNIT ||
        column_at(e, index)->candidates[0].unit[0] == NO_UNIT)
        return 0;
    return JOIN_WEIGHT[e->voice->phone_class[phone_at(e, index)]];
}

static void build_column(engine *e, int64_t index) {
    const column *previous = index ? column_at(e, index - 1) : NULL;
    column *built = column_at(e, index);
    candidates_find(e, index, previous, built);
    for (int i = 0; i < built->n; i++) built->target_term[i] = built->candidates[i].target_cost;
    raise_all(built->target_term, built->n, e->tuning.target_norm);

    const float weight = join_weight(e, index);
    if (!weight) {
        memset(built->join_term, 0, (size_t)built->n * sizeof built->join_term[0]);
        return;
    }
    edge_list ends, starts;
    gather(e->voice, previous->candidates, previous->n, 1, &ends);
    gather(e->voice, built->candidates, built->n, 0, &starts);
    for (int start = 0, n = previous->n; start < built->n; start++) {
        join_costs costs;
        cost_joins(&e->tuning, weight, &ends, n, &starts, start, &costs);
        for (int i = 0; i < n; i++)
            built->join_term[start][i] = costs.environment[i] + costs.spectral_gap[i] + costs.f0_gap[i];
        raise_all(built->join_term[start], n, e->tuning.join_norm);
    }
}

static void explain_join(engine *e, int64_t index, const candidate *before, unit_path *path) {
    const float weight = join_weight(e, index);
    if (!weight) return;
    edge_list end, start;
    join_costs costs;
    gather(e->voice, before, 1, 1, &end);
    gather(e->voice, path->steps[0], 1, 0, &start);
    cost_joins(&e->tuning, weight, &end, 1, &start, 0, &costs);
    path->environment_cost = costs.environment[0];
    path->spectral_gap_cost = costs.spectral_gap[0];
    path->f0_gap_cost = costs.f0_gap[0];
}

static float gradient(float weight, float mean_term, float power) {
    return power == 1 ? weight : weight / (power * powf(mean_term + 1e-3f, (power - 1) / power));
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
    const float target_weight = gradient(t->target_weight, stage->target_mean, t->target_norm);
    const float join_weight = gradient(1 - t->target_weight, stage->join_mean, t->join_norm);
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

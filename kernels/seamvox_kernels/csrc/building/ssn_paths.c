/* Viterbi search in both directions, one cluster at a time. Joins are costed with the units at their own pitch. */
#include <math.h>
#include <string.h>

#include "base/internal/sizes.h"
#include "building/internal/ssn_visit.h"
#include "building/ssn_budget.h"
#include "dsp/internal/avx2_copy.h"

/* The column of a unit, or -1 if it is no candidate. */
static int32_t find_column(const visit *v, int32_t unit) {
    const int32_t column = (size_t)unit < v->set->voice->n_units ? v->column_of[unit] : -1;
    return (uint32_t)column < v->cluster->n_candidates && v->cluster->candidates[column] == unit ? column : -1;
}

/* The cheapest way to arrive at each candidate from one side. */
static void arrive(const visit *v, int32_t demand, int side, float *restrict costs) {
    const ssn_budget *set = v->set;
    const ssn_path *paths = NULL;
    if (has_neighbour(set, demand, side)) paths = set->paths[side] + (size_t)beside(demand, side) * SSN_PATHS;
    if (!paths || paths[0].unit < 0) {
        memset(costs, 0, v->width * sizeof(float));
        return;
    }
    const voice *units = set->voice;
    const diphone_target *wanted = &set->wanted[demand], *next_door = &set->wanted[beside(demand, side)];
    edge_list beam;
    int n_beam = 0;
    for (; n_beam < SSN_BEAM && paths[n_beam].unit >= 0; n_beam++) {
        const uint32_t unit = (uint32_t)paths[n_beam].unit;
        place_edge(&beam, n_beam, units, unit, !side, 0, cost_environment(units, next_door, unit, !side));
    }
    for (size_t first = 0; first < v->width; first += EDGE_LIST) {
        edge_list *edges = &v->edges[side][first / EDGE_LIST];
        const int n = (int)smaller(v->width - first, EDGE_LIST);
        for (int i = 0; i < n; i++) {
            edges->environment[i] = cost_environment(units, wanted, (uint32_t)v->cluster->candidates[first + i], side);
            costs[first + i] = INFINITY;
        }
        for (int path = 0; path < n_beam; path++) {
            float terms[EDGE_LIST];
            join_terms(units, set->tuning, wanted->phone[side], edges, n, &beam, path, terms);
            for (int i = 0; i < n; i++)
                costs[first + i] = at_most(paths[path].cost + v->join_weight * terms[i], costs[first + i]);
        }
    }
    for (size_t i = SSN_BEAM; i < SSN_PATHS && paths[i].unit >= 0; i++) {
        const int32_t column = find_column(v, beside(paths[i].unit, !side));
        if (column >= 0 && paths[i].cost < costs[column]) costs[column] = paths[i].cost;
    }
}

static void fill_row(const visit *v, size_t row) {
    const ssn_budget *set = v->set;
    const int32_t demand = v->cluster->demands[row];
    float *restrict through = v->through + row * v->width;
    float *restrict left = v->reach[LEFT] + row * v->width, *restrict right = v->reach[RIGHT] + row * v->width;
    arrive(v, demand, LEFT, left);
    arrive(v, demand, RIGHT, right);
    const diphone_target *wanted = &set->wanted[demand];
    for (size_t first = 0; first < v->width; first += BLOCK) {
        block *b = &v->blocks[first / BLOCK];
        const size_t n = smaller(v->width - first, BLOCK);
        vector_distances((const int8_t *)wanted->centre, v->centres + first * sizeof wanted->centre,
                         sizeof wanted->centre, n, b->centre_distance);
        cost_targets(set->voice, set->tuning, true, wanted, b, (int)n);
        raise_all(b->target_cost, (int)n, set->tuning->target_norm);
        for (size_t column = first; column < first + n; column++) {
            const float target = v->target_weight * b->target_cost[column - first];
            through[column] = left[column] + target + right[column];
            left[column] += target;
            right[column] += target;
        }
    }
    const int32_t own = find_column(v, demand);
    if (own < 0) return;
    for (size_t column = 0; column < v->cluster->n_candidates; column++)
        if (through[column] > through[own]) through[own] = through[column];
}

static void fill_tables(const visit *v) {
    const ssn_budget *set = v->set;
    const ssn_cluster *cluster = v->cluster;
    for (size_t i = 0; i < v->width; i++) {
        const uint32_t unit = (uint32_t)cluster->candidates[i];
        memcpy(v->centres + i * 2 * FEATURE_WIDTH, set->voice->centres + (size_t)unit * 2 * FEATURE_WIDTH,
               2 * FEATURE_WIDTH);
        for (int side = LEFT; side <= RIGHT; side++) {
            place_side(&v->blocks[i / BLOCK], (int)(i % BLOCK), set->voice, unit, side);
            place_edge(&v->edges[side][i / EDGE_LIST], (int)(i % EDGE_LIST), set->voice, unit, side, 0, 0);
        }
    }
    for (size_t row = 0; row < cluster->n_demands; row++) fill_row(v, row);
}

AVX2_DISPATCH(ssn_fill_tables, fill_tables, (const visit *v), (v))

static void insert(ssn_path *paths, size_t n_paths, ssn_path path) {
    size_t place = n_paths - 1;
    if (path.cost >= paths[place].cost) return;
    for (; place > 0 && path.cost < paths[place - 1].cost; place--) paths[place] = paths[place - 1];
    paths[place] = path;
}

/* The cluster that comes after a unit, for a path that arrives from this side; -1 at a recording's end. */
static int32_t onward_cluster(const ssn_budget *set, int32_t unit, int side) {
    return has_neighbour(set, unit, !side) ? set->cluster[beside(unit, !side)] : -1;
}

static void renew_paths(const visit *v, size_t row, int side) {
    const ssn_budget *set = v->set;
    const int32_t demand = v->cluster->demands[row], onward = onward_cluster(set, demand, side);
    const float *reach = v->reach[side] + row * v->width;
    ssn_path *paths = set->paths[side] + (size_t)demand * SSN_PATHS;
    for (size_t i = 0; i < SSN_PATHS; i++) paths[i] = (ssn_path){-1, INFINITY};

    /* The beam will be joined, so it is ranked with the context that a join would expose. */
    const float exposure = v->join_weight * set->tuning->environment_weight;
    float cheapest = INFINITY;
    size_t n_runs = 0;
    for (size_t i = 0; i < v->n_kept; i++) {
        const ssn_path path = {v->cluster->candidates[v->kept[i]], reach[v->kept[i]]};
        if (path.unit == demand) continue;
        cheapest = path.cost < cheapest ? path.cost : cheapest;
        const float environment = cost_environment(set->voice, &set->wanted[demand], (uint32_t)path.unit, !side);
        insert(paths, SSN_BEAM, (ssn_path){path.unit, path.cost + exposure * environment});
        v->runs[n_runs] = path; /* without a branch, which would be a coin toss */
        n_runs += (v->onward[i] == onward) & (onward >= 0);
    }
    for (size_t i = 0; i < SSN_BEAM && paths[i].unit >= 0; i++) paths[i].cost = reach[v->column_of[paths[i].unit]];
    if (paths[0].unit < 0) paths[0] = (ssn_path){demand, cheapest = reach[v->kept[0]]};
    if (n_runs <= SSN_PATHS - SSN_BEAM)
        memcpy(paths + SSN_BEAM, v->runs, n_runs * sizeof(ssn_path));
    else
        for (size_t i = 0; i < n_runs; i++) insert(paths + SSN_BEAM, SSN_PATHS - SSN_BEAM, v->runs[i]);

    for (size_t i = 0; i < SSN_PATHS; i++) paths[i].cost -= cheapest;
    if (side == LEFT) set->step_cost[demand] = cheapest;
}

void ssn_renew_paths(const visit *v) {
    const ssn_budget *set = v->set;
    const ssn_cluster *cluster = v->cluster;
    for (int side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < v->n_kept; i++) v->onward[i] = onward_cluster(set, cluster->candidates[v->kept[i]], side);
        for (size_t row = 0; row < cluster->n_demands; row++) renew_paths(v, row, side);
    }
}

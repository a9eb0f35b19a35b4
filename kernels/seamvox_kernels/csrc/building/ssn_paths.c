/* Viterbi search in both directions, one cluster at a time. */
#include <math.h>
#include <string.h>

#include "building/internal/ssn_visit.h"
#include "building/ssn_budget.h"
#include "dsp/internal/avx2_copy.h"

static void pack(const visit *v, const float *features, size_t n_dims, float *packed) {
    memset(packed, 0, v->width * n_dims * sizeof(float));
    for (size_t column = 0; column < v->cluster->n_candidates; column++)
        for (size_t dim = 0; dim < n_dims; dim++)
            packed[(column / LANES * n_dims + dim) * LANES + column % LANES] =
                features[(size_t)v->cluster->candidates[column] * n_dims + dim];
}

static void measure(const float *restrict point, const float *restrict packed, size_t n_dims, size_t width,
                    float *restrict distances) {
    for (size_t first = 0; first < width; first += LANES) {
        float sums[LANES] = {0};
        for (size_t dim = 0; dim < n_dims; dim++, packed += LANES) {
#pragma GCC unroll 8
            for (size_t lane = 0; lane < LANES; lane++) {
                const float gap = packed[lane] - point[dim];
                sums[lane] += gap * gap;
            }
        }
        for (size_t lane = 0; lane < LANES; lane++) distances[first + lane] = sqrtf(sums[lane]);
    }
}

static void raise_all(float *costs, size_t n, float power) {
    if (power == 2)
        for (size_t i = 0; i < n; i++) costs[i] *= costs[i];
    else if (power == 1.5f)
        for (size_t i = 0; i < n; i++) costs[i] *= sqrtf(costs[i]);
    else if (power != 1)
        for (size_t i = 0; i < n; i++) costs[i] = powf(costs[i], power);
}

/* By a unit's outer phone: what a join at this edge of the demand would expose. */
static const float *context_costs(const ssn_budget *set, int32_t demand, int side) {
    return set->context_cost[side] + (size_t)set->outer_phone[side][demand] * set->n_phones;
}

/* The column of a unit, or -1 if it is no candidate. */
static int32_t find_column(const visit *v, int32_t unit) {
    const int32_t column = v->column_of[unit];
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
    const float *near_context = context_costs(set, demand, side);
    const float *far_context = context_costs(set, beside(demand, side), !side);
    float *restrict joins = v->distances, *restrict exposed = v->exposed;
    for (size_t column = 0; column < v->width; column++) {
        costs[column] = INFINITY;
        exposed[column] = set->cut_cost[demand + side] + near_context[v->outer_phone[side][column]];
    }
    for (size_t i = 0; i < SSN_BEAM && paths[i].unit >= 0; i++) {
        const size_t unit = (size_t)paths[i].unit;
        const float pitch = set->edge_pitch[!side][unit], context = far_context[set->outer_phone[!side][unit]];
        measure(set->edge[!side] + unit * set->n_edge, v->edge[side], set->n_edge, v->width, joins);
        for (size_t column = 0; column < v->width; column++)
            joins[column] += exposed[column] + context + fabsf(v->edge_pitch[side][column] - pitch);
        raise_all(joins, v->width, set->join_power);
        for (size_t column = 0; column < v->width; column++) {
            const float cost = paths[i].cost + joins[column];
            costs[column] = cost < costs[column] ? cost : costs[column];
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
    measure(set->wanted + (size_t)demand * set->n_centre, v->centre, set->n_centre, v->width, v->distances);
    raise_all(v->distances, v->width, set->target_power);
    for (size_t column = 0; column < v->width; column++) {
        const float target = v->distances[column] + v->penalty[column];
        through[column] = left[column] + target + right[column];
        left[column] += target;
        right[column] += target;
    }
    const int32_t own = find_column(v, demand);
    if (own < 0) return;
    for (size_t column = 0; column < v->cluster->n_candidates; column++)
        if (through[column] > through[own]) through[own] = through[column];
}

static void fill_tables(const visit *v) {
    const ssn_budget *set = v->set;
    const ssn_cluster *cluster = v->cluster;
    pack(v, set->penalty, 1, v->penalty);
    pack(v, set->centre, set->n_centre, v->centre);
    for (int side = LEFT; side <= RIGHT; side++) {
        pack(v, set->edge[side], set->n_edge, v->edge[side]);
        pack(v, set->edge_pitch[side], 1, v->edge_pitch[side]);
        for (size_t i = 0; i < v->width; i++)
            v->outer_phone[side][i] = i < cluster->n_candidates ? set->outer_phone[side][cluster->candidates[i]] : 0;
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
    const float *context = context_costs(set, demand, !side);
    float cheapest = INFINITY;
    size_t n_runs = 0;
    for (size_t i = 0; i < v->n_kept; i++) {
        const ssn_path path = {v->cluster->candidates[v->kept[i]], reach[v->kept[i]]};
        if (path.unit == demand) continue;
        cheapest = path.cost < cheapest ? path.cost : cheapest;
        insert(paths, SSN_BEAM, (ssn_path){path.unit, path.cost + context[v->outer_phone[!side][v->kept[i]]]});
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

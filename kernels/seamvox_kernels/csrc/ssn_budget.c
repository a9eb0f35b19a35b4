#include <string.h>

#include "internal/heat_bath.h"
#include "kernels.h"

enum { LEFT, RIGHT };
enum { LANES = 32 }; /* candidates measured side by side, so that the compiler can vectorise */

/* The two cheapest kept candidates for one demand. */
typedef struct {
    float cost[2];
    int32_t column[2]; /* -1: none */
} leaders;

/* One visit. Tables have a row for each demand and a column for each candidate. */
typedef struct {
    ssn_budget *set;
    const ssn_cluster *cluster;
    size_t width;
    double *move_costs;
    leaders *leaders;
    float *centre, *edge[2];     /* the candidates', as [block][dimension][lane] */
    float *through, *reach[2];   /* cheapest whole sentence; cheapest path up to here from each side */
    float *penalty, *edge_pitch[2], *distances, *exposed; /* one row each */
    int32_t *outer_phone[2];
    int32_t *column_of;          /* by unit; stale unless the unit is a candidate */
    int32_t *kept, *onward;      /* columns; each one's onward_cluster */
    ssn_path *runs;
    size_t n_kept;
} visit;

static size_t padded(size_t n) { return (n + LANES - 1) / LANES * LANES; }

static void *carve(void *scratch, size_t *used, size_t n_bytes) {
    *used += n_bytes;
    return scratch ? (char *)scratch + (*used - n_bytes) : NULL;
}

static size_t lay_out(visit *v, const ssn_budget *set, size_t n_demands, size_t n_candidates, void *scratch) {
    size_t used = 0;
    v->width = padded(n_candidates);
    const size_t row = v->width * sizeof(float);
    v->move_costs = carve(scratch, &used, (v->width + 2) * sizeof(double));
    v->leaders = carve(scratch, &used, n_demands * sizeof(leaders));
    v->centre = carve(scratch, &used, set->n_centre * row);
    v->through = carve(scratch, &used, n_demands * row);
    for (int side = LEFT; side <= RIGHT; side++) {
        v->edge[side] = carve(scratch, &used, set->n_edge * row);
        v->edge_pitch[side] = carve(scratch, &used, row);
        v->outer_phone[side] = carve(scratch, &used, v->width * sizeof(int32_t));
        v->reach[side] = carve(scratch, &used, n_demands * row);
    }
    v->penalty = carve(scratch, &used, row);
    v->exposed = carve(scratch, &used, row);
    v->distances = carve(scratch, &used, row);
    v->kept = carve(scratch, &used, v->width * sizeof(int32_t));
    v->onward = carve(scratch, &used, v->width * sizeof(int32_t));
    v->runs = carve(scratch, &used, v->width * sizeof(ssn_path));
    v->column_of = carve(scratch, &used, set->n_units * sizeof(int32_t));
    return used;
}

size_t ssn_budget_scratch_size(const ssn_budget *set, size_t n_demands, size_t n_candidates) {
    visit v;
    return lay_out(&v, set, n_demands, n_candidates, NULL);
}

static int32_t beside(int32_t unit, int side) { return side == LEFT ? unit - 1 : unit + 1; }
static int has_neighbour(const ssn_budget *set, int32_t unit, int side) { return set->follows[unit + side]; }

/* ---- What each candidate would cost each demand ---- */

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

#if defined(__x86_64__)
/* The same operations in the same order, on wider registers: the result is the same to the bit. */
__attribute__((target("avx2"), flatten)) static void fill_row_avx2(const visit *v, size_t row) { fill_row(v, row); }
#else
#define fill_row_avx2 fill_row
#endif

/* ---- Moves ---- */

static void offer(leaders *best, float cost, int32_t column) {
    if (cost >= best->cost[1]) return;
    const int place = cost >= best->cost[0];
    if (place == 0) best->cost[1] = best->cost[0], best->column[1] = best->column[0];
    best->cost[place] = cost, best->column[place] = column;
}

static void rank(const visit *v, size_t row) {
    leaders best = {{INFINITY, INFINITY}, {-1, -1}};
    for (size_t i = 0; i < v->n_kept; i++) offer(&best, v->through[row * v->width + (size_t)v->kept[i]], v->kept[i]);
    v->leaders[row] = best;
}

/* What keeping a candidate adds to the voice: it may begin a run, lengthen one or unite two. */
static int64_t bytes_of(const visit *v, int32_t column) {
    const ssn_budget *set = v->set;
    const int32_t unit = v->cluster->candidates[column];
    int n_runs = 1;
    for (int side = LEFT; side <= RIGHT; side++)
        n_runs -= has_neighbour(set, unit, side) && set->keep[beside(unit, side)];
    return set->n_bytes[unit] + (int64_t)n_runs * set->run_bytes;
}

static void add(visit *v, int32_t column) {
    v->set->spare_bytes -= bytes_of(v, column);
    v->set->keep[v->cluster->candidates[column]] = 1;
    v->kept[v->n_kept++] = column;
    for (size_t row = 0; row < v->cluster->n_demands; row++)
        offer(&v->leaders[row], v->through[row * v->width + (size_t)column], column);
}

static void drop(visit *v, int32_t column) {
    v->set->spare_bytes += bytes_of(v, column);
    v->set->keep[v->cluster->candidates[column]] = 0;
    size_t i = 0;
    while (v->kept[i] != column) i++;
    v->kept[i] = v->kept[--v->n_kept];
    for (size_t row = 0; row < v->cluster->n_demands; row++)
        if (v->leaders[row].column[0] == column || v->leaders[row].column[1] == column) rank(v, row);
}

static void try_without(visit *v, int32_t column, double price, double temperature) {
    if (v->n_kept == 1 || v->set->spare_bytes + bytes_of(v, column) < 0) return;
    double costs[2] = {0, -price * (double)bytes_of(v, column)};
    for (size_t row = 0; row < v->cluster->n_demands; row++)
        if (v->leaders[row].column[0] == column) costs[1] += v->leaders[row].cost[1] - v->leaders[row].cost[0];
    if (heat_bath(costs, 2, 0, temperature, v->cluster->draws[column])) drop(v, column);
}

/* Moves 0..n-1 put the newcomer in that column's place; move n only adds it; move n + 1 changes nothing. */
static void try_with(visit *v, int32_t column, double price, double temperature) {
    const size_t n = v->cluster->n_candidates;
    double *costs = v->move_costs;
    for (size_t move = 0; move <= n; move++) costs[move] = INFINITY;
    for (size_t i = 0; i < v->n_kept; i++) costs[v->kept[i]] = 0;

    double gain = 0;
    for (size_t row = 0; row < v->cluster->n_demands; row++) {
        const leaders *best = &v->leaders[row];
        const float cost = v->through[row * v->width + (size_t)column];
        if (cost < best->cost[0])
            gain += best->cost[0] - cost;
        else
            costs[best->column[0]] += (cost < best->cost[1] ? cost : best->cost[1]) - best->cost[0];
    }
    const int64_t n_bytes = bytes_of(v, column), spare = v->set->spare_bytes;
    for (size_t i = 0; i < v->n_kept; i++) {
        const int64_t growth = n_bytes - bytes_of(v, v->kept[i]);
        costs[v->kept[i]] += growth <= spare ? price * (double)growth - gain : INFINITY;
    }
    if (n_bytes <= spare) costs[n] = price * (double)n_bytes - gain;
    costs[n + 1] = 0;

    const size_t move = heat_bath(costs, n + 2, n + 1, temperature, v->cluster->draws[column]);
    if (move <= n) add(v, column);
    if (move < n) drop(v, (int32_t)move);
}

/* ---- Paths for the neighbouring clusters ---- */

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

void ssn_budget_visit(ssn_budget *set, const ssn_cluster *cluster, double price, double temperature, void *scratch) {
    visit v = {.set = set, .cluster = cluster};
    lay_out(&v, set, cluster->n_demands, cluster->n_candidates, scratch);
    pack(&v, set->penalty, 1, v.penalty);
    pack(&v, set->centre, set->n_centre, v.centre);
    for (int side = LEFT; side <= RIGHT; side++) {
        pack(&v, set->edge[side], set->n_edge, v.edge[side]);
        pack(&v, set->edge_pitch[side], 1, v.edge_pitch[side]);
        for (size_t i = 0; i < v.width; i++)
            v.outer_phone[side][i] = i < cluster->n_candidates ? set->outer_phone[side][cluster->candidates[i]] : 0;
    }
    const int32_t n_candidates = (int32_t)cluster->n_candidates;
    for (int32_t column = 0; column < n_candidates; column++) {
        v.column_of[cluster->candidates[column]] = column;
        if (set->keep[cluster->candidates[column]]) v.kept[v.n_kept++] = column;
    }
    void (*fill)(const visit *, size_t) = strcmp(kernels_instruction_set(), "avx2") ? fill_row : fill_row_avx2;
    for (size_t row = 0; row < cluster->n_demands; row++) {
        fill(&v, row);
        rank(&v, row);
    }
    for (int32_t column = 0; cluster->draws && column < n_candidates; column++)
        (set->keep[cluster->candidates[column]] ? try_without : try_with)(&v, column, price, temperature);
    for (int side = LEFT; side <= RIGHT; side++) {
        for (size_t i = 0; i < v.n_kept; i++) v.onward[i] = onward_cluster(set, cluster->candidates[v.kept[i]], side);
        for (size_t row = 0; row < cluster->n_demands; row++) renew_paths(&v, row, side);
    }
}

#include "building/internal/heat_bath.h"
#include "building/internal/ssn_visit.h"
#include "building/ssn_budget.h"

static void *carve(void *scratch, size_t *used, size_t n_bytes) {
    *used += n_bytes;
    return scratch ? (char *)scratch + (*used - n_bytes) : NULL;
}

static size_t lay_out(visit *v, const ssn_budget *set, size_t n_demands, size_t n_candidates, void *scratch) {
    size_t used = 0;
    v->width = n_candidates;
    const size_t row = v->width * sizeof(float);
    v->move_costs = carve(scratch, &used, (v->width + 2) * sizeof(double));
    v->leaders = carve(scratch, &used, n_demands * sizeof(leaders));
    v->blocks = carve(scratch, &used, (v->width / BLOCK + 1) * sizeof(block));
    v->centres = carve(scratch, &used, v->width * 2 * FEATURE_WIDTH);
    v->through = carve(scratch, &used, n_demands * row);
    for (int side = LEFT; side <= RIGHT; side++) {
        v->edges[side] = carve(scratch, &used, (v->width / EDGE_LIST + 1) * sizeof(edge_list));
        v->reach[side] = carve(scratch, &used, n_demands * row);
    }
    v->kept = carve(scratch, &used, v->width * sizeof(int32_t));
    v->onward = carve(scratch, &used, v->width * sizeof(int32_t));
    v->runs = carve(scratch, &used, v->width * sizeof(ssn_path));
    v->column_of = carve(scratch, &used, set->voice->n_units * sizeof(int32_t));
    return used;
}

size_t ssn_budget_scratch_size(const ssn_budget *set, size_t n_demands, size_t n_candidates) {
    visit v;
    return lay_out(&v, set, n_demands, n_candidates, NULL);
}

static void offer(leaders *best, float cost, int32_t column) {
    if (cost >= best->cost[1]) return;
    const int place = cost >= best->cost[0];
    if (place == 0) {
        best->cost[1] = best->cost[0];
        best->column[1] = best->column[0];
    }
    best->cost[place] = cost;
    best->column[place] = column;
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

void ssn_budget_visit(ssn_budget *set, const ssn_cluster *cluster, double price, double temperature, void *scratch) {
    const engine_tuning *t = set->tuning;
    visit v = {.set = set,
               .cluster = cluster,
               .target_weight = term_weight(t->target_weight, powf(USUAL_NORM, t->target_norm), t->target_norm),
               .join_weight = term_weight(1 - t->target_weight, powf(USUAL_NORM, t->join_norm), t->join_norm)};
    if (set->term_weights[0]) {
        v.target_weight = set->term_weights[0];
        v.join_weight = set->term_weights[1];
    }
    lay_out(&v, set, cluster->n_demands, cluster->n_candidates, scratch);
    const int32_t n_candidates = (int32_t)cluster->n_candidates;
    for (int32_t column = 0; column < n_candidates; column++) {
        v.column_of[cluster->candidates[column]] = column;
        if (set->keep[cluster->candidates[column]]) v.kept[v.n_kept++] = column;
    }
    ssn_fill_tables(&v);
    for (size_t row = 0; row < cluster->n_demands; row++) rank(&v, row);
    for (int32_t column = 0; cluster->draws && column < n_candidates; column++)
        (set->keep[cluster->candidates[column]] ? try_without : try_with)(&v, column, price, temperature);
    ssn_renew_paths(&v);
}

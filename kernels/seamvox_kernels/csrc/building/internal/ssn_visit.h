/* ssn_visit.h: the tables of one visit to a cluster. ssn_paths.c fills them, and ssn_budget.c makes the moves. */
#pragma once
#include "building/ssn_budget.h"
#include "engine/internal/costs.h"

enum { LEFT, RIGHT };
enum { EDGE_LIST = ENGINE_MAX_CANDIDATES };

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
    block *blocks;               /* the candidates, as the engine's costs take them */
    edge_list *edges[2];
    int8_t *centres;
    float *through, *reach[2];   /* cheapest whole sentence; cheapest path up to here from each side */
    float target_weight, join_weight;
    int32_t *column_of;          /* by unit; stale unless the unit is a candidate */
    int32_t *kept, *onward;      /* columns; each one's onward_cluster */
    ssn_path *runs;
    size_t n_kept;
} visit;

static inline int32_t beside(int32_t unit, int side) { return side == LEFT ? unit - 1 : unit + 1; }
static inline int has_neighbour(const ssn_budget *set, int32_t unit, int side) { return set->follows[unit + side]; }

/* What every demand's sentence would cost through every candidate. */
void ssn_fill_tables(const visit *v);

/* Leave the cheapest paths through the kept candidates for the neighbouring clusters. */
void ssn_renew_paths(const visit *v);

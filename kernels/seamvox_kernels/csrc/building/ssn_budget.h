/* ssn_budget.h: anneal a set of several units a cluster, at a price per byte.
 *
 * Every unit of the corpus is also a demand: a diphone that some sentence needs. The cost of a set is
 *     the cheapest way to say the corpus with it (target + join costs, as in selection) + price * bytes
 * where no unit may meet its own demand except as a last resort, since no new sentence is in the corpus.
 *     target = |wanted - centre| ^ target_power + penalty
 *     join   = (cut + both units' context costs + |spectral gap| + |pitch gap|) ^ join_power, or 0 for neighbours
 *
 * Each demand remembers the cheapest paths that reach it from either side. From its neighbours' paths, a
 * visit to a cluster knows what every sentence would cost through every candidate. It then draws, by heat bath,
 * whether each kept candidate stays, and whether each other one stays out, comes in or replaces a kept one.
 * Offline: the arrays come from seamvox_tools.ssn and are not checked.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum {
    SSN_BEAM = 4,  /* cheapest paths, which may be joined to any unit */
    SSN_PATHS = 24 /* those, then the cheapest that can go on in their own recording */
};

typedef struct {
    int32_t unit; /* -1: none */
    float cost;   /* above the cheapest path's */
} ssn_path;

typedef struct {
    size_t n_units, n_centre, n_edge, n_phones;
    float target_power, join_power;
    const float *wanted, *centre; /* n_units x n_centre: what a demand asks for, what a unit offers */
    const float *edge[2];         /* n_units x n_edge: left, right */
    const float *edge_pitch[2];
    const int32_t *outer_phone[2];
    const float *context_cost[2]; /* [the demand's outer phone][the unit's] */
    const float *penalty;         /* for each use of a unit */
    const float *cut_cost;        /* for any join at a demand's left edge */
    const uint8_t *follows;       /* n_units + 1, first and last 0: unit i follows unit i - 1 in a recording */
    const int32_t *cluster, *n_bytes;
    int32_t run_bytes;

    uint8_t *keep;
    ssn_path *paths[2]; /* n_units x SSN_PATHS: up to a demand from the left, from the right; start as none */
    float *step_cost;   /* what each demand adds to the cheapest path */
    int64_t spare_bytes; /* no move takes this below 0; kept up to date */
} ssn_budget;

typedef struct {
    const int32_t *demands;    /* every unit of the cluster */
    const int32_t *candidates; /* all its kept units (at least one), and others to try, in the order of trying */
    const double *draws;       /* one a candidate, in [0, 1); NULL: move nothing, only renew the paths */
    size_t n_demands, n_candidates;
} ssn_cluster;

/* Bytes of scratch that a visit needs, aligned as for a double. */
size_t ssn_budget_scratch_size(const ssn_budget *set, size_t n_demands, size_t n_candidates);

/* The cluster keeps at least one unit. */
void ssn_budget_visit(ssn_budget *set, const ssn_cluster *cluster, double price, double temperature, void *scratch);

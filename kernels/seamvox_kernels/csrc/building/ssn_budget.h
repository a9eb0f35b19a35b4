/* ssn_budget.h: anneal a set of several units a cluster, at a price per byte.
 *
 * A demand is a diphone that some sentence needs. The cost of a set is
 *     the cheapest way to say the sentences with it (by the engine's own target and join costs) + price * bytes
 * The rows are the units, and then further demands. A unit is a demand too, where its sentence is known. It may not
 * meet its own demand except as a last resort, since no new sentence is in the corpus.
 *
 * Each demand remembers the cheapest paths that reach it from either side. From its neighbours' paths, a
 * visit to a cluster knows what every sentence would cost through every candidate. It then draws, by heat bath,
 * whether each kept candidate stays, and whether each other one stays out, comes in or replaces a kept one.
 * Offline: the arrays come from seamvox_tools.ssn and are not checked.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "engine/engine.h"

enum {
    SSN_BEAM = 4,  /* cheapest paths, which may be joined to any unit */
    SSN_PATHS = 24 /* those, then the cheapest that can go on in their own recording */
};

typedef struct {
    int32_t unit; /* -1: none */
    float cost;   /* above the cheapest path's */
} ssn_path;

typedef struct {
    const voice *voice; /* its units, in the order recorded, with its weights and tables of phones */
    const engine_tuning *tuning;
    float term_weights[2];        /* of targets and of joins; zeros ask for those that selection starts with */
    const diphone_target *wanted; /* one a row */
    const uint8_t *follows;       /* one more than the rows, first and last 0: row i goes on from row i - 1 */
    const int32_t *cluster, *n_bytes;
    int32_t run_bytes;

    uint8_t *keep;
    ssn_path *paths[2]; /* rows x SSN_PATHS: up to a demand from the left, from the right; start as none */
    float *step_cost;   /* what each demand adds to the cheapest path */
    int64_t spare_bytes; /* no move takes this below 0; kept up to date */
} ssn_budget;

typedef struct {
    const int32_t *demands;    /* all of the cluster's */
    const int32_t *candidates; /* all its kept units (at least one), and others to try, in the order of trying */
    const double *draws;       /* one a candidate, in [0, 1); NULL: move nothing, only renew the paths */
    size_t n_demands, n_candidates;
} ssn_cluster;

/* Bytes of scratch that a visit needs, aligned as for a double. */
size_t ssn_budget_scratch_size(const ssn_budget *set, size_t n_demands, size_t n_candidates);

/* The cluster keeps at least one unit. */
void ssn_budget_visit(ssn_budget *set, const ssn_cluster *cluster, double price, double temperature, void *scratch);

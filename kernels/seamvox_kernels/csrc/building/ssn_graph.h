/* ssn_graph.h: pick one unit from each cluster of a speech segment network (Iwahashi and Sagisaka).
 *
 * The cost f of a choice is the sum of the chosen units' own weights and of the edges between them.
 * A visit to a cluster draws its unit y again, with probability
 *     exp(-f(y) / T) / sum over the cluster's units i of exp(-f(i) / T)
 * which is heat-bath annealing, and at T = 0 iterative improvement.
 * Offline: the arrays come from seamvox_tools.ssn and are not checked.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

typedef struct {
    const int32_t *first_unit; /* cluster c holds units first_unit[c] .. first_unit[c + 1] */
    const int32_t *first_edge; /* likewise the edges of a unit; each edge is listed at both its ends */
    const int32_t *edge_to;    /* never a unit of the same cluster */
    const float *edge_weight;
    int32_t *chosen; /* by cluster */
    double *field;   /* by unit: its own weight plus its edges to chosen units; kept up to date */
} ssn_graph;

/* Visit clusters[0..n_visits) in order, each with one draw in [0, 1). Returns how many changed their unit. */
size_t ssn_graph_visit(ssn_graph *graph, const int32_t *clusters, const double *draws, size_t n_visits,
                       double temperature);

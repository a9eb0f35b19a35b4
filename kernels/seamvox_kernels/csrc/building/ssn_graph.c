#include "building/internal/heat_bath.h"
#include "building/ssn_graph.h"

static void spread(ssn_graph *graph, int32_t unit, double sign) {
    for (int32_t edge = graph->first_edge[unit]; edge < graph->first_edge[unit + 1]; edge++)
        graph->field[graph->edge_to[edge]] += sign * graph->edge_weight[edge];
}

size_t ssn_graph_visit(ssn_graph *graph, const int32_t *clusters, const double *draws, size_t n_visits,
                       double temperature) {
    size_t n_changed = 0;
    for (size_t visit = 0; visit < n_visits; visit++) {
        const int32_t cluster = clusters[visit], first = graph->first_unit[cluster], old = graph->chosen[cluster];
        const size_t n_units = (size_t)(graph->first_unit[cluster + 1] - first);
        const int32_t drawn =
            first + (int32_t)heat_bath(graph->field + first, n_units, (size_t)(old - first), temperature, draws[visit]);
        if (drawn == old) continue;
        spread(graph, old, -1);
        spread(graph, drawn, 1);
        graph->chosen[cluster] = drawn;
        n_changed++;
    }
    return n_changed;
}

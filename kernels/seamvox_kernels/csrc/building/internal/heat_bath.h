/* heat_bath.h: draw one of n states with probability proportional to exp(-cost / temperature). */
#pragma once
#include <math.h>
#include <stddef.h>

/* draw is uniform in [0, 1). At temperature 0 the cheapest state wins, and `present` wins a tie. */
static inline size_t heat_bath(const double *costs, size_t n, size_t present, double temperature, double draw) {
    size_t best = present;
    for (size_t i = 0; i < n; i++)
        if (costs[i] < costs[best] - 1e-9 * fabs(costs[best])) best = i;
    if (temperature <= 0) return best;

    const double reach = costs[best] + 16 * temperature; /* dearer states are too rare to be worth an exp() */
    double total = 0;
    for (size_t i = 0; i < n; i++)
        if (costs[i] < reach) total += exp((costs[best] - costs[i]) / temperature);
    double left = draw * total;
    for (size_t i = 0; i < n; i++)
        if (costs[i] < reach && (left -= exp((costs[best] - costs[i]) / temperature)) < 0) return i;
    return best;
}

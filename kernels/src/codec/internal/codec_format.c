#include "codec/codec.h"
#include "codec/internal/codec_format.h"

#include <math.h>

codec_tables codec;

const uint16_t band_edges[N_BANDS + 1] = {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 184, 208, 232, 256};

/* The counts of the symbols 0, +-1, +-2 ... +-range, fitted to synthetic read English at 20 to 40 kbit/s. */
typedef struct {
    int range;
    uint16_t counts[MAX_RANGE + 1];
} distribution;

static const distribution level_counts = {21, {124, 90, 50, 23, 10, 4, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}};
static const distribution value_counts[N_VALUE_TABLES] = {
    {2, {452, 29, 1}},
    {2, {392, 58, 2}},
    {3, {322, 84, 10, 1}},
    {4, {258, 95, 26, 5, 1}},
    {6, {202, 91, 41, 16, 5, 1, 1}},
    {8, {182, 75, 41, 24, 13, 7, 3, 1, 1}},
    {11, {156, 64, 38, 26, 18, 12, 8, 5, 3, 2, 1, 1}},
};

static void build_symbols(symbol_table *table, const distribution *given) {
    int range = table->range = given->range, n_seen[2 * MAX_RANGE + 1] = {0};
    for (int symbol = -range, dealt = 0; symbol <= range; symbol++) {
        for (int k = 0; k < given->counts[symbol < 0 ? -symbol : symbol]; k++)
            table->from[323 * dealt++ % N_STATES].symbol = (int8_t)symbol;
        table->first[symbol + range + 1] = (uint16_t)dealt;
    }
    for (int state = 0; state < N_STATES; state++) {
        transition *out = &table->from[state];
        int index = out->symbol + range, rank = n_seen[index]++;
        int next = table->first[index + 1] - table->first[index] + rank;
        table->states[table->first[index] + rank] = (uint16_t)state;
        for (out->n_bits = 0; next < N_STATES; next *= 2) out->n_bits++;
        out->next_base = (uint16_t)(next - N_STATES);
    }
}

void codec_build_tables(void) {
    build_symbols(&codec.levels, &level_counts);
    for (int i = 0; i < N_VALUE_TABLES; i++) build_symbols(&codec.values[i], &value_counts[i]);
    for (int i = 0; i < N_GAINS + N_LEVELS; i++) codec.steps[i] = (float)exp2(i / 4.0 - 26);
    uint32_t random = 1;
    for (int i = 0; i < N_STATES + CODEC_HOP; i++) {
        random = 1664525u * random + 1013904223u;
        codec.signs[i] = random >> 31 ? -1 : 1;
    }
    for (int i = 0; i < 2 * CODEC_HOP; i++) codec.window[i] = (float)sin(PI * (i + 0.5) / (2 * CODEC_HOP));
    for (int i = 0; i < CODEC_HOP / 2; i++) {
        double angle = -PI * (i + 0.125) / CODEC_HOP, scale = pow(2.0 / CODEC_HOP, 0.25);
        codec.turn_cos[i] = (float)(scale * cos(angle));
        codec.turn_sin[i] = (float)(scale * sin(angle));
    }
}

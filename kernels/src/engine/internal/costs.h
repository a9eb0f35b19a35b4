/* costs.h: what it costs to use a unit, and to join two (Nishizawa and Kawai, equations 3 to 6).
 *
 * Selection and the builder's choice of units (SSN) both use these. They are inline so that each caller's vector copy
 * has its own.
 *
 * Scaling a unit up by c cents raises its pitch and shortens it. Both sub-costs are quadratic in c, and so is the
 * harm, so the best c has a closed form and no scaled copies are needed.
 */
#pragma once
#include <string.h>

#include "dsp/vector.h"
#include "engine/internal/common.h"

enum { BLOCK = 64 };

/* These count double, since they tell a listener where words part, as in "a name" and "an aim". */
enum { WORD_SHAPE = POSITION_STARTS_WORD | POSITION_ENDS_WORD | POSITION_CODA };

/* The differences at which a sub-cost reaches its weight. */
static const float F0_UNIT_CENTS = 300, DURATION_UNIT_CENTS = 1000, HARM_UNIT_CENTS = 100, F0_GAP_UNIT_CENTS = 300;
/* A unit at any pitch can be bent to a question's rise or an emphasis, but one that has no pitch cannot. */
static const float HELD_VOICING_COST = 16;
static const float CLOSABLE_SLOPE = 0.4f, VOICING_MISMATCH = 0.7f;
/* The norm of either kind of cost along a path, until some of the path is known. */
static const float USUAL_NORM = 0.4f;

static inline bool is_sonorant(int kind) {
    return kind == CLASS_VOWEL || kind == CLASS_APPROXIMANT || kind == CLASS_NASAL;
}

/* 1200 log2(x) within 0.2% of an octave, from the bits of the float. */
static inline float rough_cents(float x) {
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(int)(bits & 0x7fffff) / 0x800000;
    return 1200.0f * ((float)(int)(bits >> 23) - 127 + fraction * (1.3466f - 0.3466f * fraction));
}

static inline int count_bits(int byte) {
    byte -= byte >> 1 & 0x55;
    byte = (byte & 0x33) + (byte >> 2 & 0x33);
    return (byte + (byte >> 4)) & 15;
}

/* Up to BLOCK candidates side by side, so that they are assessed a vector at a time. */
typedef struct {
    uint32_t unit[2][BLOCK];
    int32_t length[2][BLOCK], pitch_cents[2][BLOCK], stress[2][BLOCK], position[2][BLOCK], penalty[2][BLOCK];
    int32_t edge_cents[2][BLOCK];
    float environment[2][BLOCK], centre_distance[BLOCK];

    float f0_cost[BLOCK], duration_cost[BLOCK], centre_cost[BLOCK], harm_cost[BLOCK], target_cost[BLOCK];
    float scale_cents[BLOCK], scale_share[BLOCK], moved_cents[BLOCK];
    float score[BLOCK]; /* by which they are shortlisted */
} block;

static inline void place_side(block *b, int i, const voice *v, uint32_t index, int side) {
    const voice_unit *unit = &v->units[index];
    b->unit[side][i] = index;
    b->length[side][i] = unit->length[side];
    b->pitch_cents[side][i] = unit->pitch_cents[side];
    b->edge_cents[side][i] = unit->edge_cents[side];
    b->stress[side][i] = unit->stress[side];
    b->position[side][i] = unit->position[side];
    b->penalty[side][i] = unit->penalty;
}

/* What a join at one end of a unit would expose, if the phone beyond it is not the one that the target has there. */
static inline float cost_environment(const voice *v, const diphone_target *target, uint32_t unit, int side) {
    if (v->phone_class[target->phone[side]] == CLASS_SILENCE) return 0;
    const size_t row = (size_t)(1 - side) * v->n_phones + target->outer_phone[side];
    return v->weights->environment * v->phone_distance[row * v->n_phones + v->units[unit].outer_phone[side]];
}

/* Fills in the costs of the block's first n candidates, whose sides and centre_distance are in place. */
static inline void cost_targets(const voice *v, const engine_tuning *chosen, bool natural, const diphone_target *wanted,
                                block *restrict b, int n) {
    const engine_tuning tuning = *chosen, *t = &tuning;
    const voice_weights weights = *v->weights, *w = &weights;
    const diphone_target copy = *wanted, *target = &copy;
    const float shifted_share = natural;
    const float position_weight = t->position_weight * w->position, penalty_weight = t->penalty_weight * w->penalty;
    float stressed_cost[2], unstressed_cost[2], voicing_cost[2], given_voicing_cost[2];
    float full_pitch_weight[2], length_weight[2];
    for (int side = 0; side < 2; side++) {
        const int kind = v->phone_class[target->phone[side]];
        const int stress = kind == CLASS_VOWEL ? target->stress[side] : STRESS_UNKNOWN;
        stressed_cost[side] = !stress ? w->stress : 0;
        unstressed_cost[side] = stress && stress != STRESS_UNKNOWN ? w->stress : 0;
        voicing_cost[side] = is_sonorant(kind) ? w->voicing * w->pitch[kind] : 0;
        if (target->holds_melody[side] && is_sonorant(kind)) voicing_cost[side] = HELD_VOICING_COST * w->pitch[kind];
        given_voicing_cost[side] = target->has_contour[side] && is_sonorant(kind) ? w->given_voicing : 0;
        full_pitch_weight[side] = t->f0_weight * w->pitch[kind] / (2 * F0_UNIT_CENTS * F0_UNIT_CENTS);
        length_weight[side] =
            target->phone[side] ? t->duration_weight * w->duration / (2 * DURATION_UNIT_CENTS * DURATION_UNIT_CENTS) : 0;
    }
    for (int i = 0; i < n; i++) {
        float pitch_error[2], pitch_weight[2], length_error[2];
        float pull = 0, pitch_pull = 0, pitch_stiffness = 0,
              stiffness = t->harm_weight / (HARM_UNIT_CENTS * HARM_UNIT_CENTS) + 1e-12f;
        float mismatch = b->centre_distance[i] * w->centre, penalty = 0;
        for (int side = 0; side < 2; side++) {
            const int cents = b->pitch_cents[side][i], stress = b->stress[side][i], position = b->position[side][i];
            pitch_error[side] = target->pitch_cents[side] - (float)cents;
            pitch_weight[side] = cents ? full_pitch_weight[side] : 0;
            mismatch += cents ? 0 : voicing_cost[side];
            mismatch += b->edge_cents[side][i] ? 0 : given_voicing_cost[side];
            length_error[side] = rough_cents((float)b->length[side][i]) - target->length_cents[side];
            pull += pitch_weight[side] * pitch_error[side] + length_weight[side] * length_error[side];
            pitch_pull += pitch_weight[side] * pitch_error[side];
            pitch_stiffness += pitch_weight[side];
            stiffness += pitch_weight[side] + length_weight[side];
            mismatch += !stress ? unstressed_cost[side] : stress == STRESS_UNKNOWN ? 0 : stressed_cost[side];
            const int known = target->position[side] & position & POSITION_KNOWN;
            const int differences = (target->position[side] ^ position) & ~POSITION_QUESTION & -known;
            mismatch += position_weight * (float)(count_bits(differences) + count_bits(differences & WORD_SHAPE));
            penalty += (float)b->penalty[side][i] / 32;
        }
        const float scale_cents = clamp(pull / stiffness, -t->scaling_cents, t->scaling_cents);
        const float shifted_cents = at_most(w->melody_pull, 1) * t->shift_guide * pitch_pull / (pitch_stiffness + 1e-12f);
        float f0_cost = 0, duration_cost = 0;
        for (int side = 0; side < 2; side++) {
            const float pitch = pitch_error[side] - scale_cents, length = length_error[side] - scale_cents;
            f0_cost += pitch_weight[side] * pitch * pitch;
            duration_cost += length_weight[side] * length * length;
        }
        b->scale_cents[i] = scale_cents;
        b->scale_share[i] = pitch_stiffness / stiffness;
        b->moved_cents[i] = shifted_share * shifted_cents + (1 - shifted_share) * scale_cents;
        b->f0_cost[i] = f0_cost;
        b->duration_cost[i] = duration_cost;
        b->centre_cost[i] = t->centre_weight * mismatch;
        b->harm_cost[i] = t->harm_weight * scale_cents * scale_cents / (HARM_UNIT_CENTS * HARM_UNIT_CENTS);
        b->target_cost[i] = f0_cost + duration_cost + b->centre_cost[i] + b->harm_cost[i] + penalty_weight * penalty;
    }
}

/* One end of each of a column's candidates, side by side. */
typedef struct {
    int8_t spectrum[ENGINE_MAX_CANDIDATES][FEATURE_WIDTH];
    float cents[ENGINE_MAX_CANDIDATES], voiced[ENGINE_MAX_CANDIDATES], environment[ENGINE_MAX_CANDIDATES];
    uint32_t link[ENGINE_MAX_CANDIDATES]; /* two ends with the same link were neighbours */
} edge_list;

static inline void place_edge(edge_list *edges, int i, const voice *v, uint32_t index, int side, float moved_cents,
                              float environment) {
    const voice_unit *unit = &v->units[index];
    memcpy(edges->spectrum[i], v->edges + ((size_t)index * 2 + (size_t)side) * FEATURE_WIDTH, FEATURE_WIDTH);
    edges->voiced[i] = unit->edge_cents[side] != 0;
    edges->cents[i] = unit->edge_cents[side] + moved_cents;
    edges->environment[i] = environment;
    edges->link[i] = side ? unit->next : index;
}

typedef struct {
    float environment[ENGINE_MAX_CANDIDATES], spectral_gap[ENGINE_MAX_CANDIDATES], f0_gap[ENGINE_MAX_CANDIDATES];
} join_costs;

/* The three weighted sub-costs of joining each of n ends to one start, in the middle of `phone`. All are 0
 * between neighbours. Starts and ends may change places. */
static inline void cost_joins(const voice *v, const engine_tuning *t, int phone, const edge_list *ends, int n,
                              const edge_list *starts, int start, join_costs *restrict costs) {
    const float weight = v->weights->join[v->phone_class[phone]];
    float distances[ENGINE_MAX_CANDIDATES];
    vector_distances(starts->spectrum[start], (const int8_t *)ends->spectrum, FEATURE_WIDTH, (size_t)n, distances);
    const float environment_weight = t->environment_weight, fixed = weight * t->join_floor + starts->environment[start];
    const float spectral_weight = weight * t->spectral_gap_weight * v->weights->spectral_gap,
                f0_weight = weight * t->f0_gap_weight * v->weights->f0_gap;
    const float cents = starts->cents[start], voiced = starts->voiced[start], closable = t->closable_cents;
    const uint32_t link = starts->link[start];
    for (int i = 0; i < n; i++) {
        const float apart = ends->link[i] != link ? 1.0f : 0.0f;
        /* A gap that a pitch shift can close costs less, cent for cent, than what is left over. */
        const float gap = fabsf(ends->cents[i] - cents), excess = 0.5f * (gap - closable + fabsf(gap - closable));
        const float pitch = (CLOSABLE_SLOPE * gap + (1 - CLOSABLE_SLOPE) * excess) * (1 / F0_GAP_UNIT_CENTS);
        costs->environment[i] = apart * environment_weight * (fixed + ends->environment[i]);
        costs->spectral_gap[i] = apart * spectral_weight * sqrtf(distances[i]);
        costs->f0_gap[i] =
            apart * f0_weight * (ends->voiced[i] * voiced * pitch + VOICING_MISMATCH * fabsf(ends->voiced[i] - voiced));
    }
}

static inline void raise_all(float *costs, int n, float power) {
    if (power == 1) return;
    if (power == 2)
        for (int i = 0; i < n; i++) costs[i] *= costs[i];
    else if (power == 1.5f)
        for (int i = 0; i < n; i++) costs[i] *= sqrtf(costs[i]);
    else
        for (int i = 0; i < n; i++) costs[i] = powf(costs[i], power);
}

/* The same joins as terms of equation 1. */
static inline void join_terms(const voice *v, const engine_tuning *t, int phone, const edge_list *ends, int n,
                              const edge_list *starts, int start, float *restrict terms) {
    join_costs costs;
    cost_joins(v, t, phone, ends, n, starts, start, &costs);
    for (int i = 0; i < n; i++) terms[i] = costs.environment[i] + costs.spectral_gap[i] + costs.f0_gap[i];
    raise_all(terms, n, t->join_norm);
}

/* Equation 1 is a weighted sum of two p-norms, which does not add up along a path. Its gradient does: a term C^p
 * counts w / (p norm^(p-1)). `mean_term` is the norm to the power p. */
static inline float term_weight(float weight, float mean_term, float power) {
    return power == 1 ? weight : weight / (power * powf(mean_term + 1e-3f, (power - 1) / power));
}

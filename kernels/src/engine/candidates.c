/* The best few units for one diphone, by target cost (Nishizawa and Kawai, equation 3).
 *
 * Scaling a unit up by c cents raises its pitch and shortens it. Both sub-costs are quadratic in c, and so is the
 * harm, so the best c has a closed form and no scaled copies are needed.
 */
#include <string.h>

#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"
#include "engine/internal/engine_state.h"

enum {
    FEW_UNITS = 3,     /* a diphone with fewer also tries half-phones */
    N_NEAR_PHONES = 4, /* contexts that those halves may come from */
    N_HALVES = 2,      /* kept for each side */
    BLOCK = 64,
};

/* These count double, since they tell a listener where words part, as in "a name" and "an aim". */
enum { WORD_SHAPE = POSITION_STARTS_WORD | POSITION_ENDS_WORD | POSITION_CODA };

/* The differences at which each sub-cost reaches 1. */
static const float F0_UNIT_CENTS = 300, DURATION_UNIT_CENTS = 1000, HARM_UNIT_CENTS = 100, CENTRE_UNIT = 2400;
static const float STRESS_MISMATCH = 0.3f, HALF_PHONE_COST = 0.35f, NEIGHBOUR_BONUS = 0.15f;
/* A unit at any pitch can be bent to a question's rise or an emphasis, but one that has no pitch cannot. */
static const float HELD_VOICING_FACTOR = 16;
/* A wrong pitch matters where there is one to hear. */
static const float PITCH_WEIGHT[N_CLASSES] = {0, 1, 0.7f, 0.8f, 0.2f, 0.05f, 0.1f, 0.05f};

typedef struct {
    int8_t centre[2][FEATURE_WIDTH];
    float pitch_cents[2], pitch_weight[2], length_cents[2], length_weight[2];
    const float *outer_distance[2]; /* from the wanted outer phone to every other */
    uint8_t stress[2], position[2];
    bool is_vowel[2], holds_melody[2];
} diphone_target;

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

static diphone_target describe(engine *e, int64_t slot) {
    const voice *v = e->voice;
    const size_t n = v->n_phones;
    diphone_target target;
    for (int side = 0; side < 2; side++) {
        const phone_slot *phone = slot_at(e, slot + side);
        const int half = 1 - side, kind = v->phone_class[phone->request.phone];
        memcpy(target.centre[side], phone->centre[half], FEATURE_WIDTH);
        target.pitch_cents[side] = phone->pitch_cents[half];
        target.pitch_weight[side] = PITCH_WEIGHT[kind];
        target.length_cents[side] = rough_cents(clamp((float)phone->length[half], 80, 4000));
        target.length_weight[side] = kind != CLASS_SILENCE;
        target.stress[side] = phone->request.stress;
        target.position[side] = phone->position;
        target.is_vowel[side] = kind == CLASS_VOWEL;
        target.holds_melody[side] = phone->holds_melody;
        const int outer = kind == CLASS_SILENCE ? 0 : phone_at(e, side ? slot + 2 : slot - 1);
        target.outer_distance[side] = v->phone_distance + ((size_t)half * n + (size_t)outer) * n;
    }
    return target;
}

/* Up to BLOCK candidates side by side, so that they are assessed a vector at a time. */
typedef struct {
    uint32_t unit[2][BLOCK];
    int32_t length[2][BLOCK], pitch_cents[2][BLOCK], stress[2][BLOCK], position[2][BLOCK], penalty[2][BLOCK];
    float environment[2][BLOCK], centre_distance[BLOCK];

    float f0_cost[BLOCK], duration_cost[BLOCK], centre_cost[BLOCK], harm_cost[BLOCK], target_cost[BLOCK];
    float scale_cents[BLOCK], scale_share[BLOCK], moved_cents[BLOCK];
    float score[BLOCK]; /* by which they are shortlisted */
} block;

static inline void place_side(block *b, int i, const voice *v, const diphone_target *target, uint32_t index, int side) {
    const voice_unit *unit = &v->units[index];
    b->unit[side][i] = index;
    b->length[side][i] = unit->length[side];
    b->pitch_cents[side][i] = unit->pitch_cents[side];
    b->stress[side][i] = unit->stress[side];
    b->position[side][i] = unit->position[side];
    b->penalty[side][i] = unit->penalty;
    b->environment[side][i] = target->length_weight[side] * target->outer_distance[side][unit->outer_phone[side]];
}

static void assess(const engine *e, const diphone_target *wanted, block *restrict b, int n) {
    const engine_tuning tuning = e->tuning, *t = &tuning;
    const diphone_target copy = *wanted, *target = &copy;
    const float shifted_share = e->natural;
    float stressed_cost[2], unstressed_cost[2], voicing_cost[2], full_pitch_weight[2], length_weight[2];
    for (int side = 0; side < 2; side++) {
        const int stress = target->is_vowel[side] ? target->stress[side] : STRESS_UNKNOWN;
        stressed_cost[side] = !stress ? STRESS_MISMATCH : 0;
        unstressed_cost[side] = stress && stress != STRESS_UNKNOWN ? STRESS_MISMATCH : 0;
        voicing_cost[side] = target->pitch_weight[side] > 0.5f ? target->pitch_weight[side] : 0;
        if (target->holds_melody[side]) voicing_cost[side] *= HELD_VOICING_FACTOR;
        full_pitch_weight[side] = t->f0_weight * target->pitch_weight[side] / (2 * F0_UNIT_CENTS * F0_UNIT_CENTS);
        length_weight[side] =
            t->duration_weight * target->length_weight[side] / (2 * DURATION_UNIT_CENTS * DURATION_UNIT_CENTS);
    }
    for (int i = 0; i < n; i++) {
        float pitch_error[2], pitch_weight[2], length_error[2];
        float pull = 0, pitch_pull = 0, pitch_stiffness = 0,
              stiffness = t->harm_weight / (HARM_UNIT_CENTS * HARM_UNIT_CENTS) + 1e-12f;
        float mismatch = b->centre_distance[i] / CENTRE_UNIT, penalty = 0;
        for (int side = 0; side < 2; side++) {
            const int cents = b->pitch_cents[side][i], stress = b->stress[side][i], position = b->position[side][i];
            pitch_error[side] = target->pitch_cents[side] - (float)cents;
            pitch_weight[side] = cents ? full_pitch_weight[side] : 0;
            mismatch += cents ? 0 : voicing_cost[side];
            length_error[side] = rough_cents((float)b->length[side][i]) - target->length_cents[side];
            pull += pitch_weight[side] * pitch_error[side] + length_weight[side] * length_error[side];
            pitch_pull += pitch_weight[side] * pitch_error[side];
            pitch_stiffness += pitch_weight[side];
            stiffness += pitch_weight[side] + length_weight[side];
            mismatch += !stress ? unstressed_cost[side] : stress == STRESS_UNKNOWN ? 0 : stressed_cost[side];
            const int known = target->position[side] & position & POSITION_KNOWN;
            const int differences = (target->position[side] ^ position) & ~POSITION_QUESTION & -known;
            mismatch += t->position_weight * (float)(count_bits(differences) + count_bits(differences & WORD_SHAPE));
            penalty += (float)b->penalty[side][i] / 32;
        }
        const float scale_cents = clamp(pull / stiffness, -t->scaling_cents, t->scaling_cents);
        const float shifted_cents = t->shift_guide * pitch_pull / (pitch_stiffness + 1e-12f);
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
        b->target_cost[i] = f0_cost + duration_cost + b->centre_cost[i] + b->harm_cost[i] + t->penalty_weight * penalty;
    }
}

static inline candidate candidate_at(const block *b, int i) {
    return (candidate){.unit = {b->unit[0][i], b->unit[1][i]},
                       .f0_cost = b->f0_cost[i],
                       .duration_cost = b->duration_cost[i],
                       .centre_cost = b->centre_cost[i],
                       .harm_cost = b->harm_cost[i],
                       .environment = {b->environment[0][i], b->environment[1][i]},
                       .scale_cents = b->scale_cents[i],
                       .scale_share = b->scale_share[i],
                       .moved_cents = b->moved_cents[i],
                       .target_cost = b->target_cost[i]};
}

/* Sorts as the score does, to 1 part in 65,536. The place makes every key differ. */
static inline int32_t key_of(float score, int place) {
    int32_t bits;
    memcpy(&bits, &score, sizeof bits);
    return ((bits < 0 ? bits ^ INT32_MAX : bits) & ~127) | place;
}

/* Counts the keys that lie below each one. That takes more comparisons than sorting, but no branch depends on them. */
static inline void rank_keys(const int32_t *keys, int n, int32_t *ranks) {
    enum { AT_ONCE = 32 };
    for (int first = 0; first < n; first += AT_ONCE) {
        int32_t counts[AT_ONCE] = {0};
        for (int j = 0; j < n; j++)
#pragma GCC unroll 4
            for (int i = 0; i < AT_ONCE; i++) counts[i] += keys[j] < keys[first + i];
        for (int i = 0; i < AT_ONCE; i++) ranks[first + i] = counts[i];
    }
}

/* Leaves in the column the best of its own candidates and the block's. `scores` is the column's. */
static void keep_best(const block *b, int n, int capacity, column *found, float *scores) {
    enum { POOL = 96 };
    _Static_assert(ENGINE_MAX_CANDIDATES + BLOCK <= POOL, "the pool holds them");
    const int n_old = found->n;
    int32_t keys[POOL] = {0}, ranks[POOL], worst = INT32_MIN;
    for (int i = 0; i < n_old; i++) {
        keys[i] = key_of(scores[i], i);
        worst = keys[i] > worst ? keys[i] : worst;
    }
    /* Once the column is full, few of a block's can beat its worst. */
    const int32_t limit = n_old < capacity ? INT32_MAX : worst;
    uint8_t contenders[BLOCK];
    int n_new = 0;
    for (int i = 0; i < n; i++) {
        const int32_t key = key_of(b->score[i], n_old + i);
        keys[n_old + n_new] = key;
        contenders[n_new] = (uint8_t)i;
        n_new += key < limit;
    }
    rank_keys(keys, n_old + n_new, ranks);

    uint8_t places[ENGINE_MAX_CANDIDATES], chosen[BLOCK];
    int n_places = 0, n_chosen = 0;
    for (int i = 0; i < capacity; i++) {
        places[n_places] = (uint8_t)i;
        n_places += i >= n_old || ranks[i] >= capacity;
    }
    for (int i = 0; i < n_new; i++) {
        chosen[n_chosen] = contenders[i];
        n_chosen += ranks[n_old + i] < capacity;
    }
    for (int i = 0; i < n_chosen; i++) {
        found->candidates[places[i]] = candidate_at(b, chosen[i]);
        scores[places[i]] = b->score[chosen[i]];
    }
    found->n = n_old + n_new < capacity ? n_old + n_new : capacity;
}

/* The lowest scores offered, in rising order. */
typedef struct {
    int n, capacity;
    float scores[N_NEAR_PHONES];
    uint8_t places[N_NEAR_PHONES]; /* where each one's payload is kept */
} shortlist;

/* Returns where to keep the payload, or -1 if the score is not among the best. */
static inline int offer(shortlist *list, float score) {
    if (list->n == list->capacity && !(score < list->scores[list->n - 1])) return -1;
    const int place = list->n < list->capacity ? list->n++ : list->places[list->n - 1];
    int i = list->n - 1;
    for (; i > 0 && score < list->scores[i - 1]; i--) {
        list->scores[i] = list->scores[i - 1];
        list->places[i] = list->places[i - 1];
    }
    list->scores[i] = score;
    list->places[i] = (uint8_t)place;
    return place;
}

static float side_distance(const voice *v, const diphone_target *target, uint32_t unit, int side) {
    float distance;
    vector_distances(target->centre[side], v->centres + ((size_t)unit * 2 + (size_t)side) * FEATURE_WIDTH,
                     FEATURE_WIDTH, 1, &distance);
    return distance;
}

/* The best halves of phones[side] from diphones whose other phone is like the wanted one. */
static int find_halves(const engine *e, const diphone_target *target, const int phones[2], int side,
                       uint32_t halves[N_HALVES], float mismatches[N_HALVES]) {
    const voice *v = e->voice;
    const size_t n = v->n_phones;
    const float *distance = v->phone_distance + ((size_t)side * n + (size_t)phones[1 - side]) * n;
    shortlist near = {.capacity = N_NEAR_PHONES}, best = {.capacity = N_HALVES};
    size_t diphones[N_NEAR_PHONES];
    for (size_t other = 0; other < n; other++) {
        const size_t diphone = side ? other * n + (size_t)phones[1] : (size_t)phones[0] * n + other;
        const int place = v->first_unit[diphone] < v->first_unit[diphone + 1] ? offer(&near, distance[other]) : -1;
        if (place >= 0) diphones[place] = diphone;
    }
    for (int i = 0; i < near.n; i++) {
        const size_t diphone = diphones[near.places[i]];
        for (uint32_t unit = v->first_unit[diphone]; unit < v->first_unit[diphone + 1]; unit++) {
            const voice_unit *u = &v->units[unit];
            const float pitch =
                u->pitch_cents[side] ? (target->pitch_cents[side] - u->pitch_cents[side]) / F0_UNIT_CENTS : 2;
            const int place = offer(&best, side_distance(v, target, unit, side) / CENTRE_UNIT + near.scores[i] +
                                               0.3f * target->pitch_weight[side] * pitch * pitch + u->penalty / 32.0f);
            if (place >= 0) {
                halves[place] = unit;
                mismatches[place] = near.scores[i];
            }
        }
    }
    return best.n;
}

/* These two fill a block, and return how many are in it. */
static int assess_half_phones(const engine *e, const diphone_target *target, const int phones[2], block *b) {
    const voice *v = e->voice;
    uint32_t halves[2][N_HALVES];
    float mismatches[2][N_HALVES], surcharges[N_HALVES * N_HALVES];
    const int n_first = find_halves(e, target, phones, 0, halves[0], mismatches[0]);
    const int n_second = find_halves(e, target, phones, 1, halves[1], mismatches[1]);
    int n = 0;
    for (int i = 0; i < n_first; i++)
        for (int j = 0; j < n_second; j++) {
            const uint32_t first = halves[0][i], second = halves[1][j];
            if (first == second) continue;
            place_side(b, n, v, target, first, 0);
            place_side(b, n, v, target, second, 1);
            b->centre_distance[n] = side_distance(v, target, first, 0) + side_distance(v, target, second, 1);
            surcharges[n++] = HALF_PHONE_COST * (1 + mismatches[0][i] + mismatches[1][j]);
        }
    assess(e, target, b, n);
    for (int i = 0; i < n; i++) b->score[i] = b->target_cost[i] += surcharges[i];
    return n;
}

static int assess_units(const engine *e, const diphone_target *target, const column *previous, uint32_t first,
                        uint32_t end, block *b) {
    const voice *v = e->voice;
    const int n = end - first < BLOCK ? (int)(end - first) : BLOCK;
    for (int i = 0; i < n; i++)
        for (int side = 0; side < 2; side++) place_side(b, i, v, target, first + (uint32_t)i, side);
    vector_distances((const int8_t *)target->centre, v->centres + (size_t)first * 2 * FEATURE_WIDTH, 2 * FEATURE_WIDTH,
                     (size_t)n, b->centre_distance);
    assess(e, target, b, n);

    /* A unit that followed one of the previous column's candidates in the recording needs no join. Its score is
     * lowered, so that it stays on the shortlist even if its target cost is not among the best. */
    float continues[BLOCK + 1] = {0};
    for (int i = 0; previous && i < previous->n; i++) {
        const uint32_t unit = previous->candidates[i].unit[1];
        const uint32_t place = unit == NO_UNIT ? BLOCK : v->units[unit].next - first;
        continues[place < BLOCK ? place : BLOCK] = 1;
    }
    const float environment_weight = 0.5f * e->tuning.environment_weight;
    for (int i = 0; i < n; i++)
        b->score[i] = b->target_cost[i] - continues[i] * (NEIGHBOUR_BONUS + 0.3f * b->target_cost[i]) +
                      environment_weight * (b->environment[0][i] + b->environment[1][i]);
    return n;
}

static void find(engine *e, int64_t slot, const column *previous, column *found) {
    const voice *v = e->voice;
    const int phones[2] = {phone_at(e, slot), phone_at(e, slot + 1)}, capacity = e->tuning.n_candidates;
    found->n = 0;
    if (phones[0] || phones[1]) {
        const diphone_target target = describe(e, slot);
        const uint32_t *range = v->first_unit + (size_t)phones[0] * v->n_phones + (size_t)phones[1];
        float scores[ENGINE_MAX_CANDIDATES];
        block b;
        for (uint32_t first = range[0]; first < range[1]; first += BLOCK) {
            const int n = assess_units(e, &target, phones[0] ? previous : NULL, first, range[1], &b);
            keep_best(&b, n, capacity, found, scores);
        }
        if (range[1] - range[0] < FEW_UNITS)
            keep_best(&b, assess_half_phones(e, &target, phones, &b), capacity, found, scores);
    }
    if (!found->n) found->candidates[found->n++] = (candidate){.unit = {NO_UNIT, NO_UNIT}};
}

AVX2_DISPATCH(candidates_find, find, (engine * e, int64_t slot, const column *previous, column *found),
              (e, slot, previous, found))

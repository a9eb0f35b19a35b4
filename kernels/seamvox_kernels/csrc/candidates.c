/* The best few units for one diphone, by target cost (Nishizawa and Kawai, equation 3).
 *
 * Scaling a unit up by c cents raises its pitch and shortens it. Both sub-costs are quadratic in c, and so is the
 * harm, so the best c has a closed form and no scaled copies are needed.
 */
#include <string.h>

#include "internal/engine_state.h"

enum {
    FEW_UNITS = 3,     /* a diphone with fewer also tries half-phones */
    N_NEAR_PHONES = 4, /* contexts that those halves may come from */
    N_HALVES = 2,      /* kept for each side */
    BLOCK = 64,
};

/* The differences at which each sub-cost reaches 1. */
static const float F0_UNIT_CENTS = 300, DURATION_UNIT_CENTS = 1000, HARM_UNIT_CENTS = 100, CENTRE_UNIT = 2400;
static const float STRESS_MISMATCH = 0.3f, HALF_PHONE_COST = 0.35f, NEIGHBOUR_BONUS = 0.15f;
/* A wrong pitch matters where there is one to hear. */
static const float PITCH_WEIGHT[N_CLASSES] = {0, 1, 0.7f, 0.8f, 0.2f, 0.05f, 0.1f, 0.05f};

typedef struct {
    int8_t centre[2][FEATURE_WIDTH];
    float pitch_cents[2], pitch_weight[2], length_cents[2], length_weight[2];
    const float *outer_distance[2]; /* from the wanted outer phone to every other */
    uint8_t stress[2], position[2];
    bool is_vowel[2];
} diphone_target;

/* 1200 log2(x) within 0.2% of an octave, from the bits of the float. */
static inline float rough_cents(float x) {
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    const float fraction = (float)(bits & 0x7fffff) / 0x800000;
    return 1200.0f * ((float)(bits >> 23) - 127 + fraction * (1.3466f - 0.3466f * fraction));
}

static inline float count_bits(unsigned byte) {
    static const float IN_NIBBLE[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    return IN_NIBBLE[byte & 15] + IN_NIBBLE[byte >> 4 & 15];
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
        const int outer = kind == CLASS_SILENCE ? 0 : phone_at(e, side ? slot + 2 : slot - 1);
        target.outer_distance[side] = v->phone_distance + ((size_t)half * n + (size_t)outer) * n;
    }
    return target;
}

static inline candidate assess(const engine *e, const diphone_target *target, uint32_t first, uint32_t second,
                               float centre_distance) {
    const engine_tuning *t = &e->tuning;
    candidate c = {.unit = {first, second}};
    float pitch_error[2], pitch_weight[2], length_error[2], length_weight[2];
    float pull = 0, pitch_pull = 0, pitch_stiffness = 0,
          stiffness = t->harm_weight / (HARM_UNIT_CENTS * HARM_UNIT_CENTS) + 1e-12f;
    float mismatch = centre_distance / CENTRE_UNIT, penalty = 0;
    for (int side = 0; side < 2; side++) {
        const voice_unit *unit = &e->voice->units[c.unit[side]];
        pitch_error[side] = target->pitch_cents[side] - unit->pitch_cents[side];
        pitch_weight[side] = t->f0_weight * target->pitch_weight[side] / (2 * F0_UNIT_CENTS * F0_UNIT_CENTS);
        if (!unit->pitch_cents[side]) {
            pitch_weight[side] = 0;
            mismatch += target->pitch_weight[side] > 0.5f ? target->pitch_weight[side] : 0;
        }
        length_error[side] = rough_cents(unit->length[side]) - target->length_cents[side];
        length_weight[side] =
            t->duration_weight * target->length_weight[side] / (2 * DURATION_UNIT_CENTS * DURATION_UNIT_CENTS);
        pull += pitch_weight[side] * pitch_error[side] + length_weight[side] * length_error[side];
        pitch_pull += pitch_weight[side] * pitch_error[side];
        pitch_stiffness += pitch_weight[side];
        stiffness += pitch_weight[side] + length_weight[side];
        if (target->is_vowel[side] && target->stress[side] != STRESS_UNKNOWN && unit->stress[side] != STRESS_UNKNOWN &&
            !target->stress[side] != !unit->stress[side])
            mismatch += STRESS_MISMATCH;
        if (target->position[side] & unit->position[side] & POSITION_KNOWN)
            mismatch +=
                t->position_weight * count_bits((target->position[side] ^ unit->position[side]) & ~POSITION_QUESTION);
        c.environment[side] = target->length_weight[side] * target->outer_distance[side][unit->outer_phone[side]];
        penalty += unit->penalty / 32.0f;
    }
    c.scale_cents = clamp(pull / stiffness, -t->scaling_cents, t->scaling_cents);
    c.moved_cents = e->natural ? t->shift_guide * pitch_pull / (pitch_stiffness + 1e-12f) : c.scale_cents;
    c.scale_share = pitch_stiffness / stiffness;
    for (int side = 0; side < 2; side++) {
        const float pitch = pitch_error[side] - c.scale_cents, length = length_error[side] - c.scale_cents;
        c.f0_cost += pitch_weight[side] * pitch * pitch;
        c.duration_cost += length_weight[side] * length * length;
    }
    c.centre_cost = t->centre_weight * mismatch;
    c.harm_cost = t->harm_weight * c.scale_cents * c.scale_cents / (HARM_UNIT_CENTS * HARM_UNIT_CENTS);
    c.target_cost = c.f0_cost + c.duration_cost + c.centre_cost + c.harm_cost + t->penalty_weight * penalty;
    return c;
}

/* The lowest scores offered, in rising order. */
typedef struct {
    int n, capacity;
    float scores[ENGINE_MAX_CANDIDATES];
    uint8_t places[ENGINE_MAX_CANDIDATES]; /* where each one's payload is kept */
} shortlist;

/* Returns where to keep the payload, or -1 if the score is not among the best. */
static inline int offer(shortlist *list, float score) {
    if (list->n == list->capacity && !(score < list->scores[list->n - 1])) return -1;
    const int place = list->n < list->capacity ? list->n++ : list->places[list->n - 1];
    int i = list->n - 1;
    for (; i > 0 && score < list->scores[i - 1]; i--)
        list->scores[i] = list->scores[i - 1], list->places[i] = list->places[i - 1];
    list->scores[i] = score, list->places[i] = (uint8_t)place;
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
            if (place >= 0) halves[place] = unit, mismatches[place] = near.scores[i];
        }
    }
    return best.n;
}

static void offer_half_phones(const engine *e, const diphone_target *target, const int phones[2], shortlist *list,
                              column *found) {
    uint32_t halves[2][N_HALVES];
    float mismatches[2][N_HALVES];
    const int n_first = find_halves(e, target, phones, 0, halves[0], mismatches[0]);
    const int n_second = find_halves(e, target, phones, 1, halves[1], mismatches[1]);
    for (int i = 0; i < n_first; i++)
        for (int j = 0; j < n_second; j++) {
            const uint32_t first = halves[0][i], second = halves[1][j];
            if (first == second) continue;
            candidate c =
                assess(e, target, first, second,
                       side_distance(e->voice, target, first, 0) + side_distance(e->voice, target, second, 1));
            c.target_cost += HALF_PHONE_COST * (1 + mismatches[0][i] + mismatches[1][j]);
            const int place = offer(list, c.target_cost);
            if (place >= 0) found->candidates[place] = c;
        }
}

void candidates_find(engine *e, int64_t slot, const column *previous, column *found) {
    const voice *v = e->voice;
    const int phones[2] = {phone_at(e, slot), phone_at(e, slot + 1)};
    shortlist list = {.capacity = e->tuning.n_candidates};
    if (phones[0] || phones[1]) {
        const diphone_target target = describe(e, slot);
        const uint32_t *range = v->first_unit + (size_t)phones[0] * v->n_phones + (size_t)phones[1];
        const float environment_weight = e->tuning.environment_weight;
        for (uint32_t first = range[0]; first < range[1]; first += BLOCK) {
            const uint32_t n = range[1] - first < BLOCK ? range[1] - first : BLOCK;
            /* A unit that continues one of the last column's joins for free, so it gets a head start. */
            uint64_t continues = 0;
            for (int i = 0; previous && phones[0] && i < previous->n; i++) {
                const uint32_t unit = previous->candidates[i].unit[1];
                if (unit != NO_UNIT && v->units[unit].next - first < n)
                    continues |= (uint64_t)1 << (v->units[unit].next - first);
            }
            float distances[BLOCK];
            vector_distances((const int8_t *)target.centre, v->centres + (size_t)first * 2 * FEATURE_WIDTH,
                             2 * FEATURE_WIDTH, n, distances);
            for (uint32_t i = 0; i < n; i++) {
                const candidate c = assess(e, &target, first + i, first + i, distances[i]);
                const float bonus = continues >> i & 1 ? NEIGHBOUR_BONUS + 0.3f * c.target_cost : 0;
                const int place = offer(&list, c.target_cost - bonus +
                                                   0.5f * environment_weight * (c.environment[0] + c.environment[1]));
                if (place >= 0) found->candidates[place] = c;
            }
        }
        if (range[1] - range[0] < FEW_UNITS) offer_half_phones(e, &target, phones, &list, found);
    }
    found->n = list.n;
    if (!found->n) found->candidates[found->n++] = (candidate){.unit = {NO_UNIT, NO_UNIT}};
}

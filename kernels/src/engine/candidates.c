/* The best few units for one diphone, by target cost. */
#include "dsp/internal/avx2_copy.h"
#include "engine/internal/costs.h"
#include "engine/internal/engine_state.h"

enum {
    FEW_UNITS = 3,     /* a diphone with fewer also tries half-phones */
    N_NEAR_PHONES = 4, /* contexts that those halves may come from */
    N_HALVES = 2,      /* kept for each side */
};

static const float NEIGHBOUR_BONUS = 0.15f;

diphone_target candidates_describe(engine *e, int64_t slot) {
    diphone_target target;
    for (int side = 0; side < 2; side++) {
        const phone_slot *phone = slot_at(e, slot + side);
        const int half = 1 - side;
        memcpy(target.centre[side], phone->centre[half], FEATURE_WIDTH);
        target.pitch_cents[side] = phone->pitch_cents[half];
        target.length_cents[side] = rough_cents(clamp((float)phone->length[half], 80, 4000));
        target.phone[side] = phone->request.phone;
        target.outer_phone[side] = (uint8_t)(phone->request.phone ? phone_at(e, side ? slot + 2 : slot - 1) : 0);
        target.stress[side] = phone->request.stress;
        target.position[side] = phone->position;
        target.holds_melody[side] = phone->holds_melody;
        target.has_contour[side] = phone->has_contour;
    }
    return target;
}

static inline void offer_side(block *b, int i, const voice *v, const diphone_target *target, uint32_t unit, int side) {
    place_side(b, i, v, unit, side);
    b->environment[side][i] = cost_environment(v, target, unit, side);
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
    const voice_weights *w = v->weights;
    const float pitch_weight = 0.3f * w->pitch[v->phone_class[phones[side]]];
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
            const int place = offer(&best, side_distance(v, target, unit, side) * w->centre +
                                               w->environment * near.scores[i] + pitch_weight * pitch * pitch +
                                               w->penalty * u->penalty / 32.0f);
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
            offer_side(b, n, v, target, first, 0);
            offer_side(b, n, v, target, second, 1);
            b->centre_distance[n] = side_distance(v, target, first, 0) + side_distance(v, target, second, 1);
            surcharges[n++] = v->weights->half_phones * (1 + mismatches[0][i] + mismatches[1][j]);
        }
    cost_targets(v, &e->tuning, e->natural, target, b, n);
    for (int i = 0; i < n; i++) b->score[i] = b->target_cost[i] += surcharges[i];
    return n;
}

static int assess_units(const engine *e, const diphone_target *target, const column *previous, uint32_t first,
                        uint32_t end, block *b) {
    const voice *v = e->voice;
    const int n = end - first < BLOCK ? (int)(end - first) : BLOCK;
    for (int i = 0; i < n; i++)
        for (int side = 0; side < 2; side++) offer_side(b, i, v, target, first + (uint32_t)i, side);
    vector_distances((const int8_t *)target->centre, v->centres + (size_t)first * 2 * FEATURE_WIDTH, 2 * FEATURE_WIDTH,
                     (size_t)n, b->centre_distance);
    cost_targets(v, &e->tuning, e->natural, target, b, n);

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
        const diphone_target target = candidates_describe(e, slot);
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

/* The pitch of each period: the model's melody, or the unit's own pitch bent towards it. */
#include "engine/internal/engine_state.h"

static const float SPREAD_SHARE = 2.0f / 3; /* of a half-phone, over which what a shift leaves of a gap is spread */
static const float BEND_SAMPLES = 800;      /* a bend takes this long, so faster movement stays the unit's own */
static const float HELD_BEND_SAMPLES = 400;
static const float TILT_SHARE = 0.5f; /* of the difference in slope between a vowel and the melody */
static const float MAX_BEND_CENTS = 400, MAX_HELD_BEND_CENTS = 1100;

static float centre_cents(const phone_slot *slot) {
    return (slot->pitch_cents[0] + slot->pitch_cents[1]) / 2 + slot->turn_cents[MODEL_TURN_CENTRE];
}

static float edge_cents(const phone_slot *slot, int half) {
    return slot->pitch_cents[half] + slot->turn_cents[half ? MODEL_TURN_END : MODEL_TURN_START];
}

void melody_draw(engine *e, int64_t first_slot, segment *s) {
    const phone_slot *own = slot_at(e, s->slot), *across = slot_at(e, first_slot + 1 - s->side);
    const int half = 1 - s->side;
    if (!own->request.phone) {
        /* The edge of a pause only rings on at the pitch of the speech beside it. */
        for (int i = 0; i < 3; i++) s->pitch_cents[i] = edge_cents(across, 1 - half);
        return;
    }
    const float at_edge = edge_cents(own, half);
    s->pitch_cents[2 * half] = across->request.phone ? (at_edge + edge_cents(across, 1 - half)) / 2 : at_edge;
    s->pitch_cents[1] = own->pitch_cents[half];
    s->pitch_cents[2 * s->side] = centre_cents(own);
}

/* How far the shifted unit lies below the melody, at the start and at the end of the segment. */
static void find_shortfall(engine *e, const segment *s, float shift_cents, float shortfall[2]) {
    const voice_unit *unit = &e->voice->units[s->unit];
    const float own = unit->pitch_cents[s->side];
    shortfall[0] = shortfall[1] = s->pitch_cents[1] - own - shift_cents;
    /* Pitch at the edge of a phone is disturbed by the next, so only the middle of a vowel is held to the melody. */
    const float at_centre = unit->edge_cents[s->side];
    if (!at_centre || e->voice->phone_class[phone_at(e, s->slot)] != CLASS_VOWEL) return;
    const float tilt = s->pitch_cents[2 * s->side] - at_centre - shift_cents - shortfall[0];
    shortfall[s->side] += TILT_SHARE * tilt;
    shortfall[1 - s->side] -= TILT_SHARE * tilt;
}

void melody_bend(engine *e, const segment *previous, segment *s, float shift_cents) {
    const phone_slot *slot = slot_at(e, s->slot);
    const bool continues = previous && previous->is_voiced;
    s->is_voiced = e->voice->units[s->unit].pitch_cents[s->side] != 0;
    if (!slot->request.phone) {
        s->bend_cents[0] = s->bend_cents[1] = previous ? previous->bend_cents[1] : 0;
        s->is_voiced = false;
        return;
    }

    const float asked = slot->has_contour ? 0 : clamp(slot->request.pitch_cents, -2400, 2400);
    const float asked_before = continues ? e->plan.asked_cents : asked;
    e->plan.asked_cents = asked;
    float pulled[2] = {0, 0};
    if (continues) pulled[0] = pulled[1] = previous->bend_cents[1] - asked_before;
    if (e->natural && s->is_voiced) {
        const float pull =
            slot->holds_melody ? 1 : at_most(s->pull_share * e->tuning.melody_pull * s->bending->melody_pull, 1);
        const float limit = slot->holds_melody ? MAX_HELD_BEND_CENTS : MAX_BEND_CENTS;
        const float reach = at_most(s->length / (slot->holds_melody ? HELD_BEND_SAMPLES : BEND_SAMPLES), 1);
        float shortfall[2];
        find_shortfall(e, s, shift_cents, shortfall);
        for (int i = 0; i < 2; i++) shortfall[i] = beyond(shortfall[i], 100 * s->bending->melody_slack_semitones);
        if (!continues) pulled[0] = clamp(pull * shortfall[0], -limit, limit);
        pulled[1] = pulled[0] + reach * (clamp(pull * shortfall[1], -limit, limit) - pulled[0]);
    }
    s->bend_cents[0] = pulled[0] + asked_before;
    s->bend_cents[1] = pulled[1] + asked;
}

static float bend_at(const segment *s, float share) {
    return s->bend_cents[0] + (s->bend_cents[1] - s->bend_cents[0]) * share;
}

float melody_target_hz(engine *e, const segment *s, float share) {
    const phone_slot *slot = slot_at(e, s->slot);
    if (slot->has_contour) return targets_contour_hz(slot, s->phone_from + share * (s->phone_to - s->phone_from));
    const float *cents = s->pitch_cents + (share > 0.5f);
    const float asked = e->natural ? 0 : bend_at(s, share);
    return ratio_of(cents[0] + (cents[1] - cents[0]) * (share > 0.5f ? 2 * share - 1 : 2 * share) + asked);
}

float melody_natural_period(const segment *s, float own_period, float along) {
    const float shifted = own_period + s->shift + s->spread_in * at_least(1 - along / SPREAD_SHARE, 0) +
                          s->spread_out * at_least(1 - (1 - along) / SPREAD_SHARE, 0);
    return shifted * ratio_of(-bend_at(s, along));
}

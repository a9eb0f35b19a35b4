/* Fast speech: which sounds give up the time. docs/prosody.md has the reasons and the measurements.
 *
 * The renderer runs through the plan at one rate, so a sound that should keep more of its time is planned longer, and
 * others shorter. What the clause's speech takes beyond its share is a debt, which its pause pays. So the rate is
 * still the ratio of the total lengths, and nothing here looks ahead.
 */
#include "engine/internal/engine_state.h"
#include "voice/context.h"

static const float CLAUSE_PARTS = 12; /* that CONTEXT_IN_CLAUSE counts */
static const float PAUSE_SHARE_LENT = 0.7f;
static const float REPAYMENT_SAMPLES = 4800; /* over which a debt is brought back to what it should be */
static const float EVENING = 0.4f, USUAL_HALF_SAMPLES = 640;
static const float LEAST_LEVEL = 0.7f, MOST_LEVEL = 1.25f;

/* 0 up to the voice's own speed, and 1 from twice that. */
static float hurry_of(const engine *e, const phone_slot *slot) {
    const float rate = e->render.wanted.rate * (slot->request.rate_cents ? ratio_of(slot->request.rate_cents) : 1);
    return rate > 1 ? at_most(log2f(rate), 1) : 0;
}

/* In octaves of length: what is short already can spare the least. */
static float weight_of(float length) { return -EVENING * log2f(clamp(length, 160, 3200) / USUAL_HALF_SAMPLES); }

static double pace_pause(pace_state *pace, const phone_slot *slot, int half, double length) {
    pace->has_credit = false;
    if (slot->request.ms >= 0) return length;
    const double paid = fmin(half ? pace->debt : pace->debt / 2, length);
    pace->debt -= paid;
    return length - paid;
}

double pace_length(engine *e, int64_t index, int half, double length) {
    pace_state *pace = &e->plan.pace;
    const phone_slot *slot = slot_at(e, index);
    length *= slot->stretch;
    if (!slot->request.phone) return pace_pause(pace, slot, half, length);
    /* Only text is sure to end in a pause, and lengths that the caller gave all shrink alike. */
    const float hurry = slot->position && slot->request.ms < 0 ? hurry_of(e, slot) : 0;
    if (!hurry) return length;

    if (!pace->has_credit) pace->credit = PAUSE_SHARE_LENT * targets_guess_pause(e, slot);
    pace->has_credit = true;
    const float passed = (float)slot->request.context[CONTEXT_IN_CLAUSE] / CLAUSE_PARTS;
    const float allowed = hurry * pace->credit * at_most(passed, 1);
    const float level = clamp(1 + (allowed - (float)pace->debt) / REPAYMENT_SAMPLES, LEAST_LEVEL, MOST_LEVEL);
    const double paced = length * level * exp2f(hurry * weight_of((float)length));
    pace->debt += paced - length;
    return paced;
}

/* Fast speech: which sounds give up the time. docs/prosody.md has the reasons and the measurements.
 *
 * The renderer runs through the plan at one rate, so a sound that should keep more of its time is planned longer, and
 * others shorter. What the clause's speech takes beyond its share is a debt, which its pause pays. So the rate is
 * still the ratio of the total lengths, and nothing here looks ahead.
 */
#include "engine/internal/engine_state.h"
#include "phones/context.h"

/* At full hurry, in octaves of length. */
static const float WORD_START = 0.15f, FUNCTION_WORD = 0.15f;
static const float STRESSED_VOWEL = 0.05f, UNSTRESSED_VOWEL = -0.35f;
static const float EVENING = 0.27f;          /* lost for each octave that a sound is long */
static const float EVEN_HALF_SAMPLES = 1050; /* the length at which gains and losses balance in usual speech */

static const float CLAUSE_PARTS = 12; /* that CONTEXT_IN_CLAUSE counts */
/* By its last syllable a clause has borrowed all of its pause. That syllable is long, and gives some back. */
static const float PAUSE_SHARE_LENT = 0.85f;
/* A debt is brought back to what it should be over this many samples. */
static const float REPAYMENT_SAMPLES = 3200, LAST_REPAYMENT_SAMPLES = 1200;
static const float LEAST_LEVEL = 0.6f, MOST_LEVEL = 1.25f;

/* 0 up to the voice's own speed, and 1 from twice that. */
static float hurry_of(float rate) { return rate > 1 ? at_most(log2f(rate), 1) : 0; }

static float weight_of(const engine *e, const phone_slot *slot, float length) {
    const bool is_vowel = e->voice->phone_class[slot->request.phone] == CLASS_VOWEL;
    float octaves = -EVENING * log2f(clamp(length, 160, 3200) / EVEN_HALF_SAMPLES);
    if (slot->position & POSITION_STARTS_WORD) octaves += WORD_START;
    if (slot->position & POSITION_FUNCTION_WORD) octaves += FUNCTION_WORD;
    if (is_vowel) octaves += slot->request.stress == STRESS_NONE ? UNSTRESSED_VOWEL : STRESSED_VOWEL;
    return octaves;
}

/* A pause of a given length pays nothing, so the next clause inherits the debt and borrows that much less. */
static double pace_pause(pace_state *pace, const phone_slot *slot, int half, double length) {
    const double paid = slot->request.ms >= 0 ? 0 : fmin(half ? pace->debt : pace->debt / 2, length);
    const double debt = pace->debt - paid;
    *pace = (pace_state){.debt = debt, .inherited = (float)debt, .allowed = (float)debt};
    return length - paid;
}

/* The factor on all lengths that steers the debt towards what is allowed. */
static float level_of(const pace_state *pace, const phone_slot *slot) {
    const float debt = (float)pace->debt;
    const float excess = slot->position & POSITION_LAST_SYLLABLE
                             ? (debt - PAUSE_SHARE_LENT * pace->allowed) / LAST_REPAYMENT_SAMPLES
                             : (debt - pace->allowed) / REPAYMENT_SAMPLES;
    return clamp(1 - excess, LEAST_LEVEL, MOST_LEVEL);
}

double pace_length(engine *e, int64_t index, int half, double length) {
    pace_state *pace = &e->plan.pace;
    const phone_slot *slot = slot_at(e, index);
    const phone_request *request = &slot->request;
    if (!request->phone) return pace_pause(pace, slot, half, length * slot->stretch);

    const float passed = at_most((float)request->context[CONTEXT_IN_CLAUSE] / CLAUSE_PARTS, 1);
    const float newly_passed = at_least(passed - pace->passed, 0);
    pace->passed += newly_passed;
    const float own_rate = request->rate_cents ? ratio_of(request->rate_cents) : 1;
    /* Only text is sure to end in a pause, and lengths that the caller gave all shrink alike. */
    const float hurry = slot->position && request->ms < 0 ? hurry_of(e->render.wanted.rate * own_rate) : 0;
    if (!hurry) return length * slot->stretch;

    if (!pace->pause) pace->pause = targets_guess_pause(e, slot);
    pace->allowed += newly_passed * (hurry * pace->pause / at_least(own_rate, 1) - pace->inherited);
    const double even = length * slot->stretch;
    const double paced = even * level_of(pace, slot) * exp2f(hurry * weight_of(e, slot, (float)length));
    pace->debt += paced - even;
    return paced;
}

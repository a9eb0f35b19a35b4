/* What the model cannot know or must not be left to decide: emphasis, a word's own rate, and the rise of a question.
 *
 * These are rules, so they work alike for every voice.
 */
#include "engine/internal/engine_state.h"
#include "phones/context.h"

typedef struct {
    float accent_stretch, word_stretch; /* of the stressed syllable, and of the others */
    float lift_cents;                   /* of the accent, over the melody or the voice's median if that is higher */
    float gain_db;
} emphasis_rule;

static const emphasis_rule EMPHASIS_RULES[] = {
    [EMPHASIS_REDUCED] = {0.8f, 0.88f, -100, -3},
    [EMPHASIS_MODERATE] = {1.3f, 1.12f, 300, 1.5f},
    [EMPHASIS_STRONG] = {1.55f, 1.22f, 520, 3},
};

enum { ONSET, NUCLEUS, CODA, N_ROLES };

/* The share of the lift that each half of a phone of the stressed syllable gets. A last syllable must fall as well. */
static const float ACCENT_SHAPE[N_ROLES][2] = {{0.3f, 0.6f}, {0.9f, 1}, {0.8f, 0.5f}};
static const float LAST_ACCENT_SHAPE[N_ROLES][2] = {{0.4f, 0.8f}, {1, 0.65f}, {0.25f, 0}};
static const float PEAK_KEPT_AFTER_EMPHASIS = 0.4f, PEAK_KEPT_WHEN_REDUCED = 0.3f;

/* The least pitch over the median in the last syllable of a question. The syllable before keeps to the median. */
static const float QUESTION_RISE_CENTS[N_ROLES][2] = {{150, 250}, {500, 750}, {800, 850}};

static int role_of(const engine *e, const phone_slot *slot) {
    if (e->voice->phone_class[slot->request.phone] == CLASS_VOWEL) return NUCLEUS;
    return slot->position & POSITION_CODA ? CODA : ONSET;
}

static bool in_stressed_syllable(const phone_slot *slot) {
    const int role = slot->request.context[CONTEXT_SYLLABLE_ROLE];
    return (role ? (role - 1) / N_ROLES : slot->request.stress) == STRESS_PRIMARY;
}

static void flatten_peak(const engine *e, phone_slot *slot, float share_kept) {
    for (int half = 0; half < 2; half++)
        slot->pitch_cents[half] -= (1 - share_kept) * at_least(slot->pitch_cents[half] - e->voice->median_cents, 0);
}

static void emphasise(const engine *e, phone_slot *slot, int emphasis) {
    const emphasis_rule *rule = &EMPHASIS_RULES[emphasis];
    const bool is_accent = in_stressed_syllable(slot);
    slot->stretch *= is_accent ? rule->accent_stretch : rule->word_stretch;
    slot->gain_db = is_accent ? rule->gain_db : rule->gain_db / 2;
    slot->holds_melody = true;
    if (emphasis == EMPHASIS_REDUCED) {
        flatten_peak(e, slot, PEAK_KEPT_WHEN_REDUCED);
        for (int half = 0; half < 2; half++) slot->pitch_cents[half] += rule->lift_cents;
    } else if (is_accent) {
        const bool falls = (slot->position & (POSITION_LAST_SYLLABLE | POSITION_QUESTION)) == POSITION_LAST_SYLLABLE;
        const float *shape = (falls ? LAST_ACCENT_SHAPE : ACCENT_SHAPE)[role_of(e, slot)];
        for (int half = 0; half < 2; half++) {
            const float below_median = at_least(e->voice->median_cents - slot->pitch_cents[half], 0);
            slot->pitch_cents[half] += shape[half] * (rule->lift_cents + below_median);
        }
    }
}

/* People reading aloud often let a question fall, but a listener needs to hear that an answer is wanted. */
static void raise_question(const engine *e, phone_slot *slot) {
    const int role = role_of(e, slot);
    const float swing = slot->position & POSITION_LAST_SYLLABLE ? at_most(e->tuning.melody_gain, 1) : 0;
    for (int half = 0; half < 2; half++)
        slot->pitch_cents[half] =
            at_least(slot->pitch_cents[half], e->voice->median_cents + swing * QUESTION_RISE_CENTS[role][half]);
    /* The model's turns belong to the tune that it predicted, which may have fallen. */
    for (int i = 0; i < MODEL_TURNS; i++) slot->turn_cents[i] = 0;
    slot->holds_melody = true;
}

void expression_follow_question(target_stage *stage, phone_request *request) {
    uint8_t *context = request->context;
    if (!request->phone) {
        stage->follows_break = context[CONTEXT_ENDING] == CONTEXT_ENDS_PHRASE;
        stage->asks_openly &= stage->follows_break;
    } else if (!stage->follows_break) {
        stage->asks_openly |= context[CONTEXT_WORDS_PAST] <= 2 && context[CONTEXT_WORD_CLASS] == CONTEXT_QUESTION_WORD;
    } else if (context[CONTEXT_ENDING] == CONTEXT_ENDS_QUESTION ||
               context[CONTEXT_ENDING] == CONTEXT_ENDS_OPEN_QUESTION) {
        /* The first words after a break, as in "who lives there?", do not tell what kind of question they end. */
        context[CONTEXT_ENDING] = stage->asks_openly ? CONTEXT_ENDS_OPEN_QUESTION : CONTEXT_ENDS_QUESTION;
    }
}

void expression_apply(engine *e, phone_slot *slot) {
    const phone_request *request = &slot->request;
    const int emphasis = request->phone && request->emphasis <= EMPHASIS_STRONG ? request->emphasis : EMPHASIS_NONE;
    slot->stretch = request->rate_cents ? ratio_of(-clamp(request->rate_cents, -4000, 4000)) : 1;
    if (emphasis) {
        emphasise(e, slot, emphasis);
    } else if (e->targets.follows_emphasis) {
        flatten_peak(e, slot, PEAK_KEPT_AFTER_EMPHASIS);
    }
    e->targets.follows_emphasis = request->phone && (e->targets.follows_emphasis || emphasis > EMPHASIS_REDUCED);

    if (slot->position & POSITION_QUESTION && request->context[CONTEXT_SYLLABLES_LEFT] <= 2) raise_question(e, slot);
    if (request->ms >= 0) slot->stretch = 1;
}

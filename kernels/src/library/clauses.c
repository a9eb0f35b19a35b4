/* Gives each clause its words' styles, its marks and its pauses. */
#include <math.h>

#include "base/internal/sizes.h"
#include "engine/engine.h"
#include "library/internal/input_state.h"

static const double PARAGRAPH_EXTRA_MS = 400; /* on top of the sentence's pause, unless the paragraph's is set */

/* These were set by rule, and not fitted. A mark's pause is so many times the voice's own. A sentence's grows with its
 * phones, and is the voice's own at the usual number. */
static const float PAUSE_FACTORS[N_PAUSES] = {
    [PAUSE_NONE] = 1,         [PAUSE_COMMA] = 1,       [PAUSE_DASH] = 1.35f,         [PAUSE_COLON] = 1.55f,
    [PAUSE_SEMICOLON] = 1.8f, [PAUSE_ELLIPSIS] = 2.1f, [PAUSE_AFTER_QUESTION] = 0.5f};
enum { USUAL_SENTENCE_PHONES = 30, LONGEST_SENTENCE_PHONES = 130, PHONES_A_DOUBLING = 160, PARAGRAPH_LIFT_CENTS = 100 };

static void set_length(phone_request *pause, double ms) {
    pause->ms = ms < request_limits[LIMIT_MS].high ? ms : request_limits[LIMIT_MS].high;
}

static bool give_silence(input *in, double ms, input_rows *rows) {
    in->rows[0] = (phone_request){0};
    set_length(&in->rows[0], ms);
    rows->n_phones = 1;
    return true;
}

/* Follows the directions before a place, and tags the phone with their labels. Returns the style in force, or else the
 * first among them that is not the usual one. */
static word_style follow(input *in, uint32_t end_place, uint32_t phone_index) {
    word_style style = in->style;
    size_t n = 0;
    for (; n < in->n_directions && (int32_t)(in->directions[n].place - end_place) < 0; n++) {
        const direction *next = &in->directions[n];
        if (next->label) input_add_tag(in, (phone_tag){phone_index, SVX_MARK_LABEL, next->label, 0, 0});
        in->style = next->style;
        if (styles_equal(style, (word_style){0})) style = next->style;
    }
    in->n_directions -= n;
    if (n) memmove(in->directions, in->directions + n, in->n_directions * sizeof *in->directions);
    return style;
}

/* Returns whether any of them had a label. */
static bool follow_all(input *in, uint32_t phone_index) {
    const size_t n_tags = in->n_tags;
    follow(in, in->text.n_put + 1, phone_index);
    return in->n_tags > n_tags;
}

/* An emphasised "the" needs a stress to bear the emphasis, and a vowel that can take one. */
static void ensure_stress(const svx_voice *speaker, phone_request *phones, size_t n) {
    phone_request *bearer = NULL;
    for (phone_request *phone = phones; phone < phones + n; phone++) {
        if (speaker->file.voice.phone_class[phone->phone] != CLASS_VOWEL) continue;
        if (phone->stress == STRESS_PRIMARY) return;
        if (!bearer || bearer->stress != STRESS_SECONDARY || phone->stress == STRESS_SECONDARY) bearer = phone;
    }
    if (!bearer) return;
    bearer->stress = STRESS_PRIMARY;
    if (speaker->reads_english && bearer->phone == speaker->from_english[EN_AX])
        bearer->phone = speaker->from_english[EN_AH];
}

static void apply(const input *in, word_style style, phone_request *phones, size_t n) {
    for (phone_request *phone = phones; phone < phones + n; phone++) {
        phone->rate_cents = style.rate_cents;
        phone->pitch_cents = style.pitch_cents;
        phone->db = style.db;
        phone->emphasis = style.emphasis;
    }
    if (style.emphasis >= EMPHASIS_MODERATE && in->voice) ensure_stress(in->voice, phones, n);
}

/* An origin counts modulo 2^32, and is never far behind what has been fed. */
static size_t offset_of(const input *in, uint32_t written) {
    return in->queue.n_fed - (uint32_t)(in->queue.n_fed - written);
}

static void direct_words(input *in, uint32_t first_index) {
    for (size_t i = 0; i < in->n_words; i++) {
        const written_word *word = &in->words[i];
        const uint32_t index = first_index + word->first_phone;
        const size_t end = i + 1 < in->n_words ? word[1].first_phone : in->clause.n_phones - 1u;
        follow(in, word->first_place + 1, index);
        const word_style style = follow(in, word->end_place, index);
        if (!styles_equal(style, (word_style){0}))
            apply(in, style, in->clause.phones + word->first_phone, end - word->first_phone);
        if (word->is_new && word->written.start != word->written.end)
            input_add_tag(in, (phone_tag){index, SVX_MARK_WORD, NULL, offset_of(in, word->written.start),
                                          offset_of(in, word->written.end)});
    }
}

/* A new paragraph starts a little higher, and settles through its first clause. The first is left alone, since moving
 * the pitch costs some quality. */
static void lift_paragraph(input *in) {
    const int n = in->clause.n_phones;
    for (int i = 0; in->pauses.has_spoken && in->words[0].starts_paragraph && i < n; i++)
        in->clause.phones[i].pitch_cents += (int16_t)(PARAGRAPH_LIFT_CENTS * (n - i) / n);
    in->pauses.has_spoken = true;
}

static void set_closing_pause(input *in, double rate) {
    pause_state *pauses = &in->pauses;
    const words_clause *clause = &in->clause;
    phone_request *pause = &in->clause.phones[clause->n_phones - 1];
    float factor = in->is_broken_off ? 1 : PAUSE_FACTORS[clause->mark];
    pauses->n_in_sentence = (uint32_t)smaller(pauses->n_in_sentence + clause->n_phones, LONGEST_SENTENCE_PHONES);
    if (clause->ending != CONTEXT_ENDS_CONTINUATION && !clause->mark) {
        /* Whole cents, since C libraries would round half a cent differently. */
        const int cents = 1200 * ((int)pauses->n_in_sentence - USUAL_SENTENCE_PHONES) / PHONES_A_DOUBLING;
        factor = exp2f((float)cents / 1200);
        pauses->n_in_sentence = 0;
        if (pauses->sentence_ms >= 0) set_length(pause, pauses->sentence_ms * rate);
    }
    pauses->owed_by_paragraph_ms = PARAGRAPH_EXTRA_MS;
    if (pauses->paragraph_ms >= 0 && in->voice) {
        const double usual_ms =
            pause->ms >= 0 ? pause->ms
                           : factor * engine_pause_ms(&in->voice->file.voice, clause->phones, clause->n_phones);
        const double extra_ms = pauses->paragraph_ms * rate - usual_ms;
        if (extra_ms < 0) set_length(pause, pauses->paragraph_ms * rate);
        pauses->owed_ms = extra_ms < 0 ? -extra_ms : 0;
        pauses->owed_by_paragraph_ms = extra_ms > 0 ? extra_ms : 0;
    }
    pause->rate_cents = (int16_t)(in->style.rate_cents - (pause->ms < 0 ? lrintf(1200 * log2f(factor)) : 0));
}

static double take_owed_ms(pause_state *pauses, bool starts_paragraph) {
    const double owed_ms = starts_paragraph ? pauses->owed_by_paragraph_ms : pauses->owed_ms;
    pauses->owed_ms = pauses->owed_by_paragraph_ms = 0;
    return owed_ms;
}

/* Lets the blocked span go on, and returns its pause, or 0 if it was only waiting for room. */
static double unblock(span_queue *queue) {
    if (queue->stage != SPAN_AT_PAUSE) return 0;
    queue->stage = SPAN_PAUSED;
    return queue->spans->pause_ms;
}

static bool give_clause(input *in, double rate, uint32_t first_index, input_rows *rows) {
    words_clause *clause = &in->clause;
    direct_words(in, first_index);
    lift_paragraph(in);
    set_closing_pause(in, rate);
    if (in->is_broken_off && in->queue.stage == SPAN_AT_PAUSE) {
        follow_all(in, first_index + clause->n_phones - 1);
        set_length(&clause->phones[clause->n_phones - 1], unblock(&in->queue) * rate);
        take_owed_ms(&in->pauses, false);
    }
    in->has_clause = false;
    in->n_words = 0;
    rows->phones = clause->phones;
    rows->n_phones = clause->n_phones;
    rows->clause = clause;
    rows->spoken = in->text.spoken;
    return true;
}

bool clauses_next(input *in, bool is_last, double rate, uint32_t first_index, input_rows *rows) {
    while (!in->has_clause && !(in->has_clause = spans_make_clause(in, is_last)) && spans_are_blocked(in)) {
        const double pause_ms = unblock(&in->queue);
        if (follow_all(in, first_index) || pause_ms) return give_silence(in, pause_ms * rate, rows);
    }
    if (!in->has_clause && !is_last) return false;
    const double owed_ms = take_owed_ms(&in->pauses, in->has_clause && in->words[0].starts_paragraph);
    if (owed_ms) return give_silence(in, owed_ms, rows);
    if (in->has_clause) return give_clause(in, rate, first_index, rows);
    return follow_all(in, first_index) && give_silence(in, 0, rows);
}

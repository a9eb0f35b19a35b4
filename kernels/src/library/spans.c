/* Takes a caller's spans: their text goes into the transcript, and their directions into a queue beside it. */
#include <math.h>

#include "base/internal/failure.h"
#include "english/words/internal/sounds.h"
#include "library/internal/input_state.h"

enum { MAX_SPELLING_BYTES = 32 }; /* of a word that comes with its phones, for the pronouncer to tell what kind it is */
_Static_assert(MAX_SPELLING_BYTES + TRANSCRIPT_MAX_SOUNDS + 3 <= TRANSCRIPT_AHEAD,
               "a given word is in sight as a whole");

static const char *text_of_span(const svx_span *span) {
    return span->alias ? span->alias : span->words ? span->words : "";
}

static svx_status spell(const input *in, svx_text symbol, spelled_phones *found, svx_error *error) {
    return is_english(in) ? spelling_in_word(symbol, found, error)
                          : spelling_to_own(&in->voice->file.voice, symbol, found, error);
}

static svx_status check_phones(const input *in, const char *phones, svx_error *error) {
    int n = 0;
    for (svx_text rest = text_or_none(phones), symbol; (symbol = spelling_take_symbol(&rest)).n_bytes;) {
        spelled_phones found;
        if (spell(in, symbol, &found, error)) return SVX_ERROR_REQUEST;
        if (!found.phone[0]) return fail(error, SVX_ERROR_REQUEST, "a word cannot hold a silence");
        if ((n += found.n) > TRANSCRIPT_MAX_SOUNDS) break;
    }
    if (n && n <= TRANSCRIPT_MAX_SOUNDS) return SVX_OK;
    return fail(error, SVX_ERROR_REQUEST, "a word needs 1 to %d phones", TRANSCRIPT_MAX_SOUNDS);
}

static svx_status check_span(const input *in, const svx_span *span, svx_error *error) {
    if (written_check(LIMIT_MS, span->pause_ms, error) ||
        written_check(LIMIT_RATE, span->rate ? span->rate : 1, error) ||
        written_check(LIMIT_PITCH, span->pitch_cents, error) || written_check(LIMIT_DB, span->db, error))
        return SVX_ERROR_REQUEST;
    if ((unsigned)span->emphasis > SVX_EMPHASIS_STRONG) return fail(error, SVX_ERROR_REQUEST, "unknown emphasis");
    if (span->phones) return check_phones(in, span->phones, error);
    const char *text = text_of_span(span);
    if (is_english(in) || !text[strspn(text, " \t\r\n\v\f.?!,;:")]) return SVX_OK;
    return fail(error, SVX_ERROR_REQUEST, "words need a dictionary, or their phones");
}

svx_status input_take_spans(input *in, const svx_dictionary *dictionary, const svx_span *spans, size_t n_spans,
                            svx_error *error) {
    if (dictionary && in->voice && !in->voice->reads_english)
        return fail(error, SVX_ERROR_REQUEST, "the voice is not English; give it phones instead");
    if (in->has_text && !dictionary == is_english(in))
        return fail(error, SVX_ERROR_REQUEST, "give the spans of one utterance a dictionary every time, or never");
    in->dictionary = dictionary;
    in->text.dictionary = dictionary ? &dictionary->data : NULL;
    input_use_lexicon(in, in->lexicon);
    if (n_spans && !spans) return fail(error, SVX_ERROR_REQUEST, "the spans are NULL");
    size_t n_bytes = 0;
    for (size_t i = 0; i < n_spans; i++) {
        n_bytes += (size_t)text_or_none(spans[i].words).n_bytes;
        if (!check_span(in, &spans[i], error)) continue;
        failure_prefix(error, "spans[%lu]: ", (unsigned long)i);
        return SVX_ERROR_REQUEST;
    }
    in->has_text = true;
    in->queue.spans = spans;
    in->queue.n_spans = n_spans;
    in->queue.n_fed += n_bytes;
    return SVX_OK;
}

svx_status input_take_words(input *in, const svx_dictionary *dictionary, const char *words, svx_error *error) {
    if (!dictionary) return fail(error, SVX_ERROR_REQUEST, "words need a dictionary");
    in->queue.only = (svx_span){.words = words};
    return input_take_spans(in, dictionary, &in->queue.only, words && *words, error);
}

static word_style style_of(const svx_span *span) {
    return (word_style){.rate_cents = span->rate ? (int16_t)lrintf(1200 * log2f((float)span->rate)) : 0,
                        .pitch_cents = (int16_t)lrintf((float)span->pitch_cents),
                        .db = (float)span->db,
                        .emphasis = (uint8_t)span->emphasis};
}

static bool needs_direction(const span_queue *queue) {
    return queue->spans->mark || !styles_equal(style_of(queue->spans), queue->style);
}

bool spans_are_blocked(const input *in) {
    const span_queue *queue = &in->queue;
    if (!queue->n_spans) return false;
    if (queue->stage != SPAN_UNSEEN) return queue->stage == SPAN_AT_PAUSE;
    return in->n_directions == INPUT_DIRECTIONS && needs_direction(queue);
}

static void begin_span(input *in, const svx_span *span) {
    span_queue *queue = &in->queue;
    const word_style style = style_of(span);
    if (needs_direction(queue)) in->directions[in->n_directions++] = (direction){in->text.n_put, style, span->mark};
    queue->style = style;
    queue->n_own = (size_t)text_or_none(span->words).n_bytes;
    queue->stage = span->pause_ms ? SPAN_AT_PAUSE : SPAN_READY;
}

static void end_span(span_queue *queue) {
    queue->n_written += queue->n_own;
    queue->spans++;
    queue->n_spans--;
    queue->stage = SPAN_UNSEEN;
}

static origin whole_span(const span_queue *queue) {
    return (origin){(uint32_t)queue->n_written, (uint32_t)(queue->n_written + queue->n_own)};
}

/* The other control characters mean something to the transcript, so a caller's text may not bring them in. */
static char as_text(char byte) {
    return (uint8_t)byte >= ' ' || is_one_of(byte, "\n\v\f" SVX_SPELL SVX_TIE) ? byte : ' ';
}

static void put_text(input *in, const svx_span *span) {
    span_queue *queue = &in->queue;
    origin written = whole_span(queue);
    for (; queue->rest.n_bytes && transcript_has_room(&in->text); queue->rest.bytes++, queue->rest.n_bytes--) {
        if (!span->alias) {
            written.start = (uint32_t)(queue->n_written + (size_t)(queue->rest.bytes - span->words));
            written.end = written.start + 1;
        }
        transcript_put(&in->text, as_text(*queue->rest.bytes), written);
    }
    if (!queue->rest.n_bytes) end_span(queue);
}

/* Puts one more byte of a word that comes with its phones. */
static void put_given(input *in, const svx_span *span) {
    span_queue *queue = &in->queue;
    const origin written = whole_span(queue);
    char byte = WORDS_PHONES_END;
    if (queue->stage == SPAN_IN_SPELLING && queue->rest.n_bytes) {
        byte = *queue->rest.bytes++;
        queue->rest.n_bytes--;
        if (!is_lower((char)(byte | 0x20))) return;
    } else if (queue->stage == SPAN_IN_SPELLING) {
        byte = WORDS_PHONES;
        queue->rest = text_or_none(span->phones);
        queue->stage = SPAN_IN_PHONES;
    } else if (queue->second_sound) {
        byte = queue->second_sound;
        queue->second_sound = 0;
    } else {
        const svx_text symbol = spelling_take_symbol(&queue->rest);
        spelled_phones found;
        if (!symbol.n_bytes || spell(in, symbol, &found, NULL)) {
            end_span(queue);
        } else {
            byte = (char)sound_of(found.phone[0], found.stress[0]);
            if (found.n > 1) queue->second_sound = (char)sound_of(found.phone[1], found.stress[1]);
        }
    }
    transcript_put(&in->text, byte, written);
}

static void fill_transcript(input *in) {
    span_queue *queue = &in->queue;
    while (queue->n_spans && !spans_are_blocked(in) && transcript_has_room(&in->text)) {
        const svx_span *span = queue->spans;
        if (queue->stage == SPAN_UNSEEN) {
            begin_span(in, span);
        } else if (queue->stage == SPAN_PAUSED) {
            transcript_put(&in->text, ' ', whole_span(queue));
            queue->stage = SPAN_READY;
        } else if (queue->stage == SPAN_READY) {
            queue->rest = text_or_none(text_of_span(span));
            queue->stage = span->phones ? SPAN_IN_SPELLING : SPAN_IN_TEXT;
            if (span->phones && queue->rest.n_bytes > MAX_SPELLING_BYTES) queue->rest.n_bytes = MAX_SPELLING_BYTES;
            if (span->phones) transcript_put(&in->text, WORDS_GIVEN, whole_span(queue));
        } else {
            (queue->stage == SPAN_IN_TEXT ? put_text : put_given)(in, span);
        }
    }
}

static bool make_english_clause(input *in, bool is_last) {
    const uint8_t *voice_phones = in->voice ? in->voice->from_english : NULL;
    for (;;) {
        fill_transcript(in);
        const bool has_more = in->queue.n_spans && !spans_are_blocked(in);
        const transcript_future future = spans_are_blocked(in)  ? TRANSCRIPT_BREAKS
                                         : is_last && !has_more ? TRANSCRIPT_ENDS
                                                                : TRANSCRIPT_GOES_ON;
        if (transcript_next(&in->text, future, voice_phones, &in->clause, in->words, &in->n_words)) {
            in->is_broken_off = in->text.is_broken_off;
            return true;
        }
        if (!has_more || in->text.is_out_of_time) return false;
    }
}

static uint8_t ending_in(const char *text) {
    if (strchr(text, '?')) return CONTEXT_ENDS_QUESTION;
    if (strchr(text, '!')) return CONTEXT_ENDS_EXCLAMATION;
    return strpbrk(text, ".\v\f") ? CONTEXT_ENDS_STATEMENT : strpbrk(text, ",;:") ? CONTEXT_ENDS_CONTINUATION : 0;
}

static bool make_given_clause(input *in, bool is_last) {
    span_queue *queue = &in->queue;
    in->is_broken_off = false;
    while (queue->n_spans && !spans_are_blocked(in)) {
        const svx_span *span = queue->spans;
        if (queue->stage == SPAN_UNSEEN) {
            begin_span(in, span);
            continue;
        }
        if (span->phones && !given_add_word(in, span, whole_span(queue)))
            return given_end_clause(in, CONTEXT_ENDS_CONTINUATION, true);
        const char *text = span->phones ? "" : text_of_span(span);
        in->text.n_line_ends += strchr(text, '\f') ? 2 : 0;
        end_span(queue);
        if (ending_in(text) && given_end_clause(in, ending_in(text), false)) return true;
    }
    in->is_broken_off = spans_are_blocked(in);
    if (in->is_broken_off) return given_end_clause(in, CONTEXT_ENDS_CONTINUATION, false);
    return is_last && given_end_clause(in, CONTEXT_ENDS_STATEMENT, false);
}

bool spans_make_clause(input *in, bool is_last) {
    return (is_english(in) ? make_english_clause : make_given_clause)(in, is_last);
}

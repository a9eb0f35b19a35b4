#include "base/internal/failure.h"
#include "library/internal/input_state.h"

size_t input_size(void) { return sizeof(input); }

void input_init(input *in, const svx_voice *speaker, const phone_alphabet *alphabet) {
    memset(in, 0, offsetof(input, text));
    in->voice = speaker;
    in->alphabet = alphabet;
    in->pauses.sentence_ms = in->pauses.paragraph_ms = -1;
    transcript_init(&in->text);
}

void input_use_lexicon(input *in, const svx_lexicon *entries) {
    const lexicon *compiled = in->dictionary && in->dictionary->entries.n_bytes ? &in->dictionary->entries : NULL;
    in->lexicon = entries;
    in->text.lexicon = entries ? &entries->entries : compiled;
}

svx_status input_set_pauses(input *in, double sentence_ms, double paragraph_ms, svx_error *error) {
    if ((!(sentence_ms < 0) && written_check(LIMIT_PAUSE, sentence_ms, error)) ||
        (!(paragraph_ms < 0) && written_check(LIMIT_PAUSE, paragraph_ms, error)))
        return SVX_ERROR_REQUEST;
    in->pauses.sentence_ms = sentence_ms;
    in->pauses.paragraph_ms = paragraph_ms;
    return SVX_OK;
}

bool input_is_borrowing(const input *in) { return in->n_phones || in->symbols.n_bytes || in->queue.n_spans; }

size_t input_n_waiting(const input *in) {
    const span_queue *queue = &in->queue;
    const size_t n_taken =
        queue->stage == SPAN_IN_TEXT && !queue->spans->alias ? queue->n_own - (size_t)queue->rest.n_bytes : 0;
    const size_t n_in_clause = in->has_clause || !is_english(in) ? in->n_words : 0;
    return in->n_phones + (size_t)in->symbols.n_bytes + queue->n_fed - queue->n_written - n_taken + n_in_clause +
           transcript_n_waiting(&in->text);
}

svx_status input_take_phones(input *in, const svx_phone *phones, size_t n_phones, svx_error *error) {
    if (n_phones && !phones) return fail(error, SVX_ERROR_REQUEST, "the phones are NULL");
    for (size_t i = 0; i < n_phones; i++) {
        if (!written_flatten(in->voice, in->alphabet, &phones[i], NULL, NULL, error)) continue;
        failure_prefix(error, "phones[%lu]: ", (unsigned long)i);
        return SVX_ERROR_REQUEST;
    }
    in->phones = phones;
    in->n_phones = n_phones;
    return SVX_OK;
}

svx_status input_take_symbols(input *in, const char *symbols, svx_error *error) {
    svx_text rest = text_or_none(symbols), symbol;
    unsigned long n = 0;
    for (; (symbol = spelling_take_symbol(&rest)).n_bytes; n++) {
        spelled_phones unused;
        if (!spelling_to_voice(in->voice, in->alphabet, symbol, &unused, error)) continue;
        failure_prefix(error, "phones[%lu]: ", n);
        return SVX_ERROR_REQUEST;
    }
    if (n) in->symbols = text_or_none(symbols);
    return SVX_OK;
}

static size_t flatten_symbols(input *in) {
    size_t n = 0;
    for (svx_text symbol; n + 2 <= INPUT_ROWS && (symbol = spelling_take_symbol(&in->symbols)).n_bytes;) {
        spelled_phones found;
        if (spelling_to_voice(in->voice, in->alphabet, symbol, &found, NULL)) continue;
        for (int i = 0; i < found.n; i++)
            in->rows[n++] = (phone_request){.ms = -1, .phone = found.phone[i], .stress = found.stress[i]};
    }
    return n;
}

static size_t flatten_phone(input *in, uint32_t index) {
    if (in->n_points > INPUT_POINTS - PHONE_MAX_FLAT_POINTS) in->n_points = 0;
    flat_phones flat = {.rows = in->rows, .points = in->points, .n_points = in->n_points};
    if (in->phones->mark) input_add_tag(in, (phone_tag){index, SVX_MARK_LABEL, in->phones->mark, 0, 0});
    written_flatten(in->voice, in->alphabet, in->phones++, &flat, NULL, NULL);
    in->n_phones--;
    in->n_points = flat.n_points;
    return flat.n_rows;
}

/* Whether no text follows directly. */
static bool is_last(const input *in, bool is_finished) { return is_finished || in->n_phones || in->symbols.n_bytes; }

bool input_next(input *in, bool is_finished, double rate, uint32_t first_index, input_rows *rows) {
    *rows = (input_rows){.phones = in->rows, .points = in->points, .n_points = INPUT_POINTS};
    if (in->has_text && clauses_next(in, is_last(in, is_finished), rate, first_index, rows)) return true;
    rows->n_phones = in->n_phones ? flatten_phone(in, first_index) : flatten_symbols(in);
    return rows->n_phones;
}

void input_work_ahead(input *in, bool is_finished, float ms) {
    if (!is_english(in) || !in->has_text || in->has_clause) return;
    transcript_allow(&in->text, ms);
    in->has_clause = spans_make_clause(in, is_last(in, is_finished));
    in->text.is_paced = false;
}

void input_add_tag(input *in, phone_tag tag) {
    if (!in->n_tags) in->first_tag = 0; /* so that a stream keeps to a few lines of the cache */
    if (in->n_tags < INPUT_TAGS) in->tags[(in->first_tag + in->n_tags++) % INPUT_TAGS] = tag;
}

const phone_tag *input_first_tag(const input *in) { return in->n_tags ? &in->tags[in->first_tag] : NULL; }

void input_drop_tag(input *in) {
    in->first_tag = (in->first_tag + 1) % INPUT_TAGS;
    in->n_tags--;
}

bool input_is_crowded(const input *in) {
    return in->n_tags + (in->has_text ? INPUT_DIRECTIONS + WORDS_MAX_WORDS : 1) > INPUT_TAGS;
}

#include "library/internal/input.h"

#include "base/internal/failure.h"
#include "base/internal/utf8.h"

/* The engine reads the curves of some twenty phones at a time, and more only while it looks for the next f0 point.
 * Limiting the points in such a gap is what keeps the ring from wrapping over any that are still needed. */
enum { GAP_MAX_PHONES = 64, GAP_MAX_POINTS = 1024 };
_Static_assert(INPUT_POINTS >= GAP_MAX_POINTS + 20 * 2 * PHONE_MAX_POINTS + PHONE_MAX_FLAT_POINTS, "the ring holds them");

void input_init(input *in, const svx_voice *v, const phone_alphabet *alphabet) {
    memset(in, 0, offsetof(input, rows));
    in->voice = v;
    in->alphabet = alphabet;
}

bool input_is_waiting(const input *in) { return in->n_phones || in->symbols.n_bytes || in->words; }

static svx_text text_or_none(const char *string) { return text_of(string, string ? strlen(string) : 0); }

static svx_status flatten(const input *in, const svx_phone *phone, flat_phones *out, svx_error *error) {
    if ((phone->n_f0 && !phone->f0) || (phone->n_scale && !phone->scale))
        return fail(error, SVX_ERROR_REQUEST, "a curve has a count and no points");
    const written_phone written = {.symbol = text_or_none(phone->symbol ? phone->symbol : ""),
                                   .context = text_or_none(phone->context),
                                   .has_ms = phone->ms != 0,
                                   .ms = phone->ms,
                                   .db = phone->db,
                                   .f0 = phone->f0,
                                   .n_f0 = phone->n_f0,
                                   .scale = phone->scale,
                                   .n_scale = phone->n_scale};
    return written_flatten(in->voice, in->alphabet, &written, out, NULL, error);
}

static svx_status follow_gap(contour_gap *gap, const svx_phone *phone, svx_error *error) {
    if (phone->n_f0) *gap = (contour_gap){.is_open = true};
    if (phone->n_f0 || !gap->is_open) return SVX_OK;
    gap->is_open = ++gap->n_phones < GAP_MAX_PHONES;
    gap->n_points += phone->n_scale;
    if (gap->n_points <= GAP_MAX_POINTS) return SVX_OK;
    return fail(error, SVX_ERROR_REQUEST, "over %d scale points have come since the last f0 point", GAP_MAX_POINTS);
}

svx_status input_take_phones(input *in, const svx_phone *phones, size_t n_phones, svx_error *error) {
    contour_gap gap = in->gap;
    for (size_t i = 0; i < n_phones; i++) {
        phone_request rows[2];
        curve_point points[PHONE_MAX_FLAT_POINTS];
        flat_phones unused = {.rows = rows, .points = points};
        if (!flatten(in, &phones[i], &unused, error) && !follow_gap(&gap, &phones[i], error)) continue;
        failure_prefix(error, "phones[%lu]: ", (unsigned long)i);
        return SVX_ERROR_REQUEST;
    }
    in->gap = gap;
    in->phones = phones;
    in->n_phones = n_phones;
    return SVX_OK;
}

svx_status input_take_symbols(input *in, const char *symbols, svx_error *error) {
    svx_text rest = text_or_none(symbols), symbol;
    for (unsigned long i = 0; (symbol = spelling_take_symbol(&rest)).n_bytes; i++) {
        spelled_phones unused;
        if (!spelling_to_voice(in->voice, in->alphabet, symbol, &unused, error)) continue;
        failure_prefix(error, "phones[%lu]: ", i);
        return SVX_ERROR_REQUEST;
    }
    in->symbols = text_or_none(symbols);
    return SVX_OK;
}

svx_status input_take_words(input *in, const words_data *dictionary, const char *words, svx_error *error) {
    if (!dictionary) return fail(error, SVX_ERROR_REQUEST, "words need a dictionary");
    if (!in->voice->is_english) return fail(error, SVX_ERROR_REQUEST, "the voice is not English; give it phones instead");
    in->dictionary = dictionary;
    in->words = words && *words ? words : NULL;
    return SVX_OK;
}

static phone_tag *tag_of_row(input *in, const utterance *u, size_t row) {
    return &in->tags[((uint64_t)u->n_pushed + row) % INPUT_TAGS];
}

/* Returns whether the caller's words have all been taken. They are never read again after that. */
static bool hold_words(input *in) {
    while (in->words && *in->words && in->n_held < sizeof in->held) in->held[in->n_held++] = *in->words++;
    if (in->words && !*in->words) in->words = NULL;
    return !in->words;
}

/* Feeds the next clause that makes a sound, if its end is known. */
static bool feed_clause(input *in, utterance *u, bool is_last) {
    words_clause *clause = &in->clause;
    size_t start;
    do {
        const bool is_final = hold_words(in) && is_last;
        if (!in->n_held || !words_read(in->dictionary, in->held, in->n_held, is_final, in->voice->from_english, clause))
            return false;
        start = in->n_before_held;
        in->n_before_held += clause->n_bytes;
        in->n_held -= clause->n_bytes;
        memmove(in->held, in->held + clause->n_bytes, in->n_held);
    } while (!clause->n_words);
    for (size_t row = 0; row < clause->n_phones; row++) *tag_of_row(in, u, row) = (phone_tag){0};
    for (const words_span *word = clause->words; word < clause->words + clause->n_words; word++)
        *tag_of_row(in, u, word->first_phone) = (phone_tag){NULL, start + word->start, start + word->end};
    utterance_feed(u, clause->phones, clause->n_phones, in->points, INPUT_POINTS);
    return true;
}

bool input_feed(input *in, utterance *u, bool is_finished) {
    if (feed_clause(in, u, is_finished || in->n_phones || in->symbols.n_bytes)) return true;
    if (in->n_points > INPUT_POINTS - PHONE_MAX_FLAT_POINTS) in->n_points = 0;
    flat_phones flat = {.rows = in->rows, .points = in->points, .n_points = in->n_points};
    const char *label = NULL;
    if (in->n_phones) {
        label = in->phones->mark;
        flatten(in, in->phones++, &flat, NULL);
        in->n_phones--;
    }
    while (in->symbols.n_bytes && flat.n_rows + 2 <= INPUT_ROWS) {
        const written_phone phone = {.symbol = spelling_take_symbol(&in->symbols)};
        if (phone.symbol.n_bytes) written_flatten(in->voice, in->alphabet, &phone, &flat, NULL, NULL);
    }
    in->n_points = flat.n_points;
    for (size_t row = 0; row < flat.n_rows; row++) *tag_of_row(in, u, row) = (phone_tag){.label = row ? NULL : label};
    utterance_feed(u, flat.rows, flat.n_rows, in->points, INPUT_POINTS);
    return flat.n_rows;
}

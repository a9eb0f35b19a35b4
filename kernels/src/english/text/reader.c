/* Offers a token to the user's lexicon, and then to each class of token in turn. */
#include "base/internal/sizes.h"
#include "english/internal/characters.h"
#include "english/text/internal/text.h"
#include "english/words/internal/derived.h"

enum { MAX_SPELLING_BYTES = 64, MAX_ABBREVIATION_BYTES = 4 };

/* The digits after those that the last token had room for. */
static bool read_more_digits(token *t) {
    if (!is_digit(before_start(t, 1)) || !is_digit(peek(t))) return false;
    while (t->at - t->start < 24 && take(t, "#")) continue;
    numerals_digits(&t->said, text_between(t->start, t->at));
    return true;
}

/* Letters that are to be spelled, or a word that comes with its sounds. */
static bool read_verbatim(token *t) {
    if (take(t, SVX_SPELL)) {
        while (t->at - t->start < 25 && is_lower((char)(peek(t) | 0x20))) t->at++;
        take(t, "'s>");
        t->facts.dot = DOT_ALWAYS;
        say_text(t, text_between(t->start, t->at));
        return true;
    }
    if (*t->at++ != WORDS_GIVEN) return false;
    while (peek(t) && *t->at++ != WORDS_PHONES_END) continue;
    say_text(t, text_between(t->start + 1, t->at));
    return true;
}

static bool try_each(token *t, const token_reader *readers, size_t n) {
    for (size_t i = 0; i < n; i++)
        if (try_reader(t, readers[i])) return true;
    return false;
}

static void read_as_usual(token *t) {
    static const token_reader at_capital[] = {read_link,           read_money,         read_calendar_name,
                                              read_street,         read_compass_point, read_short_form,
                                              read_dotted_letters, read_unit_alone};
    static const token_reader at_lower_case[] = {read_link, read_calendar_name, read_short_form, read_dotted_letters,
                                                 read_unit_alone};
    const char first = *t->start;
    bool is_read;
    if (is_capital(first)) {
        is_read = try_each(t, at_capital, COUNT(at_capital));
    } else if (is_lower(first)) {
        is_read = try_each(t, at_lower_case, COUNT(at_lower_case));
    } else if (is_digit(first)) {
        is_read = try_reader(t, read_more_digits) || read_quantity(t);
    } else {
        const bool may_start_quantity = first & 0x80 || is_one_of(first, "-+.$('");
        is_read = try_reader(t, read_verbatim) || try_reader(t, read_link) ||
                  (may_start_quantity && read_quantity(t)) || (first & 0x80 && try_reader(t, read_unit_alone));
    }
    if (!is_read && !try_reader(t, read_word) && !try_reader(t, read_sign)) t->at = t->start + 1;
}

/* Turns what has been said into one word, by which the pronouncer chooses among the sounds that follow it. */
static void make_spelling(spoken_words *said) {
    said->n_bytes = smaller(said->n_bytes, MAX_SPELLING_BYTES);
    for (size_t i = 0; i < said->n_bytes; i++) {
        const char c = said->bytes[i];
        if (!is_lower((char)(c | 0x20)) && c != '\'' && c != WORDS_LETTERS) said->bytes[i] = '-';
    }
    while (said->n_bytes && !is_lower((char)(said->bytes[said->n_bytes - 1] | 0x20))) said->n_bytes--;
}

static void read_entry(token *t, lexicon_match entry) {
    const svx_text written = {t->start, (int)entry.n_bytes};
    const char *end = t->start + entry.n_bytes;
    /* The usual reading tells "St." the saint from "St." the street, and whether the dot belongs to the word. */
    const lexicon *entries = t->lexicon;
    t->lexicon = NULL;
    read_as_usual(t);
    t->lexicon = entries;
    if (t->at != end && !(t->at == end + 1 && *end == '.')) {
        t->at = end;
        t->facts = (token_facts){0};
        t->said.n_bytes = 0;
        say_text(t, written);
    }
    make_spelling(&t->said);
    const bool is_possessive = take(t, "'s>|'S>");
    const bool may_vary = written.n_bytes <= MAX_ABBREVIATION_BYTES || listing_of(t, written) == WORDS_VARIABLE;
    do {
        sound_string sounds = {.n = 0};
        const char *given = lexicon_said(entries, &entry);
        add_sounds(&sounds, (const uint8_t *)given, strlen(given));
        if (is_possessive) words_add_s(&sounds);
        if (t->said.n_bytes + sounds.n + 2 > SPOKEN_BYTES) break;
        spoken_append(&t->said, (const char[]){WORDS_PHONES}, 1);
        spoken_append(&t->said, (const char *)sounds.at, sounds.n);
    } while (may_vary && lexicon_next_variant(entries, &entry));
    spoken_append(&t->said, (const char[]){WORDS_PHONES_END}, 1);
}

/* Reads the next token of an alias as if there were no other text, and no lexicon. */
static void read_in_alias(token *t, alias_progress *alias) {
    const char *first = t->first, *start = t->start, *end = t->end;
    const lexicon *entries = t->lexicon;
    const bool is_cut_short = t->is_cut_short;
    t->first = alias->first;
    t->start = t->at = alias->at;
    t->end = alias->end;
    t->lexicon = NULL;
    if (take(t, " "))
        spoken_append(&t->said, " ", 1);
    else if (t->at < t->end)
        read_as_usual(t);
    alias->at = t->at;
    t->first = first;
    t->start = t->at = start;
    t->end = end;
    t->lexicon = entries;
    t->is_cut_short = is_cut_short;
}

size_t read_token(token *t, alias_progress *alias) {
    t->at = t->start;
    t->said.n_bytes = 0;
    t->said.overflowed = false;
    const bool is_in_word = is_attached(t) && !is_digit(before_start(t, 1)) && word_character_at(t, t->start);
    const lexicon_match entry = is_in_word ? (lexicon_match){0} : find_entry(t);
    if (!entry.n_bytes) {
        read_as_usual(t);
    } else if (!entry.is_alias) {
        read_entry(t, entry);
    } else {
        const char *text = lexicon_said(t->lexicon, &entry), *end = t->start + entry.n_bytes;
        const bool is_possessive = match_at(t, end, "'s>|'S>");
        if (!alias->at) *alias = (alias_progress){text, text, text + strlen(text)};
        read_in_alias(t, alias);
        if (alias->at < alias->end) return entry.n_bytes;
        if (is_possessive) spoken_append(&t->said, "'s", 2);
        t->at = end + 2 * is_possessive;
        t->facts.dot = entry.n_bytes <= MAX_ABBREVIATION_BYTES && is_title_case(text_between(t->start, end))
                           ? DOT_BEFORE_STARTER
                           : DOT_ALWAYS;
        *alias = (alias_progress){0};
    }
    return (size_t)(t->at - t->start);
}

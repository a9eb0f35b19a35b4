/* The text is read once, forwards. A scan that reaches the end of unfinished text decides nothing, and so whatever it
 * does decide holds for any text that may follow. */
#include "english/internal/characters.h"
#include "english/words/internal/passage.h"

typedef struct {
    const uint8_t *text;
    size_t at, end;
    bool reached_end;
    uint8_t mark; /* the longest PAUSE_ in the last run of signs */
} scanner;

/* What a run of signs holds. */
typedef struct {
    uint8_t ending;   /* that its punctuation gives, or 0 */
    bool parts_words; /* it ends a clause even with no blank after it */
    bool is_hyphen;   /* and nothing else */
} sign_run;

static character peek(scanner *scan) {
    const character next = character_at(scan->text, scan->at, scan->end);
    scan->reached_end |= next.type == CHARACTER_END;
    return next;
}

static bool is_in_word(character next) {
    return next.type == CHARACTER_LETTER || next.type == CHARACTER_DIGIT || next.plain == WORDS_LETTERS ||
           next.plain == WORDS_PHONES;
}

static uint8_t ending_of(uint8_t sign, uint8_t before) {
    switch (sign) {
        case '?':
            return CONTEXT_ENDS_QUESTION;
        case '!':
            return CONTEXT_ENDS_EXCLAMATION;
        case '.':
            return before == '.' ? CONTEXT_ENDS_CONTINUATION : CONTEXT_ENDS_STATEMENT;
        case '-':
            return before == '-' ? CONTEXT_ENDS_CONTINUATION : 0;
        case ',':
        case ';':
        case ':':
        case '(':
        case ')':
        case SIGN_DASH:
        case SIGN_ELLIPSIS:
            return CONTEXT_ENDS_CONTINUATION;
        default:
            return 0;
    }
}

static uint8_t mark_of(uint8_t sign, uint8_t before) {
    if (sign == SIGN_ELLIPSIS || (sign == '.' && before == '.')) return PAUSE_ELLIPSIS;
    if (sign == SIGN_DASH || sign == '-') return PAUSE_DASH;
    return sign == ';' ? PAUSE_SEMICOLON : sign == ':' ? PAUSE_COLON : PAUSE_COMMA;
}

/* Whether a word in lower case comes next, as in "'No room!' they cried". */
static bool sentence_goes_on(scanner *scan) {
    const size_t at = scan->at;
    character next;
    while ((next = peek(scan)).plain == ' ' || next.plain == '\n') scan->at += next.n_bytes;
    scan->at = at;
    return next.type == CHARACTER_LETTER && !next.is_capital;
}

static sign_run scan_signs(scanner *scan) {
    sign_run run = {0};
    uint8_t before = 0;
    scan->mark = PAUSE_COMMA;
    for (character next; (next = peek(scan)).type != CHARACTER_END; scan->at += next.n_bytes) {
        if (next.type == CHARACTER_BLANK || is_in_word(next)) break;
        const uint8_t sign = next.plain, ending = ending_of(sign, before);
        const bool is_bracket = sign == '(' || sign == ')';
        const bool is_settled = run.ending == CONTEXT_ENDS_QUESTION || (run.ending && is_bracket) ||
                                (run.ending == CONTEXT_ENDS_EXCLAMATION && sign != '?');
        if (ending && !is_settled) run.ending = ending;
        run.parts_words |= ending && ending != CONTEXT_ENDS_STATEMENT && sign != ':' && !is_bracket;
        run.is_hyphen = sign == '-' && !before;
        if (mark_of(sign, before) > scan->mark) scan->mark = mark_of(sign, before);
        before = sign;
    }
    const bool is_outcry = run.ending == CONTEXT_ENDS_QUESTION || run.ending == CONTEXT_ENDS_EXCLAMATION;
    if (is_outcry && (before == '"' || before == '\'') && sentence_goes_on(scan)) {
        if (run.ending == CONTEXT_ENDS_QUESTION)
            scan->mark = PAUSE_AFTER_QUESTION;
        else
            run.ending = CONTEXT_ENDS_CONTINUATION;
    }
    return run;
}

/* Passes over a word and the signs after it, and returns the ending that they give, or 0. */
static uint8_t scan_word(scanner *scan, passage_word *word) {
    word->start = (uint16_t)scan->at;
    for (;;) {
        character next;
        while ((is_in_word(next = peek(scan)) || next.type == CHARACTER_UNSEEN) && next.plain != WORDS_PHONES) {
            scan->at += next.n_bytes;
        }
        /* The apostrophe of "goin'" is part of its spelling. */
        if (next.plain == '\'' && scan->at > word->start + 3u && !memcmp(scan->text + scan->at - 2, "in", 2)) {
            scan->at += next.n_bytes;
            if (is_in_word(next = peek(scan))) continue;
        }
        word->spelling_end = (uint16_t)scan->at;
        const bool has_phones = next.plain == WORDS_PHONES;
        if (has_phones) {
            while ((next = peek(scan)).plain == WORDS_PHONES || (next.n_bytes == 1 && is_sound(scan->text[scan->at]))) {
                scan->at++;
            }
            scan->at += next.plain == WORDS_PHONES_END;
        }
        word->end = (uint16_t)scan->at;
        const sign_run signs = scan_signs(scan);
        if (has_phones || signs.parts_words || !is_in_word(peek(scan))) return signs.ending;
    }
}

/* Passes over what stands between two words, and returns the ending that it gives, or 0. */
static uint8_t scan_gap(scanner *scan, bool follows_word) {
    size_t n_line_ends = 0;
    for (character next; (next = peek(scan)).type != CHARACTER_END && !is_in_word(next);) {
        if (next.type == CHARACTER_BLANK) {
            scan->at += next.n_bytes;
            n_line_ends += next.plain == '\n' ? 1 : next.plain == '\f' || next.plain == '\v' ? 2 : 0;
            if (follows_word && n_line_ends >= 2) return CONTEXT_ENDS_STATEMENT;
            continue;
        }
        const sign_run signs = scan_signs(scan);
        if (!follows_word) continue;
        if (is_in_word(peek(scan))) return signs.ending == CONTEXT_ENDS_STATEMENT ? 0 : signs.ending; /* ".net" */
        if (signs.ending) return signs.ending;
        if (signs.is_hyphen) return CONTEXT_ENDS_CONTINUATION;
        n_line_ends = 0;
    }
    return 0;
}

bool words_scan(const uint8_t *text, size_t n_bytes, bool is_final, passage *found) {
    const bool is_cut = n_bytes >= WORDS_MAX_BYTES;
    scanner scan = {.text = text, .end = is_cut ? WORDS_MAX_BYTES : n_bytes};
    size_t n_words = 0, n_untied = 0;
    uint8_t ending = 0;
    bool is_tied = false;
    while (!(ending = scan_gap(&scan, n_words > 0)) && !scan.reached_end) {
        passage_word *word = &found->words[n_words++];
        word->is_tied = is_tied;
        n_untied += !is_tied;
        if ((ending = scan_word(&scan, word))) break;
        is_tied = peek(&scan).plain == WORDS_TIE;
        if (n_words == WORDS_MAX_WORDS || (n_untied == WORDS_PHRASE_WORDS && !is_tied)) break;
    }
    if (scan.reached_end && !is_cut) {
        if (!is_final || !n_bytes) return false;
        scan.at = n_bytes;
        if (!ending) ending = CONTEXT_ENDS_STATEMENT;
    } else if (scan.reached_end && n_words && found->words[n_words - 1].start > 0) {
        /* The limit may have cut the last word, so it waits for the next clause. */
        scan.at = found->words[--n_words].start;
        ending = CONTEXT_ENDS_CONTINUATION;
    } else if (scan.reached_end) {
        ending = CONTEXT_ENDS_CONTINUATION;
    }
    found->text = text;
    found->n_words = n_words;
    found->n_spoken = n_words;
    found->n_bytes = scan.at;
    const bool is_quoted_question = ending == CONTEXT_ENDS_QUESTION && scan.mark == PAUSE_AFTER_QUESTION;
    found->mark = ending == CONTEXT_ENDS_CONTINUATION || is_quoted_question ? scan.mark : PAUSE_NONE;
    found->is_phrase = !ending;
    found->ending = ending ? ending : CONTEXT_ENDS_CONTINUATION;
    return true;
}

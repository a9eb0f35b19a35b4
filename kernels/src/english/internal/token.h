/* token.h: one token of written English as it is being read, and the tools that every reader of tokens uses.
 *
 * A reader looks at the text from `start`. If the token is of its class, it moves `at` past it, says its words and
 * returns true. Otherwise it returns false, and whoever called it undoes what it did.
 *
 * Readers see the text only through these functions. Any look past its end sets `is_cut_short`, and the token is then
 * read again when more text has come. That is why the reading does not depend on how the text was cut.
 *
 * A pattern is one or more choices with | between them, of which the first that matches counts. In a pattern,
 *     #  is any digit      a blank  is any blank      _  is a blank or none      >  is the end of a word
 * A set is words with blanks between them. A table is entries with a comma and a blank between them; an entry is its
 * written forms with | between them, a blank, and what is said.
 */
#pragma once
#include "base/internal/utf8.h"
#include "english/lexicon.h"
#include "english/numbers/numerals.h"
#include "english/words/words.h"

#define DASH "-|−"
#define GAP "\x1e" /* in what is said, where the text has a blank, so that each written word gets its own mark */

/* What a token was, as far as the next one cares. */
typedef enum {
    KIND_OTHER,
    KIND_COUNT,
    KIND_YEAR,
    KIND_TIME,
    KIND_MONEY,
    KIND_MEASURE,
    KIND_DURATION,
    KIND_ANGLE,
    KIND_DATE,
    KIND_DAY_OF_MONTH,
    KIND_MONTH,
    KIND_WEEKDAY,
    KIND_ORDINAL,
    KIND_ROAD
} token_kind;

/* When a dot straight after a token ends the sentence. */
typedef enum {
    DOT_ALWAYS,
    DOT_BEFORE_CAPITAL,  /* "etc." */
    DOT_BEFORE_STARTER,  /* "Inc.", "U.S." or an initial: only before a word such as "The" */
    DOT_UNLESS_CALENDAR, /* "Mon." or "p.m." */
    DOT_UNLESS_ADDRESS   /* "St." */
} dot_rule;

typedef struct {
    uint8_t kind, dot;
    uint8_t range_from; /* if the token is the dash of a range, the kind of the token before it */
    uint8_t unit;       /* a hash of a measure's unit */
    bool is_negative;
    bool has_bearing; /* a point of the compass may follow it */
    bool is_content;  /* it is a weight or a volume */
    bool is_times;    /* it is the x of a size */
} token_facts;

typedef struct {
    const words_data *dictionary;
    const lexicon *lexicon;               /* may be NULL */
    const char *first, *start, *at, *end; /* the text in sight runs from `first` to `end` */
    bool is_cut_short;
    token_facts last, before_last; /* of the two tokens before this one, not counting blanks */
    token_facts facts;
    spoken_words said;
} token;

typedef bool (*token_reader)(token *t);

static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
static inline bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
static inline bool is_lower(char c) { return c >= 'a' && c <= 'z'; }
static inline bool is_blank(char c) { return c == ' ' || c == WORDS_TIE; }
static inline bool is_one_of(char c, const char *characters) { return c && strchr(characters, c); }

/* Runs a reader from `start`, and undoes what it did if it declines. */
bool try_reader(token *t, token_reader reader);

/* ---- The text ---- */

/* The byte at `p`, or 0 outside the text. */
uint8_t byte_at(token *t, const char *p);
static inline uint8_t peek(token *t) { return byte_at(t, t->at); }
static inline uint8_t before_start(token *t, int n_back) {
    return t->start - t->first < n_back ? 0 : (uint8_t)t->start[-n_back];
}

/* The bytes of the letter or digit at `p`, or 0. */
int word_character_at(token *t, const char *p);

/* Whether the token follows a letter or a digit with nothing between them. */
bool is_attached(token *t);

/* Where the pattern ends if it matches at `p`, or NULL. */
const char *match_at(token *t, const char *p, const char *pattern);
bool sees(token *t, const char *pattern);
bool take(token *t, const char *pattern);

/* Whether the text before the token ends with one of the choices. These are plain text. */
bool comes_after(token *t, const char *choices);

/* These take as much as there is, which may be nothing. */
svx_text take_digits(token *t);
svx_text take_letters(token *t); /* of ASCII */
svx_text take_word(token *t);    /* letters and digits */

static inline svx_text text_between(const char *from, const char *to) { return (svx_text){from, (int)(to - from)}; }

/* At most 100000000. */
unsigned value_of(svx_text digits);

/* ---- The words around ---- */

/* The word after the blank at `at`, or none. */
svx_text word_after(token *t);

/* The word just before `p`, or none if anything that is heard stands between them. */
svx_text word_just_before(token *t, const char *p);
svx_text previous_word(token *t);

/* The n-th word before the token, from 1, whatever stands between; none if the sentence has no more. */
svx_text earlier_word(token *t, int n);

/* Whether one of the last `n_words` is in the set. */
bool follows(token *t, const char *set, int n_words);

static inline char first_of(svx_text word) { return word.n_bytes ? word.bytes[0] : 0; }
static inline char last_of(svx_text word) { return word.n_bytes ? word.bytes[word.n_bytes - 1] : 0; }
int count_capitals(svx_text word);
bool is_title_case(svx_text word);
bool is_upper_case(svx_text word);

/* ---- Sets and tables ---- */

bool is_among(svx_text word, const char *set); /* in any case. The set is in lower case. */
bool is_exactly_among(svx_text word, const char *set);

/* What a table says for a written form. It has no bytes if the form is not there. */
svx_text look_up(const char *table, svx_text written);

words_listing listing_of(const token *t, svx_text word);

/* The longest entry of the user's lexicon that starts at `at`. It has no bytes if there is none. */
lexicon_match find_entry(token *t);

/* ---- Saying ---- */

void say(token *t, const char *words);
void say_text(token *t, svx_text words);
void say_letters(token *t, svx_text letters); /* by their names */
void say_gap(token *t, bool had_blank);

/* Says what a table gave, in which a word in capitals is said by its letters. Returns false if it gave nothing. */
bool say_entry(token *t, svx_text entry);

/* The same for a noun. Its plural adds an s at the end or at a *, or else follows a slash. */
void say_noun(token *t, svx_text entry, bool is_plural);

/* numbers.h: the readers of quantities, and what they share.
 *
 * The plain reading is the default. Only the shape of a token, or a word right beside it, overrules that.
 */
#pragma once
#include "english/internal/token.h"

/* ---- amounts.c ---- */

/* A number as it was written. Each part may be empty. */
typedef struct {
    const char *sign; /* in words, or NULL */
    svx_text whole;   /* with the commas or blanks between its thousands */
    svx_text decimals;
    svx_text above, below;
    bool has_blank; /* between the whole number and the fraction */
} amount;

/* Takes a sign if one may stand at the token's start, and returns its words, or NULL. */
const char *take_sign(token *t);

/* Takes a number with no sign, or takes nothing and returns false. "1,5" is a number only `before_unit`. */
bool take_amount(token *t, amount *found, bool before_unit);

bool is_integer(const amount *number); /* digits and nothing else */
bool is_one(const amount *number);
void say_amount(token *t, const amount *number);

/* As a count, unless it starts with a zero or is too long to be meant as one. */
void say_whole(token *t, svx_text digits);

/* ---- grammar.c ---- */

bool is_determiner(svx_text word);
bool is_function_word(svx_text word);

/* Whether the word after `at` is a plural noun. */
bool counts_something(token *t);

/* Whether a measure that ends at `at` stands before its noun, where it is singular: "a five mile walk". */
bool describes_noun(token *t);

/* Whether the word before the token makes a label of it, as in "seat 14A". */
bool is_named(token *t);
bool follows_route(token *t); /* as in "SR 99" */

/* The word for a kind of street, such as "Ave", or none. */
svx_text street_named(svx_text written);

/* Whether the name of a street, such as "W Elm St", follows the blank at `at`. */
bool precedes_street(token *t);

/* Whether the numbers around `at` are part of a calculation. */
bool is_sum(token *t);

/* ---- units.c ---- */

/* Takes and says a unit with its divisors, as in "µg/m³", whatever stands around it. */
bool read_unit(token *t, bool is_plural);

/* The same, with nothing said. */
bool pass_unit(token *t);

/* Whether a unit or a plural noun comes after `at`. */
bool precedes_measure(token *t);

/* The divisors alone: "/kg" is "per kilogram". Returns whether there were any. */
bool read_divisors(token *t);

/* ---- dates.c ---- */

/* The whole name for a written one, or none. */
svx_text month_named(svx_text written);
svx_text weekday_named(svx_text written);

/* ---- counts.c ---- */

/* Whether the words before the token announce a code, as "your PIN is" does. */
bool is_code(token *t);

/* ---- The readers ---- */

bool read_date(token *t);
bool read_calendar_name(token *t);
bool read_time(token *t);
bool read_telephone(token *t);
bool read_money(token *t);
bool read_measure(token *t);
bool read_unit_alone(token *t);
bool read_pair(token *t); /* two numbers with a slash or a colon between them */
bool read_decade(token *t);
bool read_count(token *t);

/* Tries each reader that starts at a digit, or at a sign before one. */
bool read_quantity(token *t);

/* The dash of a range, and the x of a size. */
bool read_link(token *t);

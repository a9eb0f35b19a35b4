/* A number as it is written: its sign, its thousands, and its decimals or its fraction. */
#include "english/numbers/internal/numbers.h"

enum { MAX_DIGITS = 24 };           /* in one token, so that their words fit. Any more are the next token. */
enum { MAX_UNGROUPED_DIGITS = 15 }; /* a longer run with no commas is a serial number */

static const char VULGAR_FRACTIONS[] =
    "½ 1/2, ⅓ 1/3, ⅔ 2/3, ¼ 1/4, ¾ 3/4, ⅕ 1/5, ⅖ 2/5, ⅗ 3/5, ⅘ 4/5, ⅙ 1/6, ⅚ 5/6, ⅐ 1/7, ⅛ 1/8, ⅜ 3/8, ⅝ 5/8, ⅞ 7/8, "
    "⅑ 1/9, ⅒ 1/10";
static const char DENOMINATORS[] = "2 3 4 5 6 7 8 9 10 12 16 32 64";

/* A dash that touches the token before it is a hyphen, unless that token is the dash of a range. */
static bool may_be_signed(token *t) {
    const uint8_t before = before_start(t, 1);
    if (t->last.range_from) return true;
    if (before == '"' || before == '\'') return !is_digit(before_start(t, 2));
    return !is_attached(t) && !comes_after(t, "%|°|)|-|****|••••");
}

const char *take_sign(token *t) {
    if (take(t, "±|+/-|+-")) return "plus or minus";
    if (!may_be_signed(t)) return NULL;
    if (take(t, "+")) return "plus";
    t->facts.is_negative = take(t, DASH);
    return t->facts.is_negative ? "minus" : NULL;
}

static svx_text take_some_digits(token *t) {
    const char *from = t->at;
    while (t->at - from < MAX_DIGITS && take(t, "#")) continue;
    return text_between(from, t->at);
}

/* Takes groups of three digits, each after the separator that the pattern starts with, and returns how many. */
static int take_groups(token *t, const char *group) {
    int n = 0;
    for (const char *end; n < NUMERALS_MAX_DIGITS / 3 - 1 && (end = match_at(t, t->at, group)); n++) {
        if (is_digit(byte_at(t, end))) break;
        t->at = end;
    }
    return n;
}

/* Takes the rest of a whole number after its first digits, and returns the pattern of its decimal point. */
static const char *take_thousands(token *t, bool before_unit) {
    const char *at = t->at;
    while (t->at - at < 12 && !sees(t, ",###") && take(t, ",##")) continue; /* as in India's 1,00,000 */
    if (take_groups(t, ",###")) return ".#";
    t->at = at;
    const int n_after_points = take_groups(t, ".###");
    if (n_after_points && sees(t, ",#>|,##>")) return ",#";
    if (n_after_points > 1 && !sees(t, ".#")) return ".#";
    t->at = at;
    if (take_groups(t, "\x1f###")) return sees(t, ",#") ? ",#" : ".#"; /* a no-break space was put there to join them */
    const bool may_join = !is_named(t) && !is_digit(first_of(previous_word(t)));
    if (may_join && take_groups(t, " ###") && (before_unit || !memcmp(t->at - 3, "000", 3) || counts_something(t)))
        return before_unit && sees(t, ",#") ? ",#" : ".#";
    t->at = at;
    return before_unit && sees(t, ",#>|,##>") ? ",#" : ".#";
}

static bool take_fraction(token *t, amount *found) {
    const char *at = t->at;
    if (take(t, "¼|½|¾") || (take(t, "\xe2\x85") && peek(t) && t->at++)) {
        const svx_text figures = look_up(VULGAR_FRACTIONS, text_between(at, t->at));
        if (figures.bytes) {
            found->above = (svx_text){figures.bytes, 1};
            found->below = (svx_text){figures.bytes + 2, figures.n_bytes - 2};
            return true;
        }
    } else if (sees(t, "#/|##/") && peek(t) != '0') {
        const svx_text above = take_digits(t), below = (t->at++, take_digits(t));
        if (is_exactly_among(below, DENOMINATORS) && value_of(above) < value_of(below) && !sees(t, "/#|.#")) {
            found->above = above;
            found->below = below;
            return true;
        }
    }
    t->at = at;
    return false;
}

bool take_amount(token *t, amount *found, bool before_unit) {
    const char *from = t->at, *point = ".#";
    *found = (amount){.sign = found->sign};
    if (take_fraction(t, found)) return true;
    const svx_text first = take_some_digits(t);
    if (first.n_bytes && first.n_bytes <= 3 && first.bytes[0] != '0')
        point = take_thousands(t, before_unit);
    else if (first.n_bytes && before_unit && sees(t, ",#>|,##>|,###>"))
        point = ",#";
    found->whole = text_between(from, t->at);
    const bool may_have_point = first.n_bytes || from > t->start || !(is_attached(t) || comes_after(t, "."));
    if (may_have_point && sees(t, point)) {
        t->at++;
        found->decimals = take_some_digits(t);
    } else if (first.n_bytes && found->whole.n_bytes <= 3) {
        const char *at = t->at;
        found->has_blank = take(t, " ");
        if (!found->has_blank) take(t, "-");
        if (!take_fraction(t, found)) t->at = at;
    }
    return t->at > from;
}

static bool is_all_digits(svx_text text) {
    for (int i = 0; i < text.n_bytes; i++)
        if (!is_digit(text.bytes[i])) return false;
    return true;
}

bool is_integer(const amount *number) {
    return !number->sign && !number->decimals.n_bytes && !number->below.n_bytes && is_all_digits(number->whole);
}

bool is_one(const amount *number) {
    return value_of(number->whole) == 1 && !number->decimals.n_bytes && !number->below.n_bytes;
}

void say_whole(token *t, svx_text digits) {
    const bool is_serial = first_of(digits) == '0' || (digits.n_bytes > MAX_UNGROUPED_DIGITS && is_all_digits(digits));
    (is_serial ? numerals_digits : numerals_count)(&t->said, digits);
}

void say_amount(token *t, const amount *number) {
    if (number->sign) say(t, number->sign);
    if (number->whole.n_bytes) say_whole(t, number->whole);
    if (number->decimals.n_bytes) {
        say(t, "point");
        numerals_digits(&t->said, number->decimals);
    }
    if (!number->below.n_bytes) return;
    if (number->whole.n_bytes) {
        say_gap(t, number->has_blank);
        say(t, "and");
    }
    const size_t one_at = t->said.n_bytes + 1;
    numerals_fraction(&t->said, number->above, number->below);
    if (!number->whole.n_bytes || !text_is(number->above, "1") || t->said.overflowed) return;
    /* After a whole number, "one half" is "a half" and "one eighth" is "an eighth". */
    char *one = t->said.bytes + one_at;
    memcpy(one, text_is(number->below, "8") ? "an " : "a  ", 3);
}

/* An amount with its unit or its magnitude, and which symbols are units where. */
#include "base/internal/sizes.h"
#include "english/numbers/internal/numbers.h"

/* These are also words, letters or other units, so the words around them decide. */
static const char AMBIGUOUS[] =
    "in c m s l d w y t v A B C F J K L N T V W g h st ac ha pt pp bp bps pc mo yo bar bit var mb rad";
static const char TIME_SYMBOLS[] = "h hr hrs d w y mo min";
static const char BEFORE_TIME[] =
    "timer eta wait took takes every uptime timeout elapsed duration lasted back due ready done starts ends expires "
    "retry retrying snooze sleep pause paused";
static const char CROWDS[] =
    "people users views viewers downloads followers subscribers residents copies visitors customers";
static const char MAGNITUDES[] = "k|K thousand, M|mn|mil|mln million, B|bn|bln billion, T|tn|trn trillion";
static const char AFTER_LETTER_K[] = "tv video monitor display screen resolution camera race run uhd hdr footage";
static const char REACHING[] = "passed reached hit topped exceeded over about nearly almost than worth raised";

#define NO_UNIT ""

/* "30m" is a time beside another one, as in "1h 30m". Otherwise it takes a word that says so, and must be short. */
static bool is_time(token *t, const amount *number, bool is_spaced) {
    if (t->last.kind == KIND_DURATION || sees(t, "_#_s>|_##_s>|_#_h>|_##_h>|_#_d>|_#_sec>|_##_sec>|_#_mo>| ago>"))
        return true;
    const bool is_short = !is_spaced && is_integer(number) && value_of(number->whole) < 100;
    return is_short && (follows(t, BEFORE_TIME, 3) || sees(t, " left>| remaining>| timer>| timeout>"));
}

static bool is_inches(token *t, const amount *number) {
    const svx_text after = word_after(t);
    if (sees(t, "/|²|³| x_#| ×_#| of>| long>| wide>| tall>| high>| deep>| thick>| by>")) return true;
    if (peek(t) == '.' && is_lower(byte_at(t, t->at + 1 + is_blank(byte_at(t, t->at + 1))))) return true;
    if (t->last.kind == KIND_MEASURE && follows(t, "ft", 1)) return true;
    if (!after.n_bytes) return !is_integer(number) || follows(t, "is x by", 2);
    return is_among(previous_word(t), "a an") && !is_function_word(after) && !is_digit(first_of(after));
}

/* For an ambiguous symbol that ends at `at`: NULL for its usual name, NO_UNIT, or another name. */
static const char *meaning_of(token *t, svx_text symbol, const amount *number, bool is_spaced) {
    const svx_text after = word_after(t);
    const unsigned value = is_integer(number) ? value_of(number->whole) : 0;
    const bool joins_word = sees(t, "-|&|+") && is_lower((char)(byte_at(t, t->at + 1) | 0x20));
    if (is_spaced && joins_word && is_blank(symbol.bytes[-1])) return NO_UNIT;
    if (symbol.n_bytes > 1) {
        if (text_is(symbol, "in")) return !is_spaced || is_inches(t, number) ? NULL : NO_UNIT;
        if (text_is(symbol, "st")) return is_spaced || value % 10 != 1 || sees(t, " #_lb| ##_lb") ? NULL : NO_UNIT;
        if (text_is(symbol, "pt")) return is_among(after, "of milk cream water") ? "pint" : NULL;
        if (text_is(symbol, "mb")) return value > 900 && value < 1100 && value != 1024 ? NULL : "megabyte";
        if (text_is(symbol, "bps")) return value_of(number->whole) < 300 ? "basis point" : NULL;
        if (text_is(symbol, "pc") && (number->decimals.n_bytes || (!is_spaced && is_function_word(after))))
            return "percent/percent";
        if (text_is(symbol, "bit")) return "bit/bit";
        return is_among(symbol, "pp bp ac ha") && sees(t, ". #") ? NO_UNIT : NULL;
    }
    const char letter = first_of(symbol);
    if (is_named(t) || (peek(t) == '.' && is_capital(byte_at(t, t->at + 1)))) return NO_UNIT;
    if (is_one_of(letter, "BCFJKN") && joins_word) return NO_UNIT; /* "13C-labelled" */
    if (letter == 'm') {
        if (is_among(after, CROWDS)) return "million/million";
        return is_time(t, number, is_spaced) && !is_among(after, "of away long wide tall high deep from") ? "minute"
                                                                                                          : NULL;
    }
    if (letter == 't' || letter == 'T') {
        const bool is_spoon =
            is_spaced && value_of(number->whole) < 7 && !number->decimals.n_bytes && !is_determiner(previous_word(t)) &&
            ((after.n_bytes && !is_function_word(after)) || (sees(t, ". ") && is_lower(byte_at(t, t->at + 2))));
        if (letter == 'T' && !is_spoon) return NO_UNIT;
        if (is_spoon) return letter == 't' ? "teaspoon" : "tablespoon";
    }
    if (letter == 'w') return is_time(t, number, is_spaced) ? NULL : "watt";
    if (letter == 'K' && symbol.bytes[-1] == '-') return NO_UNIT;
    if (letter == 'K' && !is_spaced) return number->whole.n_bytes == 4 && value ? NULL : NO_UNIT;
    if (letter == 'K' || letter == 'B') return is_spaced && !is_title_case(after) ? NULL : NO_UNIT;
    if (letter == 'c') return is_spaced && (peek(t) == '.' || is_lower(first_of(after))) ? NULL : NO_UNIT;
    if (is_capital(letter) && is_spaced) {
        const bool has_dot = is_one_of(letter, "NWJ") && sees(t, ". ") && is_capital(byte_at(t, t->at + 2)) &&
                             !sees(t, ". The>|. This>|. It>|. That>|. So>");
        return has_dot || is_capital(first_of(after)) || (is_one_of(letter, "NW") && precedes_street(t)) ? NO_UNIT
                                                                                                         : NULL;
    }
    if (!is_one_of(letter, "dytv") || is_time(t, number, is_spaced)) return NULL;
    const bool is_dimension = letter == 'd' && !is_spaced && (value == 2 || value == 3);
    const bool is_versus = is_spaced && is_digit(first_of(after));
    return is_dimension || is_versus || (letter == 'y' && !text_is(after, "old")) ? NO_UNIT : NULL;
}

/* Says the amount before a unit that ends at `at`, and returns whether the unit is then plural. */
static bool say_before_unit(token *t, const amount *number, svx_text symbol, char between) {
    const bool is_attribute = between == '-' || describes_noun(t);
    const bool is_part = number->below.n_bytes && !number->whole.n_bytes && !t->last.range_from && !is_attribute;
    const bool is_half = is_part && !number->sign && text_is(number->below, "2");
    if (is_half)
        say(t, "half");
    else
        say_amount(t, number);
    say_gap(t, is_blank(between));
    if (is_part && !is_half) say(t, "of");
    if (is_part) say(t, is_exactly_among(symbol, "in \" oz h hr A ac") ? "an" : "a");
    const bool ends_range = t->last.range_from || (comes_after(t, " to ") && is_digit(before_start(t, 5)));
    return !is_attribute && !is_part && (!is_one(number) || ends_range);
}

/* A number may touch the unit before it only as the next part of one measure, as in "1h30m" or "6ft2". */
static bool starts_next_part(token *t, svx_text symbol) {
    const char *at = t->at;
    amount next = {0};
    take_amount(t, &next, false);
    const bool is_part = sees(t, "d#|h#|m#|min#|d>|h>|m>|min>|s>|ms>|in>|lb>|oz>|>");
    t->at = at;
    return is_part && is_exactly_among(symbol, "h hr d w m min ft lb st ° y");
}

static bool read_with_unit(token *t, const amount *number) {
    const char between = take(t, " |-") ? t->at[-1] : 0, *from = t->at;
    if (!pass_unit(t) || (peek(t) == '\'' && is_lower(byte_at(t, t->at + 1)))) return false;
    const svx_text symbol = text_between(from, t->at);
    if (is_digit(peek(t)) && (between == '-' || !starts_next_part(t, symbol))) return false;
    const char *name = is_exactly_among(symbol, AMBIGUOUS) ? meaning_of(t, symbol, number, between) : NULL;
    if (name && !*name) return false;
    const bool is_plural = say_before_unit(t, number, symbol, between);
    if (name) {
        say_noun(t, text_of(name, strlen(name)), is_plural);
    } else {
        t->at = from;
        read_unit(t, is_plural);
    }
    t->facts.kind =
        is_exactly_among(symbol, TIME_SYMBOLS) || (name && text_is(symbol, "m")) ? KIND_DURATION : KIND_MEASURE;
    if (text_is(symbol, "°") && sees(t, "_#'|_##'|_#′|_##′|_##.#")) t->facts.kind = KIND_ANGLE;
    t->facts.unit = (uint8_t)(first_of(symbol) + 31 * (first_of(symbol) & 0x80 ? 0 : last_of(symbol)));
    const bool may_have_dot =
        is_among(symbol, "ft in lb lbs oz min mins sec secs hr hrs tsp tbsp gal qt pt yd yds mi mo yr wk doz c t");
    if (may_have_dot || match_at(t, from, "sq|cu|fl")) t->facts.dot = DOT_BEFORE_CAPITAL;
    t->facts.is_content = is_among(symbol, "g kg mg ml cl l oz lb tsp tbsp");
    if (is_exactly_among(symbol, "mph km/h kph m/s kn kt kts mi km")) t->facts.has_bearing = true;
    return true;
}

/* Whether a quotation mark at `at` closes one that was opened earlier on its line. */
static bool closes_quotation(token *t, char mark) {
    for (int n = 1; before_start(t, n) && !is_one_of(before_start(t, n), "\n\v\f"); n++)
        if (before_start(t, n) == mark)
            return n == 1 ? !is_digit(before_start(t, 2))
                          : before_start(t, n + 1) <= ' ' || before_start(t, n + 1) == '(';
    return false;
}

/* 6', 32", 5'11", and the minutes and seconds of an angle. */
static bool read_with_prime(token *t, const amount *number) {
    const bool is_double = take(t, "\"|″|''"), is_angle = t->last.kind == KIND_ANGLE;
    if (!is_double && !take(t, "'|′")) return false;
    const char mark = t->at[-1];
    if (is_angle) {
        say_amount(t, number);
        say_noun(t, text_of(is_double ? "second" : "minute", 6), !is_one(number));
        t->facts.kind = KIND_ANGLE;
        t->facts.has_bearing = true;
        return true;
    }
    const char *at = t->at;
    const bool has_blank = take(t, " ");
    amount inches = {0};
    if (!is_double && is_integer(number) && take_amount(t, &inches, false) && value_of(inches.whole) < 12 &&
        (take(t, "\"|″|''") || (!has_blank && sees(t, ">")))) {
        say_amount(t, number);
        say(t, "foot");
        say_gap(t, has_blank);
        say_amount(t, &inches);
        return true;
    }
    t->at = at;
    if (!sees(t, ">|x") || (is_integer(number) && number->whole.n_bytes > 3) ||
        (!(mark & 0x80) && closes_quotation(t, mark)))
        return false;
    const bool is_plural = say_before_unit(t, number, text_of(is_double ? "\"" : "'", 1), 0);
    say(t, is_double ? (is_plural ? "inches" : "inch") : is_plural ? "feet" : "foot");
    t->facts.kind = KIND_MEASURE;
    return true;
}

static bool read_with_magnitude(token *t, const amount *number) {
    const bool is_spaced = take(t, " ");
    const svx_text symbol = take_word(t), name = look_up(MAGNITUDES, symbol);
    if (!name.bytes || (is_spaced && symbol.n_bytes == 1) || is_named(t)) return false;
    const svx_text after = word_after(t);
    if (is_among(symbol, "k")) {
        const bool is_name = is_integer(number) && is_among(number->whole, "2 4 5 8") && !counts_something(t);
        if (is_name || is_among(after, AFTER_LETTER_K)) return false;
    } else if (symbol.n_bytes == 1 && is_integer(number)) {
        const bool is_million = first_of(symbol) == 'M' && !text_is(number->whole, "3");
        const bool is_count = is_million || follows(t, REACHING, 1) || (after.n_bytes && !is_function_word(after));
        if (is_title_case(after) || !is_count) return false;
    }
    say_amount(t, number);
    say_gap(t, is_spaced);
    say_text(t, name);
    read_divisors(t);
    t->facts.kind = KIND_COUNT;
    return true;
}

/* "5/day", and "20 pages/min". */
static bool read_with_rate(token *t, const amount *number) {
    say_amount(t, number);
    if (take(t, " ")) {
        const svx_text noun = take_letters(t);
        if (noun.n_bytes < 3 || !is_lower(first_of(noun))) return false;
        say_gap(t, true);
        say_text(t, noun);
    }
    return peek(t) == '/' && read_divisors(t);
}

bool read_measure(token *t) {
    static bool (*const readers[])(token *, const amount *) = {read_with_unit, read_with_prime, read_with_magnitude,
                                                               read_with_rate};
    amount number = {.sign = take_sign(t)};
    if (!take_amount(t, &number, true)) return false;
    const char *at = t->at;
    for (size_t i = 0; i < COUNT(readers); i++) {
        if (readers[i](t, &number)) return true;
        t->at = at;
    }
    return false;
}

/* A plain word is a unit only where one is announced, which spares most words the tables. */
static bool is_plain_word(token *t) {
    const svx_text word = take_letters(t);
    const bool is_plain = peek(t) < 0x80 && peek(t) != '/' && count_capitals(word) <= is_capital(*t->start);
    t->at = t->start;
    return is_plain;
}

bool read_unit_alone(token *t) {
    const svx_text previous = previous_word(t);
    const bool is_announced = is_among(previous, "in per") || comes_after(t, "(") || t->last.kind == KIND_COUNT;
    if (!is_announced && is_plain_word(t)) return false;
    if (!pass_unit(t) || word_character_at(t, t->at) || is_attached(t) || comes_after(t, "-")) return false;
    const svx_text symbol = text_between(t->start, t->at);
    const char *slash = memchr(symbol.bytes, '/', (size_t)symbol.n_bytes);
    if (memchr(symbol.bytes, ' ', (size_t)symbol.n_bytes)) return false;
    if (slash) {
        if ((!is_announced && symbol.n_bytes <= 3) || peek(t) == '/' || t->at - slash > 5) return false;
        t->at = slash + 1;
        if (!pass_unit(t) && !(slash[-1] & 0x80)) return false;
    } else if (!(last_of(symbol) & 0x80)) {
        const bool is_mixed = !is_upper_case(symbol) && !is_title_case(symbol);
        if (!is_mixed || symbol.n_bytes < 2 || is_exactly_among(symbol, AMBIGUOUS)) return false;
        const bool is_word_like = !count_capitals(symbol);
        if (is_word_like && (!is_announced || listing_of(t, symbol))) return false;
    }
    t->at = t->start;
    return read_unit(t, !is_among(previous, "per a one"));
}

/* Dates, in figures or with the month's name, and the names of days and months. */
#include "english/numbers/internal/numbers.h"

#define ORDINAL_ENDING "st>|nd>|rd>|th>"
#define MORE_FIGURES "-#|/#|.#|:#|,#"

static const char MONTHS[] =
    "1|Jan|January January, 2|Feb|February February, 3|Mar|March March, 4|Apr|April April, 5|May May, "
    "6|Jun|June June, 7|Jul|July July, 8|Aug|August August, 9|Sep|Sept|September September, 10|Oct|October October, "
    "11|Nov|November November, 12|Dec|December December";
static const char WEEKDAYS[] =
    "Mon|Monday Monday, Tue|Tues|Tuesday Tuesday, Wed|Weds|Wednesday Wednesday, Thu|Thur|Thurs|Thursday Thursday, "
    "Fri|Friday Friday, Sat|Saturday Saturday, Sun|Sunday Sunday";

/* Other short names are also words or people, and need a reason to be read as a date. */
static const char NO_OTHER_WORD[] =
    "Tue Tues Thu Thur Thurs Fri Feb Apr Aug Sept Oct Nov Dec TUE THU FRI FEB AUG SEPT NOV";
static const char BEFORE_DATE[] =
    "on by due until till from since before after starting starts ends ending dated date born through deadline "
    "birthday expires effective arrives delivery";
static const char BEFORE_NAME[] = "on in by every next last this until till from since through thru due early late mid";

static svx_text look_up_name(const char *table, svx_text written) {
    char name[10];
    if (written.n_bytes < 3 || written.n_bytes >= (int)sizeof name) return (svx_text){0};
    for (int i = 0; i < written.n_bytes; i++) name[i] = (char)(i ? written.bytes[i] | 0x20 : written.bytes[i] & ~0x20);
    return look_up(table, (svx_text){name, written.n_bytes});
}

svx_text month_named(svx_text written) {
    return is_exactly_among(written, "may march mar") ? (svx_text){0} : look_up_name(MONTHS, written);
}

svx_text weekday_named(svx_text written) {
    return is_exactly_among(written, "sat sun wed") ? (svx_text){0} : look_up_name(WEEKDAYS, written);
}

static bool is_day(svx_text digits) { return digits.n_bytes <= 2 && value_of(digits) >= 1 && value_of(digits) <= 31; }

static bool is_full_year(svx_text digits) {
    return digits.n_bytes == 4 && value_of(digits) >= 1000 && value_of(digits) < 2200;
}

static void say_year(token *t, svx_text digits) {
    if (text_is(digits, "00"))
        say(t, "two thousand");
    else if (digits.n_bytes)
        numerals_pairs(&t->said, digits);
}

/* The day or the year may be empty. */
static bool say_date(token *t, svx_text month, svx_text day, svx_text year) {
    const int n_zeros = month.n_bytes == 2 && month.bytes[0] == '0';
    const svx_text name = look_up(MONTHS, (svx_text){month.bytes + n_zeros, month.n_bytes - n_zeros});
    if (!name.bytes || (day.n_bytes && !is_day(day))) return false;
    say_text(t, name);
    if (day.n_bytes) numerals_ordinal(&t->said, day);
    say_year(t, year);
    t->facts.kind = KIND_DATE;
    return true;
}

static bool is_announced(token *t) {
    return t->last.kind == KIND_WEEKDAY || t->last.range_from == KIND_DATE || follows(t, BEFORE_DATE, 1) ||
           follows(t, "date deadline birthday", 3) ||
           (t->before_last.kind == KIND_DATE && follows(t, "to through and", 1));
}

/* "06/2030", a card's "08/27", and "3/15" where a date is expected. */
static bool read_two_figures(token *t, svx_text first, svx_text second) {
    const svx_text none = {0};
    const bool expires =
        follows(t, "exp expires expiry expiration thru", 2) && first.n_bytes == 2 && second.n_bytes == 2;
    if ((is_full_year(second) && value_of(second) > 1000) || (expires && value_of(second) > 23))
        return say_date(t, first, none, second);
    const bool is_halving = follows(t, "by", 1) && value_of(first) < value_of(second) && value_of(second) <= 4;
    const bool is_no_fraction =
        follows(t, "is was for", 1) && value_of(second) > 12 && !is_among(second, "16 20") && !precedes_measure(t);
    if (is_halving || !(is_announced(t) || is_no_fraction || first_of(first) == '0' || first_of(second) == '0'))
        return false;
    if (counts_something(t) || sees(t, " of>| cup>| inch>| mile>| speed>| power>| tsp>| tbsp>| lb>| oz>| mi>"))
        return false;
    return say_date(t, first, second, none) || say_date(t, second, first, none);
}

/* The month comes first, as in the United States, unless that is impossible or points divide the figures. */
static bool read_figures(token *t, svx_text first) {
    const char separator = *t->at++;
    const svx_text second = take_digits(t);
    if (peek(t) != separator || !is_digit(byte_at(t, t->at + 1)))
        return separator == '/' && sees(t, ">") && !sees(t, ".#|:#|,#") && read_two_figures(t, first, second);
    t->at++;
    const svx_text third = take_digits(t);
    const bool has_time = sees(t, "T##:");
    if (!has_time && (!sees(t, ">") || sees(t, MORE_FIGURES))) return false;
    if (is_full_year(first)) {
        if (separator == '.' && follows(t, "version release update upgrade firmware install installed", 2))
            return false;
        if (!say_date(t, second, third, first)) return false;
        t->at += has_time;
    } else {
        if (!is_full_year(third) && (third.n_bytes != 2 || (separator != '/' && !is_announced(t)))) return false;
        const svx_text month = separator == '.' ? second : first, day = separator == '.' ? first : second;
        if (!say_date(t, month, day, third) && !say_date(t, day, month, third)) return false;
    }
    /* Otherwise the hours would be heard as part of the year. */
    if (has_time || sees(t, " #:##| ##:##")) say(t, "at");
    return true;
}

/* "March 3", and the comma before its year, at which nobody pauses. */
static bool read_day_after_month(token *t, svx_text day) {
    take(t, ORDINAL_ENDING);
    if (!sees(t, ">") || sees(t, ".#|:#|,#|/#|%| am>| pm>| AM>| PM>") || (follows(t, "in", 2) && counts_something(t)))
        return false;
    numerals_ordinal(&t->said, day);
    t->facts.kind = KIND_DAY_OF_MONTH;
    if (sees(t, ", 1###>|, 20##>|, 21##>")) t->at++;
    return true;
}

/* "3 March", "3rd of March", "5-9 May" and "03-Mar-24". */
static bool read_day_before_month(token *t, svx_text day) {
    take(t, ORDINAL_ENDING);
    const char *at = t->at;
    const bool starts_range = take(t, "_-_| to ") && is_day(take_digits(t));
    if (starts_range)
        take(t, ORDINAL_ENDING);
    else
        t->at = at;
    const bool has_of = take(t, " of>"), has_blank = take(t, " ");
    if (!has_blank) take(t, "-");
    const svx_text written = take_letters(t), month = month_named(written);
    if (!month.bytes || peek(t) == '\'' || is_named(t) ||
        (is_lower(first_of(written)) && !sees(t, " ####>") && !has_of))
        return false;
    const svx_text previous = previous_word(t);
    const bool has_own_article =
        has_of && is_lower(last_of(previous)) && !is_function_word(previous) && !is_announced(t);
    if (!is_determiner(previous) && !has_own_article) say(t, "the");
    numerals_ordinal(&t->said, day);
    t->facts.kind = KIND_DATE;
    if (starts_range) {
        t->at = at;
        return true;
    }
    say_gap(t, has_blank);
    say(t, "of");
    say_gap(t, has_of);
    say_text(t, month);
    if (!has_blank) {
        take(t, "-");
        const svx_text year = take_digits(t);
        say_year(t, year);
        return (year.n_bytes == 2 || is_full_year(year)) && sees(t, ">");
    }
    t->facts.kind = KIND_DAY_OF_MONTH;
    if (written.n_bytes < month.n_bytes) t->facts.dot = DOT_UNLESS_CALENDAR;
    return true;
}

/* "'09" and "'80s". */
static bool read_short_year(token *t) {
    if (is_attached(t) || !take(t, "'##")) return false;
    say_year(t, (svx_text){t->start + 1, 2});
    t->facts.kind = KIND_YEAR;
    if (!take(t, "s>|'s>")) return sees(t, ">") && !sees(t, "'|.#|,#|:#|%");
    numerals_make_plural(&t->said);
    return true;
}

bool read_date(token *t) {
    if (peek(t) == '\'') return read_short_year(t);
    const svx_text first = take_digits(t);
    const char *at = t->at;
    if (!first.n_bytes) return false;
    if (sees(t, "-#|/#|.#") && read_figures(t, first)) return true;
    t->at = at;
    if (!is_day(first)) return false;
    const bool continues_list = t->before_last.kind == KIND_DAY_OF_MONTH && follows(t, "and or to through thru", 1);
    const bool continues = t->last.range_from == KIND_DAY_OF_MONTH || continues_list;
    if (continues && read_day_before_month(t, first)) return true;
    t->at = at;
    return t->last.kind == KIND_MONTH || continues ? read_day_after_month(t, first) : read_day_before_month(t, first);
}

static bool is_calendar_word(svx_text word) { return month_named(word).bytes || weekday_named(word).bytes; }

/* Whether a short name such as "Sat" or "Jan", which ends at `at`, stands where a date does. */
static bool is_dated(token *t, svx_text written) {
    const svx_text previous = previous_word(t);
    if (is_exactly_among(written, NO_OTHER_WORD) || is_calendar_word(earlier_word(t, 1))) return true;
    if (follows(t, "and or to", 1) && is_calendar_word(earlier_word(t, 2))) return true;
    if (is_among(previous, text_is(written, "Jan") ? "in since until" : is_title_case(written) ? BEFORE_NAME : ""))
        return true;
    if (is_among(previous, "the")) return false;
    if (!text_is(written, "Jan") && (t->facts.kind == KIND_WEEKDAY && sees(t, " at #| #"))) return true;
    const char *at = t->at;
    take(t, ".|,|:");
    if (!take(t, "_-_|_/_|_&_| and | to | '")) take(t, "__");
    const bool is_followed = is_digit(peek(t)) || is_calendar_word(take_word(t));
    t->at = at;
    return is_followed;
}

bool read_calendar_name(token *t) {
    const svx_text written = take_word(t);
    svx_text name = weekday_named(written);
    t->facts.kind = name.bytes ? KIND_WEEKDAY : KIND_MONTH;
    if (!name.bytes) name = month_named(written);
    if (!name.bytes || peek(t) == '\'') return false;
    if (name.n_bytes == written.n_bytes) {
        say_text(t, is_upper_case(written) ? name : written);
        return true;
    }
    t->facts.dot = DOT_UNLESS_CALENDAR;
    say_text(t, name);
    return is_dated(t, written);
}

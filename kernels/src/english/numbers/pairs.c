/* Numbers that a sign joins: fractions, scores, ratios, ranges and sizes. */
#include "base/internal/sizes.h"
#include "english/numbers/internal/numbers.h"

static const char IDIOMS[] =
    "24/7|24x7 twenty four seven, 24/7/365 twenty four seven three sixty five, 9/11 nine eleven, "
    "50/50|50-50 fifty fifty, 20/20 twenty twenty, 4x4 four by four, 1:1 one to one, 16:9 sixteen by nine, "
    "4:3 four by three, 21:9 twenty one by nine, 9:16 nine by sixteen";
static const char POSITIONS[] =
    "page step slide part question item track file level round episode chapter day attempt test epoch lap set";
static const char RATINGS[] =
    "rated rating rate score scored scores got gave give gets grade stars points passed correct solid";
static const char DENOMINATORS[] = "2 3 4 5 6 7 8 9 10 12 16 20 32 64 100 1000";

static bool read_idiom(token *t) {
    while (take(t, "#|/#|x#|:#|-#")) continue;
    const svx_text said = look_up(IDIOMS, text_between(t->start, t->at));
    return sees(t, ">") && !sees(t, ".#|,#") && said.bytes && !is_sum(t) && !precedes_measure(t) && say_entry(t, said);
}

static bool read_over(token *t, amount *first) {
    amount second = {0};
    second.whole = take_digits(t);
    const bool has_ending = take(t, "ths>|rds>|th>|rd>|nd>|st>"), is_of = sees(t, " of>");
    if (sees(t, "/#|.#|,###")) return false;
    const unsigned above = value_of(first->whole), below = value_of(second.whole);
    const bool is_whole = !first->decimals.n_bytes, is_measure = precedes_measure(t);
    const bool is_rating = !is_whole || follows(t, RATINGS, 4) || is_among(word_after(t), RATINGS);
    const char *link = above > below ? "over" : "out of";
    if (is_among(previous_word(t), POSITIONS) || comes_after(t, "[")) {
        link = "of";
    } else if (is_rating && !is_of && above <= below) {
        link = "out of";
    } else if (is_whole && above && above < below && (is_of || has_ending || is_among(second.whole, DENOMINATORS))) {
        if (is_of || has_ending || is_measure || above == 1 || !is_among(second.whole, "10 20 100") || is_sum(t)) {
            if (first->sign) say(t, first->sign);
            numerals_fraction(&t->said, first->whole, second.whole);
            return true;
        }
    } else if (is_sum(t)) {
        link = "divided by";
    } else if (first->whole.n_bytes == 4 && above > 1400 && (below == above + 1 || below == (above + 1) % 100)) {
        numerals_pairs(&t->said, first->whole); /* a season, such as 2023/24 */
        numerals_pairs(&t->said, second.whole);
        return true;
    } else if (above + below == 100 && above % 5 == 0) {
        link = "";
    }
    /* A blood pressure is "one twenty over eighty". */
    if (is_integer(first) && above > below && above < 300 && first->whole.bytes[0] != '0' &&
        (sees(t, "_mmHg") || follows(t, "pressure bp", 4)))
        numerals_pairs(&t->said, first->whole);
    else
        say_amount(t, first);
    say(t, link);
    say_amount(t, &second);
    return true;
}

bool read_pair(token *t) {
    amount number = {.sign = take_sign(t)};
    const char *from = t->at;
    number.whole = take_digits(t);
    if (!number.whole.n_bytes || number.whole.n_bytes > 6) return false;
    if (sees(t, ".#") && t->at++) number.decimals = take_digits(t);
    t->facts.kind = KIND_COUNT;
    if (sees(t, "/#") && t->at++) return read_over(t, &number);
    t->at = from;
    take_amount(t, &number, false);
    if (!sees(t, ":#")) return false;
    say_amount(t, &number);
    for (int n = 0; n < 3 && sees(t, ":#") && t->at++; n++) {
        number.sign = NULL;
        take_amount(t, &number, false);
        say(t, "to");
        say_amount(t, &number);
    }
    return true;
}

bool read_quantity(token *t) {
    static const token_reader readers[] = {read_idiom,  read_date,    read_time, read_telephone, read_money,
                                           read_decade, read_measure, read_pair, read_count};
    for (size_t i = 0; i < COUNT(readers); i++)
        if (try_reader(t, readers[i])) return true;
    return false;
}

/* Reads the token after a link, says nothing, and returns what it is. */
static token_facts look_past_link(token *t) {
    const char *start = t->start, *at = t->at;
    const token_facts last = t->last;
    take(t, " ");
    t->start = t->at;
    t->last = (token_facts){.range_from = last.kind};
    const bool is_read = read_quantity(t) || try_reader(t, read_calendar_name);
    const token_facts next = is_read ? t->facts : (token_facts){0};
    t->start = start;
    t->at = at;
    t->last = last;
    t->facts = (token_facts){0};
    t->said.n_bytes = 0;
    return next;
}

static bool is_calendar(unsigned kind) { return kind >= KIND_DATE && kind <= KIND_WEEKDAY; }

static bool is_range(token_facts first, token_facts last, bool is_spaced) {
    if (!last.kind) return false;
    if (is_calendar(first.kind)) return is_calendar(last.kind) || (first.kind == KIND_DAY_OF_MONTH && !is_spaced);
    if (first.kind == KIND_YEAR && is_calendar(last.kind)) return true;
    if (is_calendar(last.kind)) return false;
    if (first.kind == KIND_COUNT) return !is_spaced || last.kind != KIND_MONEY;
    return !is_spaced || (first.kind == last.kind && first.unit == last.unit);
}

static bool read_times(token *t) {
    const bool is_multiplication_sign = *t->start & 0x80, is_joined = !is_blank(before_start(t, 1));
    const token_facts next = sees(t, "_#|_.#|_$|_£|_€") ? look_past_link(t) : (token_facts){0};
    if (next.kind == KIND_COUNT && !is_joined && !is_blank(peek(t)) && t->last.kind != KIND_COUNT)
        return false; /* "64-bit x86" */
    if (!next.kind) {
        /* In "2x + 3" it is a letter. */
        if (!is_joined || !sees(t, ">") || sees(t, "_+|_=|^|²|³| - #") || is_sum(t)) return false;
        say(t, "times");
        t->facts.kind = KIND_COUNT;
        return true;
    }
    const bool is_product = is_multiplication_sign && !is_joined && next.kind == KIND_COUNT &&
                            t->last.kind == KIND_COUNT && !t->before_last.is_times;
    const bool is_pack = t->last.kind == KIND_COUNT && next.kind == KIND_MEASURE && next.is_content; /* "2 x 400g" */
    say(t,
        is_product || is_pack || next.kind == KIND_MONEY || t->last.kind == KIND_MONEY || is_sum(t) ? "times" : "by");
    t->facts.is_times = true;
    return true;
}

bool read_link(token *t) {
    const token_facts first = t->last;
    if (!first.kind || first.kind == KIND_ROAD) return false;
    if (take(t, "x|×|X")) return !is_calendar(first.kind) && read_times(t);
    const bool follows_blank = is_blank(before_start(t, 1));
    if (!take(t, first.is_negative ? "-|−|~|.." : "--|-|−|~|..") || peek(t) == '.') return false;
    const bool is_spaced = is_blank(peek(t));
    /* This is the sign of the next number, unless that is a length of time, as in "8 -10 minutes". */
    if (follows_blank && is_digit(peek(t)) &&
        !sees(t, "# min|## min|# hour|## hour|# day|## day|# week|# year|## year"))
        return false;
    const bool is_part_of_one = is_spaced && comes_after(t, "(1 | 1 ") && sees(t, " 0.#| .#");
    if (first.kind != KIND_TIME && !is_calendar(first.kind) && sees(t, "_#|_(|_$|_.#") &&
        (is_sum(t) || *t->start & 0x80 || is_part_of_one)) {
        say(t, "minus");
        return true;
    }
    if (!is_range(first, look_past_link(t), is_spaced)) return false;
    say(t, follows(t, "between", 3) ? "and" : "to");
    t->facts.range_from = first.kind;
    return true;
}

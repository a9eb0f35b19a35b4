/* Telephone numbers and other groups of digits: digit by digit, with a pause after each group. */
#include "english/numbers/internal/numbers.h"

#define NORTH_AMERICAN                                                                                        \
    "(###)_###-####|(###)_### ####|(###)_###.####|(###)-###-####|###-###-####|###.###.####|### ### ####|### " \
    "###-####|###/###-####"
#define AUSTRALIAN "1300 ### ###|1800 ### ###"
#define CARD "#### #### ####|####-####-####"

static const char CALLING[] =
    "call calling dial phone tel telephone fax mobile cell text ring number contact reach hotline";

enum { MAX_BYTES = 32 };

static bool say_groups(token *t) {
    if (!sees(t, ">") || sees(t, "-#|.#|,#")) return false;
    const char *end = t->at;
    int n_digits = 0;
    t->at = t->start;
    if (take(t, "+")) say(t, "plus");
    while (t->at < end) {
        const svx_text group = take_digits(t);
        if (n_digits <= 1 && is_among(group, "800 900"))
            numerals_count(&t->said, group);
        else
            numerals_digits(&t->said, group);
        n_digits += group.n_bytes;
        if (group.n_bytes > 1 && t->at < end) spoken_append(&t->said, ",", 1);
        for (; t->at < end && !is_digit(*t->at); t->at++) say_gap(t, is_blank(*t->at));
    }
    return true;
}

/* Takes digits and what may part their groups, and returns how many digits there were. */
static int take_groups(token *t, const char *separators, int *n_groups, int *longest) {
    int n_digits = 0;
    do {
        const int n = take_digits(t).n_bytes;
        n_digits += n;
        ++*n_groups;
        *longest = n > *longest ? n : *longest;
    } while (t->at - t->start < MAX_BYTES && take(t, separators) && t->at--);
    return n_digits;
}

/* "555-0142" is a telephone number, and "500-1000 mg" is a range. */
static bool is_local_number(token *t) {
    if (peek(t) < '2' || !take(t, "###-####>|### ####>|###.####>")) return false;
    if (follows(t, CALLING, 4)) return true;
    const bool is_round = t->start[2] == '0' && t->start[7] == '0';
    return t->start[3] == '-' && (t->start[4] == '0' || !(is_round || precedes_measure(t)));
}

bool read_telephone(token *t) {
    int n_groups = 0, longest = 0;
    if (take(t, "+")) {
        const int n_digits = take_groups(t, " #|-#|.#|_(#|)_#|)-#", &n_groups, &longest);
        const bool is_decimal = n_groups == 2 && memchr(t->start, '.', (size_t)(t->at - t->start));
        const bool is_plain = is_decimal || (n_groups == 1 && !follows(t, CALLING, 4));
        return !is_plain && n_digits >= 8 && n_digits <= 15 && say_groups(t);
    }
    if (take(t, AUSTRALIAN) || (take(t, "1-8##") && peek(t) == '-' && is_capital(byte_at(t, t->at + 1))))
        return say_groups(t);
    t->at = t->start;
    take(t, "1-|1 |1.");
    if (take(t, NORTH_AMERICAN)) return say_groups(t);
    t->at = t->start;
    if (is_local_number(t)) return say_groups(t);
    t->at = t->start;
    const bool has_trunk_zero = sees(t, "0#|(0#"), is_card = sees(t, CARD);
    if (!take(t, "(0") && !sees(t, "#")) return false;
    if (has_trunk_zero || is_card || is_code(t)) {
        const int n_digits = take_groups(t, " #|-#|) #", &n_groups, &longest);
        if (n_groups > 1 && (is_code(t) ? n_digits > 4 && !counts_something(t) : n_digits >= 9)) return say_groups(t);
    }
    t->at = t->start;
    n_groups = longest = 0;
    const bool is_zip = sees(t, "#####-####>|###-0#|####-0##|#-0#");
    take_groups(t, "-#", &n_groups, &longest);
    if (longest > 2 || is_zip) return (n_groups > 2 || is_zip) && say_groups(t);
    if (n_groups < 3) return false;
    t->facts.kind = KIND_COUNT;
    for (const char *end = t->at, *p = t->at = t->start; p < end; p = t->at += t->at < end)
        say_whole(t, take_digits(t));
    return sees(t, ">");
}

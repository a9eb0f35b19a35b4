#include "english/numbers/numerals.h"

#include "base/internal/sizes.h"
#include "base/internal/utf8.h"

static const char ONES[][10] = {"zero",     "one",     "two",     "three",     "four",     "five",    "six",
                                "seven",    "eight",   "nine",    "ten",       "eleven",   "twelve",  "thirteen",
                                "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"};
static const char TENS[][8] = {"twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"};
static const char SCALES[][12] = {"thousand", "million", "billion", "trillion", "quadrillion", "quintillion"};
_Static_assert(NUMERALS_MAX_DIGITS == 3 * (COUNT(SCALES) + 1), "every group of three has a name");

/* The first of these endings that a count has gives way to the ordinal's. */
static const char ORDINAL_ENDINGS[][2][8] = {{"one", "first"},    {"two", "second"}, {"three", "third"}, {"ve", "fth"},
                                             {"eight", "eighth"}, {"nine", "ninth"}, {"y", "ieth"},      {"", "th"}};

void spoken_append(spoken_words *said, const char *bytes, size_t n_bytes) {
    const size_t n = smaller(n_bytes, SPOKEN_BYTES - said->n_bytes);
    if (n) memcpy(said->bytes + said->n_bytes, bytes, n);
    said->n_bytes += n;
    said->overflowed |= n < n_bytes;
}

void spoken_add(spoken_words *said, const char *bytes, size_t n_bytes) {
    if (n_bytes && said->n_bytes && said->bytes[said->n_bytes - 1] != ' ') spoken_append(said, " ", 1);
    spoken_append(said, bytes, n_bytes);
}

static void add(spoken_words *said, const char *word) { spoken_add(said, word, strlen(word)); }

static bool replace_ending(spoken_words *said, const char *ending, const char *replacement) {
    const size_t n = strlen(ending);
    if (n > said->n_bytes || memcmp(said->bytes + said->n_bytes - n, ending, n)) return false;
    said->n_bytes -= n;
    spoken_append(said, replacement, strlen(replacement));
    return true;
}

static bool is_digit(char c) { return c >= '0' && c <= '9'; }

/* Writes the digits' values without their leading zeros, as far as they fit, and returns how many there are. */
static size_t values_of(svx_text digits, uint8_t values[NUMERALS_MAX_DIGITS]) {
    size_t n = 0;
    for (int i = 0; i < digits.n_bytes; i++) {
        if (!is_digit(digits.bytes[i]) || (!n && digits.bytes[i] == '0')) continue;
        if (n < NUMERALS_MAX_DIGITS) values[n] = (uint8_t)(digits.bytes[i] - '0');
        n++;
    }
    return n;
}

/* Says nothing for 0. */
static void add_below_thousand(spoken_words *said, unsigned number) {
    if (number >= 100) {
        add(said, ONES[number / 100]);
        add(said, "hundred");
        number %= 100;
    }
    if (number >= 20) {
        add(said, TENS[number / 10 - 2]);
        number %= 10;
    }
    if (number) add(said, ONES[number]);
}

void numerals_digits(spoken_words *said, svx_text digits) {
    for (int i = 0; i < digits.n_bytes; i++)
        if (is_digit(digits.bytes[i])) add(said, ONES[digits.bytes[i] - '0']);
}

void numerals_count(spoken_words *said, svx_text digits) {
    uint8_t values[NUMERALS_MAX_DIGITS];
    const size_t n = values_of(digits, values);
    if (n > NUMERALS_MAX_DIGITS) {
        numerals_digits(said, digits);
        return;
    }
    if (!n) add(said, ONES[0]);
    unsigned group = 0;
    for (size_t i = 0; i < n; i++) {
        const size_t n_after = n - 1 - i;
        group = 10 * group + values[i];
        if (n_after % 3 || !group) continue;
        add_below_thousand(said, group);
        if (n_after) add(said, SCALES[n_after / 3 - 1]);
        group = 0;
    }
}

void numerals_ordinal(spoken_words *said, svx_text digits) {
    numerals_count(said, digits);
    size_t i = 0;
    while (!replace_ending(said, ORDINAL_ENDINGS[i][0], ORDINAL_ENDINGS[i][1])) i++;
}

void numerals_pairs(spoken_words *said, svx_text digits) {
    uint8_t values[NUMERALS_MAX_DIGITS];
    const size_t n = values_of(digits, values);
    unsigned number = 0;
    for (size_t i = 0; i < smaller(n, 4); i++) number = 10 * number + values[i];
    if (digits.n_bytes == 2 && n == 1) {
        add(said, "oh");
        numerals_count(said, digits);
    } else if (n > 4 || (int)n < digits.n_bytes) {
        numerals_digits(said, digits);
    } else if (number < 100 || number % 1000 == 0 || (number > 2000 && number % 1000 < 10)) {
        numerals_count(said, digits);
    } else {
        add_below_thousand(said, number / 100);
        if (number % 100 < 10) add(said, number % 100 ? "oh" : "hundred");
        add_below_thousand(said, number % 100);
    }
}

void numerals_fraction(spoken_words *said, svx_text above, svx_text below) {
    const bool is_one = text_is(above, "1");
    numerals_count(said, above);
    if (text_is(below, "2")) {
        add(said, is_one ? "half" : "halves");
        return;
    }
    if (text_is(below, "4"))
        add(said, "quarter");
    else if (text_is(below, "100") || text_is(below, "1000"))
        add(said, below.n_bytes == 3 ? "hundredth" : "thousandth");
    else
        numerals_ordinal(said, below);
    if (!is_one) spoken_append(said, "s", 1);
}

void numerals_make_plural(spoken_words *said) {
    if (!replace_ending(said, "y", "ies") && !replace_ending(said, "x", "xes")) spoken_append(said, "s", 1);
}

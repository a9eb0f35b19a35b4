/* Numbers that stand alone: counts, ordinals, years, codes and labels. */
#include "english/numbers/internal/numbers.h"

/* A number after one of these is read digit by digit, even with words such as "number is" between them. */
static const char CODES[] =
    "code codes pin otp passcode password zip zipcode postcode serial extension ext isbn sku cvv cvc imei barcode id "
    "ref reference phone tel fax mobile combination";
/* These announce a code only if the number, or the word "number", comes next. "Your invoice is 1500" is a sum. */
static const char NUMBERED[] =
    "account acct card order invoice ticket booking reservation confirmation tracking verification policy license "
    "licence member membership routing plate claim token ssn";
static const char CODE_LINKS[] = "is was number no num the your use enter reads be will";
static const char DIALLING[] = "call calls called calling dial dials dialed dialled dialing phone ring text contact";
static const char SHORT_NUMBERS[] = "911 999 112 111 101 119 211 311 411 511 611 711 811 988";

/* A number after one of these names something, and is read in pairs. */
static const char LABELS[] =
    "room rm flight gate route rte rt highway hwy interstate apartment apt suite ste flat bus train platform error "
    "model port form box locker cabin exit channel area road hall pier dock bay track unit";
static const char PARTS[] = "chapter episode season part level lesson day week volume book disc page step figure no";
static const char BEFORE_YEAR[] =
    "in since until till year years circa during before after by from between early late mid born died copyright "
    "through spring summer autumn fall winter fiscal";

bool is_code(token *t) {
    const svx_text verb = earlier_word(t, 1 + follows(t, "in with", 1));
    if (is_among(verb, "ending") || (is_among(verb, "ends") && follows(t, "card account number", 5))) return true;
    bool has_number = comes_after(t, "#|# |#: ");
    int n = 1;
    for (; n < 5 && is_among(earlier_word(t, n), CODE_LINKS); n++)
        has_number |= is_among(earlier_word(t, n), "number no num");
    const svx_text word = earlier_word(t, n);
    if (is_among(word, CODES)) return true;
    if (n == 1 && !has_number && !previous_word(t).n_bytes) return false; /* a till's "Card: 1500" */
    return (n == 1 || has_number) && (is_among(word, NUMBERED) || (n > 1 && is_among(word, "my his her our case")));
}

/* "1812-1870" and "2023-24". */
static bool starts_span_of_years(token *t, svx_text low) {
    const char *at = t->at;
    const svx_text high = take(t, "_-_") ? take_digits(t) : (svx_text){0};
    const bool is_round = value_of(low) % 100 == 0 && value_of(high) % 100 == 0;
    const bool rises =
        high.n_bytes == 2 || (high.n_bytes == 4 && value_of(high) > value_of(low) && value_of(high) < 2200);
    const bool is_span =
        rises && !is_round && sees(t, ">") && (is_determiner(previous_word(t)) || !precedes_measure(t));
    t->at = at;
    return is_span;
}

static bool is_year(token *t, svx_text digits) {
    const unsigned value = value_of(digits);
    if (sees(t, " BC>| AD>| BCE>| CE>") || comes_after(t, "AD ")) return true;
    if (t->last.range_from == KIND_YEAR) return digits.n_bytes == 2 || digits.n_bytes == 4;
    if (digits.n_bytes != 4 || value < 1000 || value >= 2200 || comes_after(t, "#")) return false;
    if (t->last.kind == KIND_MONTH || t->last.kind == KIND_DAY_OF_MONTH ||
        comes_after(t, "©|© |c. |ca. |mid-|late-|early-|pre-|post-"))
        return true;
    if (starts_span_of_years(t, digits)) return true;
    const svx_text previous = previous_word(t);
    if (counts_something(t))
        return is_exactly_among(previous, "By Since Until fiscal") ||
               (value > 1900 && value < 2060 && is_among(previous, "in since") &&
                !sees(t, " feet>| meters>| metres>| yards>| steps>"));
    return is_among(previous, BEFORE_YEAR) || follows(t, "year", 3) ||
           (t->before_last.kind == KIND_YEAR && follows(t, "to and or", 1));
}

/* "42 St" is Forty-second Street, and "42 St Marks Place" is a house. */
static bool numbers_street(token *t, svx_text digits) {
    const char *at = t->at;
    const bool is_street = digits.n_bytes <= 3 && take(t, " St>| Av>| Ave>| Street>| Avenue>") && take(t, ".|");
    const svx_text after = is_street ? word_after(t) : (svx_text){0};
    const bool ends_sentence = is_street && t->at[-1] == '.' && follows(t, "stop station is", 1) && !precedes_street(t);
    t->at = at;
    return is_street && (ends_sentence || !is_capital(first_of(after))) && !is_among(after, "of de du des");
}

static void say_integer(token *t, svx_text digits) {
    const bool is_route = follows_route(t);
    const bool is_label = is_route || (follows(t, LABELS, 1) && (previous_word(t).n_bytes || comes_after(t, ". ")));
    const bool is_road = is_route || (is_label && follows(t, "route rte rt highway hwy interstate", 1));
    t->facts.kind = is_road ? KIND_ROAD : KIND_COUNT;
    if (numbers_street(t, digits)) {
        t->facts.kind = KIND_ORDINAL;
        numerals_ordinal(&t->said, digits);
    } else if (digits.n_bytes <= 4 && is_year(t, digits) && !is_code(t)) {
        t->facts.kind = KIND_YEAR;
        numerals_pairs(&t->said, digits);
    } else if (digits.n_bytes < 3) {
        if (is_label || (*digits.bytes == '0' && follows(t, PARTS, 1)))
            numerals_count(&t->said, digits);
        else
            say_whole(t, digits);
    } else if (comes_after(t, "****|**** |••••|•••• |****-") || (is_code(t) && !counts_something(t)) ||
               (digits.n_bytes > 4 && comes_after(t, "#")) ||
               (follows(t, DIALLING, 3) && is_among(digits, SHORT_NUMBERS))) {
        numerals_digits(&t->said, digits);
    } else if (digits.n_bytes <= 4 && ((is_label && !counts_something(t)) || precedes_street(t))) {
        numerals_pairs(&t->said, digits);
    } else {
        say_whole(t, digits);
    }
}

/* "The 1980s" and "her 40s", but not "wait 30s". */
static bool is_plural_number(token *t, svx_text digits) {
    const unsigned value = value_of(digits);
    if (take(t, "'s>")) return true;
    if (!take(t, "s>|S>")) return false;
    if (comes_after(t, "under-|over-|Under-|Over-") || (value % 10 == 0 && (digits.n_bytes >= 4 || sees(t, " of>"))))
        return true;
    if (value % 10) return digits.n_bytes == 3 && is_title_case(previous_word(t)) && earlier_word(t, 2).n_bytes;
    if (digits.n_bytes != 2 || sees(t, " timeout>| timer>| delay>| interval>| limit>| mark>| clip>")) return false;
    return t->last.range_from == KIND_YEAR || sees(t, " music>| rock>| pop>| style>| movies>| fashion>| hits>") ||
           follows(t, "the his her their my your our early late mid upper lower low high and or", 1);
}

bool read_decade(token *t) {
    amount number = {0};
    if (!take_amount(t, &number, false) || number.decimals.n_bytes || number.below.n_bytes) return false;
    const unsigned value = value_of(number.whole);
    if (!is_plural_number(t, number.whole)) return false;
    if (value == 100 || value == 1000 || value == 1000000)
        say(t, value == 100 ? "hundred" : value == 1000 ? "thousand" : "million");
    else
        (is_integer(&number) ? numerals_pairs : numerals_count)(&t->said, number.whole);
    numerals_make_plural(&t->said);
    t->facts.kind = KIND_YEAR;
    return true;
}

bool read_count(token *t) {
    amount number = {.sign = take_sign(t)};
    if (!take_amount(t, &number, false)) return false;
    const bool is_whole = number.whole.n_bytes && !number.decimals.n_bytes && !number.below.n_bytes;
    t->facts.kind = KIND_COUNT;
    if (is_whole && take(t, "st>|nd>|rd>|th>|ST>|ND>|RD>|TH>|ths>|rds>|ᵗʰ|ˢᵗ|ⁿᵈ|ʳᵈ")) {
        if (number.sign) say(t, number.sign);
        numerals_ordinal(&t->said, number.whole);
        if (t->at[-1] == 's') numerals_make_plural(&t->said);
        t->facts.kind = KIND_ORDINAL;
        return true;
    }
    if (number.decimals.n_bytes && sees(t, ".#")) { /* a version or an address, of which each part is a number */
        t->at = number.decimals.bytes - 1;
        number.decimals.n_bytes = 0;
        say_amount(t, &number);
        for (int n_parts = 0; n_parts < 6 && sees(t, ".#") && t->at++; n_parts++) {
            say(t, "point");
            say_whole(t, take_digits(t));
        }
        return true;
    }
    const bool has_exponent = sees(t, "e-#|e+#|E-#|E+#|e#>|e##>") || (number.decimals.n_bytes && sees(t, "E#>|E##>"));
    if (!has_exponent && is_integer(&number)) {
        if (!sees(t, ">|x#|x>|X>|x.#") && !is_digit(peek(t)) && !find_entry(t).n_bytes) return false;
        say_integer(t, number.whole);
        return true;
    }
    say_amount(t, &number);
    if (!has_exponent) return true;
    t->at++;
    say(t, "times ten to the power of");
    if (take(t, "-")) say(t, "minus");
    take(t, "+");
    numerals_count(&t->said, take_digits(t));
    return true;
}

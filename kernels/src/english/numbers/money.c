/* Sums of money, with the currency's sign or code before or after the amount. */
#include "english/numbers/internal/numbers.h"

#define SIGNS "$|£|€|¥|₹|₩|₽|₺|₪|₱|₫|₴|฿|₦|₿"

/* A colon gives the hundredth part. */
static const char CURRENCIES[] =
    "$ dollar:cent, £|GBP pound:penny/pence, €|EUR euro:cent, ¥|JPY|円 yen/yen, ₹|INR|Rs|Rs. rupee:paisa/paise, "
    "₩|KRW won/won, ₽|RUB ruble, ₺|TRY lira/lira, ₪|ILS shekel, ₱|PHP peso, ₫|VND dong/dong, ₴|UAH "
    "hryvnia, "
    "฿|THB baht/baht, ₦|NGN naira/naira, ₿|BTC bitcoin/bitcoin, ¢|ct cent, p penny/pence, US$|USD US "
    "dollar:cent, "
    "C$|CA$|CAD Canadian dollar:cent, A$|AU$|AUD Australian dollar:cent, NZ$|NZD New Zealand dollar:cent, "
    "HK$|HKD Hong Kong dollar:cent, S$|SGD Singapore dollar:cent, R$|BRL real/reais, MX$|MXN Mexican peso, "
    "CHF Swiss franc, CNY|RMB|元 yuan/yuan, SEK Swedish krona/Swedish kronor, NOK Norwegian krone/Norwegian kroner, "
    "DKK Danish krone/Danish kroner, kr krone/kroner, PLN|zł zloty/zloty, ZAR rand/rand, AED dirham";

static const char MAGNITUDES[] =
    "k|K|thousand thousand, m|M|mn|MM|mm|mil|million|Million million, b|B|bn|billion|Billion billion, "
    "T|tn|trillion|Trillion trillion, lakh lakh, crore crore";

typedef struct {
    amount number;
    svx_text magnitude; /* in words */
    bool has_blank;     /* before the magnitude */
} sum;

static bool take_sum(token *t, sum *found) {
    if (!take_amount(t, &found->number, true)) return false;
    const char *at = t->at;
    found->has_blank = take(t, " ");
    const svx_text word = take_word(t);
    found->magnitude = found->has_blank && word.n_bytes == 1 ? (svx_text){0} : look_up(MAGNITUDES, word);
    if (!found->magnitude.bytes) t->at = at;
    return true;
}

static void say_without_currency(token *t, const sum *money) {
    say_amount(t, &money->number);
    say_gap(t, money->magnitude.bytes && money->has_blank);
    say_text(t, money->magnitude);
}

static void say_sum(token *t, const sum *money, svx_text currency, bool is_attribute) {
    const amount *number = &money->number;
    const char *end = currency.bytes + currency.n_bytes, *colon = memchr(currency.bytes, ':', (size_t)currency.n_bytes);
    const svx_text major = text_between(currency.bytes, colon ? colon : end);
    const unsigned large = value_of(number->whole), small = value_of(number->decimals);
    const bool has_hundredths = number->decimals.n_bytes == 2 && (colon || !small);
    if (money->magnitude.bytes || number->below.n_bytes || (number->decimals.n_bytes && !has_hundredths)) {
        say_without_currency(t, money);
        say_noun(t, major, !is_attribute);
        return;
    }
    if (number->sign) say(t, number->sign);
    if (large || !small) {
        numerals_count(&t->said, number->whole);
        say_noun(t, major, !is_attribute && large != 1);
    }
    if (!small) return;
    numerals_count(&t->said, number->decimals);
    say_noun(t, text_between(colon + 1, end), !is_attribute && small != 1);
}

static bool finish_sum(token *t, const sum *money, svx_text currency) {
    const svx_text after = word_after(t);
    const size_t n_stem = (size_t)(after.n_bytes - (last_of(after) == 's'));
    const bool is_repeated =
        n_stem > 2 && !strncmp(currency.bytes, after.bytes, n_stem) && !is_lower(currency.bytes[n_stem]);
    if (is_repeated) /* as in "$5 million dollars" */
        say_without_currency(t, money);
    else
        say_sum(t, money, currency, describes_noun(t));
    read_divisors(t);
    t->facts.kind = KIND_MONEY;
    return true;
}

static svx_text take_currency(token *t) {
    const char *from = t->at;
    if (!take(t, "¢|円|元|zł|Rs.")) {
        take_letters(t);
        take(t, SIGNS);
    }
    return text_between(from, t->at);
}

/* "$5-10" and "$5-$10" name the currency once. Returns false, with nothing taken, if there is no range. */
static bool take_upper_end(token *t, const sum *low, sum *high, svx_text currency) {
    const char *at = t->at;
    const bool has_blank = take(t, " ");
    const bool has_dash = take(t, "-"), has_second_blank = take(t, " "), has_sign = take(t, SIGNS);
    if (!has_dash || has_blank != has_second_blank || !take_sum(t, high) || sees(t, "%") ||
        (!has_sign && value_of(high->number.whole) < value_of(low->number.whole) && !high->magnitude.bytes) ||
        is_sum(t)) {
        t->at = at;
        return false;
    }
    if (low->number.decimals.n_bytes && !low->magnitude.bytes && !high->magnitude.bytes)
        say_sum(t, low, currency, false);
    else
        say_without_currency(t, low);
    say_gap(t, has_blank);
    say(t, is_among(previous_word(t), "between") ? "and" : "to");
    say_gap(t, has_blank);
    return true;
}

static bool read_currency_first(token *t, const char *sign) {
    const svx_text written = take_currency(t);
    svx_text currency = look_up(CURRENCIES, written);
    if (!currency.bytes || is_lower(first_of(written)) || text_is(written, "¢")) return false;
    take(t, " ");
    sum low = {.number.sign = !sign && take(t, DASH) ? "minus" : sign}, high = {0};
    if (!take_sum(t, &low)) return false;
    /* These codes are also words, so "PHP 8" is no sum. */
    if (is_exactly_among(written, "PHP TRY RUB") && is_integer(&low.number) && low.number.whole.n_bytes < 4)
        return false;
    const bool is_range = take_upper_end(t, &low, &high, currency);
    const svx_text code = word_after(t), named = code.n_bytes == 3 ? look_up(CURRENCIES, code) : (svx_text){0};
    if (named.bytes) {
        currency = named;
        t->at = code.bytes + code.n_bytes;
    }
    return finish_sum(t, is_range ? &high : &low, currency);
}

static bool read_currency_last(token *t, const char *sign) {
    sum money = {.number.sign = sign};
    if (!take_sum(t, &money)) return false;
    const bool has_blank = take(t, " ");
    const svx_text written = take_currency(t), currency = look_up(CURRENCIES, written);
    if (!currency.bytes || word_character_at(t, t->at) || sees(t, ".m|.M|.#")) return false;
    const bool is_pence = text_is(written, "p") && !has_blank && money.number.whole.n_bytes <= 2;
    if (is_exactly_among(written, "p ct") && !is_pence && peek(t) != '/') return false;
    return finish_sum(t, &money, currency);
}

bool read_money(token *t) {
    const char *sign = take_sign(t);
    return sees(t, "#|.#") ? read_currency_last(t, sign) : read_currency_first(t, sign);
}

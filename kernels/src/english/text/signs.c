/* Signs and punctuation: which are said, and whether a dot ends its sentence. */
#include "english/internal/characters.h"
#include "english/text/internal/text.h"

static const char NAMES[] =
    "& and, @ at, % percent, + plus, =|==|=== equals, !=|≠|!== is not equal to, <=|≤ is less than or equal to, "
    ">=|≥ is greater than or equal to, ≈ approximately, ±|+/- plus or minus, × times, ÷ divided by, √ square root of, "
    "∞ infinity, ° degrees, § section, §§ sections, ¶ paragraph, © copyright, № number, ‰ per mille, $ dollars, "
    "€ euros, £ pounds, ¥ yen, ₹ rupees, ¢ cents, °C degrees Celsius, °F degrees Fahrenheit, && and, ++ plus plus, "
    "+= plus equals, ↑ up, ↓ down, →|->|=>|⇒ to, ← from, \\ backslash, − minus";

static bool ends_sentence(token *t) {
    if (t->last.dot == DOT_ALWAYS || !is_attached(t)) return true;
    const char *at = t->at;
    while (take(t, "\"|'|)")) continue;
    const bool goes_on = take(t, " ") || peek(t) > ' ';
    while (take(t, " |\"|'")) continue;
    const bool is_last = !goes_on || (peek(t) < ' ' && peek(t) != WORDS_LETTERS);
    const svx_text next = take_word(t);
    const bool is_initial = next.n_bytes == 1 && peek(t) == '.';
    t->at = at;
    if (is_last || !is_capital(first_of(next))) return is_last;
    switch (t->last.dot) {
        case DOT_UNLESS_CALENDAR:
            return !month_named(next).bytes && !weekday_named(next).bytes &&
                   !(is_upper_case(next) && next.n_bytes > 1) &&
                   !is_exactly_among(next, "Eastern Central Mountain Pacific");
        case DOT_UNLESS_ADDRESS:
            return !is_exactly_among(next, "N S E W NE NW SE SW Apt Suite Ste Unit");
        case DOT_BEFORE_STARTER:
            return is_starter(next) && !is_initial;
        default:
            return !is_initial;
    }
}

static void read_dot(token *t) {
    const svx_text previous = previous_word(t);
    const bool follows_word = is_attached(t) && previous.n_bytes > 2 && is_lower(last_of(previous));
    if (peek(t) == '.') {
        while (t->at - t->start < 8 && take(t, ".")) continue;
        say(t, "...");
    } else if (is_digit(peek(t)) && is_attached(t)) {
        say(t, "point");
    } else if (word_character_at(t, t->at)) {
        say(t, follows_word && !is_lower(peek(t)) ? ". " : "."); /* the blank after a full stop was left out */
    } else if (ends_sentence(t)) {
        say(t, ".");
    } else {
        t->facts = t->last; /* "Oct. 3" is read like "Oct 3" */
        t->facts.dot = DOT_ALWAYS;
    }
}

static bool follows_operand(token *t) {
    const svx_text previous = previous_word(t);
    const bool is_term =
        previous.n_bytes > 1 && is_digit(previous.bytes[previous.n_bytes - 2]) && is_one_of(last_of(previous), "xyn");
    return (t->last.kind && t->last.kind < KIND_DATE) || comes_after(t, ")|) |²|² |³|³ ") || previous.n_bytes == 1 ||
           is_term;
}

static bool precedes_operand(token *t) {
    const char *next = match_at(t, t->at, "_");
    const bool is_letter = is_lower((char)(byte_at(t, next) | 0x20)) && !match_at(t, next, "a|I") &&
                           match_at(t, next + 1, ">") && byte_at(t, next + 1) != '\'';
    return is_letter || match_at(t, next, "#|.#|(|-#|−#|$#|€#|£#|√");
}

static const char *name_of_operator(token *t, char sign) {
    const bool is_between = follows_operand(t) && precedes_operand(t);
    const bool follows_blank = is_blank(before_start(t, 1)), is_spaced = follows_blank && is_blank(peek(t));
    if (sign == '<' || sign == '>')
        return is_between || is_spaced || sees(t, "_#|_.#|_-#|_$#") ? (sign == '<' ? "less than" : "greater than")
                                                                    : NULL;
    if (!is_between || follows_blank != is_spaced) return NULL;
    if (sign == '-') return is_sum(t) ? "minus" : NULL;
    if (sign == '/') return is_spaced || is_sum(t) ? "divided by" : NULL;
    return sign == '^' ? "to the power of" : "times";
}

static bool read_power(token *t) {
    static const char RAISED_DIGITS[] = "⁰ 0, ¹ 1, ² 2, ³ 3, ⁴ 4, ⁵ 5, ⁶ 6, ⁷ 7, ⁸ 8, ⁹ 9";
    const bool has_base = follows_operand(t) || (is_attached(t) && previous_word(t).n_bytes == 2);
    if (take(t, "^2>|^3>|²|³") && !sees(t, ".#|⁰|¹|²|³|⁴|⁵|⁶|⁷|⁸|⁹")) {
        if (has_base) say(t, is_one_of(t->at[-1], "2\xb2") ? "squared" : "cubed");
        return has_base || *t->start != '^';
    }
    t->at = t->start;
    const bool is_negative = take(t, "⁻");
    char digits[6];
    int n = 0;
    for (const char *at = t->at; n < 6 && take(t, "⁰|¹|²|³|⁴|⁵|⁶|⁷|⁸|⁹"); at = t->at)
        digits[n++] = first_of(look_up(RAISED_DIGITS, text_between(at, t->at)));
    if (!n || !has_base) return n; /* with no base it marks a footnote */
    say(t, is_negative ? "to the power of minus" : "to the power of");
    numerals_count(&t->said, (svx_text){digits, n});
    return true;
}

static bool read_named_sign(token *t) {
    const uint8_t first = peek(t);
    if ((is_one_of(first, "-=") && byte_at(t, t->at + 1) == '>') || (first == '>' && byte_at(t, t->at + 1) == '='))
        t->at += 2;
    else if (!take(t, "+/-|===|!==|<=|!=|==|+=|&&|++|§§|°C|°F"))
        t->at += character_at((const uint8_t *)t->at, 0, (size_t)(t->end - t->at)).n_bytes;
    svx_text name = look_up(NAMES, text_between(t->start, t->at));
    if (!name.bytes) return false;
    const svx_text previous = previous_word(t);
    const bool is_repeated = *t->start == before_start(t, 1) && !(*t->start & 0x80); /* a row of them is decoration */
    if (is_repeated || (is_among(previous, "copyright") && match_at(t, t->start, "©"))) return true;
    if (!strncmp(name.bytes, "is ", 3) && (!previous.n_bytes || is_among(previous, "is are be")))
        name = (svx_text){name.bytes + 3, name.n_bytes - 3};
    say_text(t, name);
    return true;
}

bool read_sign(token *t) {
    if (try_reader(t, read_power) || try_reader(t, read_named_sign)) return true;
    if (peek(t) == '/' && (t->last.kind || comes_after(t, "$|€|£")) && read_divisors(t)) return true;
    const size_t n_bytes = character_at((const uint8_t *)t->start, 0, (size_t)(t->end - t->start)).n_bytes;
    const char sign = *t->start, *name = NULL;
    t->at = t->start + (n_bytes ? n_bytes : 1);
    if (sign == '.') {
        read_dot(t);
        return true;
    }
    if (is_one_of(sign, "-*/^<>") || match_at(t, t->start, "·|⋅")) name = name_of_operator(t, sign);
    if (sign == '/' && !name) {
        const bool joins_words = previous_word(t).n_bytes > 1 && (!t->last.kind || t->last.kind >= KIND_MONTH) &&
                                 !sees(t, "_#") && word_character_at(t, match_at(t, t->at, "_"));
        name =
            joins_words || sees(t, "/|*") || comes_after(t, "/|*") || is_among(previous_word(t), "f") ? " " : "slash";
    }
    if (sign == '#' && sees(t, "_#| of>|:")) name = is_among(previous_word(t), "number no") ? " " : "number";
    if (sign == '~' && sees(t, "_#|_.#|_-#|_$|_€|_£"))
        name = is_among(previous_word(t), "about around") ? " " : "about";
    say_text(t, name ? text_of(name, strlen(name)) : text_between(t->start, t->at));
    return true;
}

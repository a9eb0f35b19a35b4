/* The little grammar that the readers need: what kind of word stands beside a number. */
#include "english/numbers/internal/numbers.h"

static const char DETERMINERS[] = "a an the this that my your his her its our their each every another any one per";
static const char FUNCTION_WORDS[] =
    "about above according across after against ago ahead all almost alone along already also although always am among "
    "and annually apart apiece are around as at away back be because been before behind being below beside besides "
    "between beyond both but by can could daily despite did do does down during earlier either else even ever except "
    "extra for from further had has have he here how however i if in including inside instead into is it just last "
    "later least left less like may me might minus monthly more most much must near nearly never next no nor not now "
    "of off on once only onto or out outside over overall overnight past perhaps plus remaining remains seems shall "
    "she should since so some still than them then there these they those though through throughout thus till to "
    "today together tomorrow tonight too total toward towards twice under unless until up upon us versus via was we "
    "weekly were what when where whereas whether which while who whose why will with within without worth would "
    "yearly yesterday yet you";
static const char IRREGULAR_PLURALS[] = "people men women children feet teeth mice geese sheep fish deer staff police";
static const char NOT_PLURALS[] =
    "marks brings means looks feels comes begins starts ends sees gets goes makes says shows onwards afterwards series";
static const char NUMBER_WORDS[] = "two three four five six seven eight nine ten twelve several some these those";
static const char MEASURING[] = "long wide tall high deep thick old square north south east west";
static const char MEASURING_VERBS[] = "cost weighs uses took needs holds draws reads measures";

/* Things that are sold or sorted by a measure, so that "9 V batteries" is "nine volt batteries". */
static const char SIZED_THINGS[] =
    "adapter bag band batteries battery bill board bolt bottle box breaker budget bulb cable cans capacitor capsule "
    "charger coins contract coupon cubes deal delay dish display dose drill drive drum dumbbells engine fee film fine "
    "font fuse gap grant heater hose increments intervals jack jar ladder laptop lens limit loan monitor motor nail "
    "network note outlet pack package packet pan panel pieces pipe plan plates pole pot prize race radius resistor "
    "rope run screen screw slices socket speakers steps supply tablet tank text tiles timeout timer tin tire tub type "
    "carton sachet spoon voucher weights wheel wrench";

static const char NAMING[] =
    "seat row room gate apartment apt flat unit suite platform terminal exit section figure fig table grade class form "
    "size route bus line iphone pixel model type question exhibit level floor plan phase stage part step page number "
    "no chapter rule version item option road highway hwy rte interstate building block wing zone aisle lane pump";

static const char STREETS[] =
    "St|Street street, Dr|Drive drive, Ave|Av|Avenue avenue, Rd|Road road, Blvd|Boulevard boulevard, Ln|Lane lane, "
    "Ct|Court court, Pl|Place place, Sq|Square square, Hwy|Highway highway, Pkwy|Parkway parkway, "
    "Ter|Terr|Terrace terrace, Cir|Circle circle, Cres|Crescent crescent, Trl|Trail trail, Fwy|Freeway freeway, "
    "Expy|Expressway expressway, Tpke|Turnpike turnpike, Way way";

svx_text street_named(svx_text written) { return look_up(STREETS, written); }

bool is_determiner(svx_text word) { return is_among(word, DETERMINERS); }

bool is_function_word(svx_text word) { return is_determiner(word) || is_among(word, FUNCTION_WORDS); }

static bool ends_in(svx_text word, const char *ending) {
    const int n = (int)strlen(ending);
    return word.n_bytes > n && !memcmp(word.bytes + word.n_bytes - n, ending, (size_t)n);
}

bool counts_something(token *t) {
    const svx_text word = word_after(t);
    if (!is_lower(first_of(word))) return false;
    if (!ends_in(word, "s")) return is_among(word, IRREGULAR_PLURALS);
    return !ends_in(word, "ss") && !ends_in(word, "us") && !ends_in(word, "'s") && !is_function_word(word) &&
           !is_among(word, NOT_PLURALS);
}

static bool is_sized_thing(svx_text word) {
    const svx_text singular = {word.bytes, word.n_bytes - ends_in(word, "s")};
    return is_exactly_among(word, SIZED_THINGS) || is_exactly_among(singular, SIZED_THINGS);
}

/* Where a range or a size starts, if the token is its last number, as in "5-10 km" or "2 x 4 in". */
static const char *start_of_group(token *t) {
    const char *start = t->start;
    for (;;) {
        const char *p = start;
        while (p > t->first && is_blank(p[-1])) p--;
        const char *link = p - t->first >= 2 && match_at(t, p - 2, "to|by|×") ? p - 2 : p - (p > t->first);
        if (link == p || !match_at(t, link, "to|by|×|x|-")) return start;
        for (p = link; p > t->first && is_blank(p[-1]);) p--;
        const char *end = p;
        while (p > t->first && (is_digit(p[-1]) || is_one_of(p[-1], ".,\"'$"))) p--;
        if (p == end) return start;
        start = p;
    }
}

static bool describes_next_word(token *t) {
    if (take(t, ")")) /* as in a recipe's "1 (14 oz) jar" */
        return is_digit(before_start(t, 3)) && (is_sized_thing(word_after(t)) || sees(t, " can>"));
    const svx_text after = word_after(t), previous = word_just_before(t, start_of_group(t));
    if (text_is(after, "can")) return is_among(previous, "a an one");
    if (!after.n_bytes || is_digit(first_of(after)) || is_function_word(after)) return false;
    if (is_among(previous, "a an")) return true;
    if (is_among(after, MEASURING) || (ends_in(after, "ly") && !is_among(after, "supply family assembly")))
        return false;
    if (is_determiner(previous) || is_among(previous, NUMBER_WORDS)) return true;
    if (ends_in(previous, "'s")) return !is_among(previous, "it's that's there's here's what's");
    const bool is_adjective = previous.n_bytes && !ends_in(previous, "s") && !ends_in(previous, "ed") &&
                              !is_function_word(previous) && !is_among(previous, MEASURING_VERBS);
    return is_sized_thing(after) || (is_adjective && is_determiner(word_just_before(t, previous.bytes)));
}

bool describes_noun(token *t) {
    const char *at = t->at;
    if (peek(t) == '-' && is_lower((char)(byte_at(t, at + 1) | 0x20))) return !sees(t, "-a-|-an-|-per-|-to-");
    while (take(t, "_x_#|_×_#")) {
        while (take(t, "#|.#")) continue;
        take(t, "\"|'|_in>|_ft>|_cm>|_mm>");
    }
    const bool describes = describes_next_word(t);
    t->at = at;
    return describes;
}

bool follows_route(token *t) { return comes_after(t, "SR |CR |US |FM ") && previous_word(t).n_bytes == 2; }

bool is_named(token *t) {
    const bool is_suffix = before_start(t, 1) == '-' && is_capital(before_start(t, 2));
    return is_suffix || is_among(previous_word(t), NAMING) || comes_after(t, "Apt. |Fig. |#") || follows_route(t);
}

bool precedes_street(token *t) {
    const char *at = t->at;
    bool is_found = false;
    for (int n_words = 0; n_words < 5 && !is_found && take(t, " "); n_words++) {
        const svx_text word = take_word(t);
        const bool is_ordinal = is_digit(first_of(word));
        if (!is_capital(first_of(word)) && !is_ordinal) break;
        is_found = text_is(word, "Broadway") || (n_words && street_named(word).bytes);
        if (word.n_bytes <= 2) take(t, ".");
    }
    t->at = at;
    return is_found;
}

bool is_sum(token *t) {
    enum { REACH = 30 };
    if (follows(t, "what what's calculate compute subtract solve equals evaluate", 4)) return true;
    for (int n = 1; n < REACH && before_start(t, n) > '\r'; n++) {
        if (is_one_of(before_start(t, n), "=+*"))
            return is_blank(before_start(t, n - 1)) || n == 1 || is_digit(before_start(t, n + 1));
        if (is_lower(before_start(t, n)) && is_lower(before_start(t, n + 1))) break;
    }
    for (const char *p = t->at, *next; p - t->at < REACH; p = next) {
        if (match_at(t, p, "=|+_#|*_#|÷|equals>|makes #")) return true;
        if (!(next = match_at(t, p, "#|.#| |-|−|/|(|)|x>|y>|×"))) break;
    }
    return false;
}

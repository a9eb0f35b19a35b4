/* Units as a grammar: a prefix, a base and a power make a term, and terms multiply or divide. */
#include "english/numbers/internal/numbers.h"

static const char PREFIXES[] =
    "p pico, n nano, u micro, m milli, c centi, d deci, h hecto, k|K kilo, M mega, G giga, T tera, P peta, E exa";

/* Each base has the prefixes that it takes, a colon and its name. The prefix µ is filed as u. */
static const char BASES[] =
    "m numcdkK:meter, g numkK:gram, s pnum:second, l umcdh:liter, L umcdhk:liter, W umkKMGT:watt, "
    "Wh mkKMGT:watt hour, Wp kM:watt* peak, V umkM:volt, VA mkM:volt amp, var kM:var, varh kM:var hour, A numk:amp, "
    "Ah m:amp hour, Ω mkKM:ohm, ohm k:ohm, Hz mkKMGT:hertz/hertz, Pa mhkMG:pascal, bar mc:bar/bar, J mkMG:joule, "
    "cal kKMG:calorie, N k:newton, C pnum:coulomb, eV kMGT:electron volt, mol num:mole, Sv num:sievert, Ci pnum:curie, "
    "Bq kM:becquerel, B kKMGTPE:byte, bit kKMGT:bit, bps kKMGT:bit* per second";

static const char UNITS[] =
    "in inch/inches, ft|FT foot/feet, yd|yds yard, mi mile, nmi|NM nautical mile, ac acre, ha hectare, "
    "sqft square foot/square feet, sqm square meter, ly light year, AU astronomical unit, px pixel, pt|pts point, "
    "MP megapixel, lb|lbs|Lb|Lbs|LB|LBS pound, oz|Oz|OZ ounce, st stone/stone, t|T ton, mcg microgram, "
    "kgs|KG kilogram, kms|KM kilometer, gal|gals gallon, qt|qts quart, tsp|tsps teaspoon, "
    "tbsp|Tbsp|tbsps|tbs|Tbs|Tbl|tbl tablespoon, floz fluid ounce, c cup, cc cubic centimeter, bbl barrel, "
    "MCF thousand cubic feet/thousand cubic feet, CCF hundred cubic feet/hundred cubic feet, sr steradian, "
    "Torr torr/torr, kgf kilogram* force, pc|pcs piece, doz dozen/dozen, sec|secs second, min|mins minute, "
    "h|hr|hrs hour, d day, w|wk|wks week, mo|mos|mth month, y|yr|yrs year, yo year* old, msec millisecond, "
    "mph|MPH mile* per hour, kph|kmh|KPH|kmph kilometer* per hour, kn|kt|kts|KT|KTS knot, mpg|MPG mile* per gallon, "
    "rpm|RPM revolution* per minute, bpm|BPM beat* per minute, wpm|WPM word* per minute, fps|FPS frame* per second, "
    "dpi|DPI dot* per inch, ppi pixel* per inch, gpm|GPM gallon* per minute, lpm|LPM liter* per minute, "
    "cfm|CFM cubic foot per minute/cubic feet per minute, ppm|PPM part* per million, ppb part* per billion, "
    "psi|PSI pound* per square inch, inHg inch of mercury/inches of mercury, mmHg millimeter* of mercury, "
    "inH2O inch of water/inches of water, atm atmosphere, mb|mbar millibar, Bft Beaufort/Beaufort, "
    "hp|HP horsepower/horsepower, Nm newton meter, lx|lux lux/lux, lm lumen, cd candela, dB|db decibel, "
    "IU international unit, rad radian, deg degree, kwh|KWH|Kwh|kWH kilowatt hour, kw|Kw kilowatt, "
    "mah milliamp hour, hz hertz/hertz, khz|Khz kilohertz/kilohertz, mhz|Mhz megahertz/megahertz, "
    "ghz|Ghz gigahertz/gigahertz, hpa hectopascal, v volt, kb kilobyte, gb gigabyte, tb terabyte, KiB kibibyte, "
    "MiB mebibyte, GiB gibibyte, TiB tebibyte, PiB pebibyte, Kb kilobit, Mb megabit, Gb gigabit, "
    "mbps megabit* per second, gbps gigabit* per second, pF picofarad, nF nanofarad, uF microfarad, "
    "mH millihenry/millihenries, uS microsiemens/microsiemens, mS millisiemens/millisiemens, uT microtesla, "
    "Cal calorie, K kelvin/kelvin, C|°C|°c|degC degree* Celsius, F|°F|°f|degF degree* Fahrenheit, ° degree, "
    "°K degree* Kelvin, °N degree* north, °S degree* south, °E degree* east, °W degree* west, % percent/percent, "
    "‰ per mille/per mille, pp percentage point, bp basis point, dBm DBM/DBM, dBA DBA/DBA, dBi DBI/DBI, "
    "dBFS DBFS/DBFS, BTU|Btu BTU/BTU, VAC VAC/VAC, VDC VDC/VDC";

static const char LENGTHS[] = "in ft yd mi m mm cm dm km um nm";

/* Whole words that take "per" after a slash, as in "5 miles/hour". */
static const char PERIODS[] = "second minute hour day night week month year person head user seat share serving unit";

typedef struct {
    const char *shape, *power; /* said before the name and after it */
    svx_text prefix, name;
} term;

static bool name_symbol(svx_text symbol, term *found) {
    if ((found->name = look_up(UNITS, symbol)).bytes) return true;
    for (int n_prefix = 0; n_prefix < 2 && n_prefix < symbol.n_bytes; n_prefix++) {
        const svx_text base = look_up(BASES, (svx_text){symbol.bytes + n_prefix, symbol.n_bytes - n_prefix});
        if (!base.bytes) continue;
        const char *colon = strchr(base.bytes, ':');
        if (n_prefix && !memchr(base.bytes, symbol.bytes[0], (size_t)(colon - base.bytes))) continue;
        if (n_prefix) found->prefix = look_up(PREFIXES, (svx_text){symbol.bytes, 1});
        found->name = text_between(colon + 1, base.bytes + base.n_bytes);
        return true;
    }
    return false;
}

/* Takes a unit's symbol, and writes it as the tables do. */
static svx_text take_symbol(token *t, char symbol[12]) {
    const char *from = t->at;
    size_t n = 0;
    if (take(t, "°")) {
        take(t, "_C>|_F>|c>|f>|_K>|_N>|_S>|_E>|_W>");
    } else if (!take(t, "%|‰|inH2O")) {
        if (take(t, "µ")) symbol[n++] = 'u';
        from = t->at;
        take_letters(t);
        take(t, "Ω");
        if (!is_digit(peek(t)) && word_character_at(t, t->at)) return (svx_text){0};
    }
    for (; from < t->at && n < 12; from++)
        if (!is_blank(*from)) symbol[n++] = *from;
    return text_of(symbol, n);
}

static bool take_term(token *t, term *found, bool is_divisor) {
    char written[12];
    *found = (term){0};
    const char *from = t->at;
    if (take(t, "sq._|sq_|cu._|cu_|fl._|fl_") && sees(t, "ft>|in>|yd>|mi>|m>|cm>|km>|oz>"))
        found->shape = *from == 's' ? "square" : *from == 'c' ? "cubic" : "fluid";
    else
        t->at = from;
    from = t->at;
    if (find_entry(t).n_bytes) return false;
    const svx_text symbol = take_symbol(t, written);
    if (!name_symbol(symbol, found)) {
        found->name = text_between(from, t->at);
        return is_divisor && is_exactly_among(symbol, PERIODS);
    }
    const bool is_length = is_exactly_among(symbol, LENGTHS);
    if ((!is_length && !is_divisor) || sees(t, "2#|3#")) return true;
    if (take(t, "²|2>|^2")) *(is_length ? &found->shape : &found->power) = is_length ? "square" : "squared";
    if (take(t, "³|3>|^3")) *(is_length ? &found->shape : &found->power) = is_length ? "cubic" : "cubed";
    return true;
}

static void say_term(token *t, const term *found, bool is_plural) {
    if (found->shape) say(t, found->shape);
    say_text(t, found->prefix);
    const size_t blank_at = t->said.n_bytes;
    say_noun(t, found->name, is_plural);
    /* The dictionary has "kilogram" as one word, and has no "milliamp" or "kiloohm". */
    if (found->prefix.n_bytes && !is_one_of(first_of(found->name), "aeo") && strncmp(found->name.bytes, "var", 3) &&
        !t->said.overflowed)
        memmove(t->said.bytes + blank_at, t->said.bytes + blank_at + 1, --t->said.n_bytes - blank_at);
    if (found->power) say(t, found->power);
}

bool read_divisors(token *t) {
    const char *from = t->at;
    for (const char *at = from; take(t, "_/_| per "); at = t->at) {
        const bool has_slash = !match_at(t, at, " per "), is_hundred = take(t, "100_");
        const char *name = t->at;
        term below;
        if (!take_term(t, &below, true) || is_digit(peek(t))) {
            t->at = name;
            below = (term){.name = take_letters(t)};
            const bool is_word = is_lower(first_of(below.name)) && !word_character_at(t, t->at);
            if (!is_word || !has_slash || is_hundred || is_digit(first_of(word_after(t)))) {
                t->at = at;
                break;
            }
        }
        say_gap(t, !has_slash);
        say(t, is_hundred ? "per hundred" : "per");
        say_gap(t, !has_slash);
        say_term(t, &below, is_hundred);
    }
    return t->at > from;
}

bool pass_unit(token *t) {
    const size_t n_said = t->said.n_bytes;
    const bool is_unit = read_unit(t, false);
    t->said.n_bytes = n_said;
    return is_unit;
}

bool precedes_measure(token *t) {
    const char *at = t->at;
    const bool is_measure = counts_something(t) || (take(t, "_") && !sees(t, "in>") && pass_unit(t));
    t->at = at;
    return is_measure;
}

bool read_unit(token *t, bool is_plural) {
    term first, second;
    if (!take_term(t, &first, false)) return false;
    const char *at = t->at;
    const bool is_product = take(t, "·|⋅") && take_term(t, &second, false);
    say_term(t, &first, is_plural && !is_product);
    if (is_product)
        say_term(t, &second, is_plural);
    else
        t->at = at;
    read_divisors(t);
    return true;
}

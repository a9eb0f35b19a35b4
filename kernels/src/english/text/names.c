/* Words that are not said as they are written: capitals, names of mixed case, and letters mixed with digits. */
#include "english/text/internal/text.h"

static const char SPECIAL[] =
    "OK okay, WiFi|WIFI why fie, JSON jason, JPEG|JPG J peg, MPEG M peg, GIF gif, GUI gooey, ASCII askey, "
    "YAML yammel, SCSI scuzzy, IEEE I triple E, AAA triple A, NAACP N double A CP, NCAA NC double A, HVAC H vac, "
    "CAPTCHA capcha, iOS I OS, iPadOS I pad OS, macOS mac OS, PhD PHD, PhDs PHD's, BSc BSC, MSc MSC, IoT IOT, pH PH, "
    "mRNA MRNA, PostgreSQL post gress QL, MySQL my SQL, SQLite SQ lite, NoSQL no SQL, OAuth O auth, LaTeX lay tech, "
    "SaaS sass, GmbH GMBH, PoE POE, DoS DOS, DDoS D doss, DoD DOD, eSIM E sim, OLED O led, QLED Q led, "
    "NaN not a number, NaCl NACL, PyPI pie PI, XOR X or, TODO to do, README read me, FIXME fix me, WYSIWYG wizzy wig, "
    "UNICEF unicef, ESC|Esc escape, CTRL|Ctrl control, Cmd command, PgUp page up, PgDn page down, "
    "WWI|WW1 World War one, WWII|WW2 World War two, WWIII|WW3 World War three, PrtSc|PrtScn print screen";

/* These could be taken for words, and never are. */
static const char LETTERS[] =
    "AI API AC AD ADA AKA APA APR ASAP ATM BA CEO CIA CIO COO CPU DIY DOB DOJ EPA ER ESA ESP EST ETA EU EV FAQ GPA HOA "
    "IA ID IDE IOU IP IPA IPO IQ IRA IRS ISO ISP IV LA LAX MIA MIT NSA OS PA PC POV RAF ROI SEC SOS SUV UAE UCLA UFO "
    "UI UK UN UPS URI URL USA USB UTC UV VIP CO OEM EOD ETF AWS AM PM CET IST BST UPC EKG ECG NYSE ACLU ADHD AARP "
    "ASPCA ESPN HDMI IMDB ISBN USDA USPS UEFI UUID NCIS RSVP OTP DOI AQI VOC UX EDT OG OT IE GI EMI ABS AKST AKDT AEST "
    "AEDT ACST AWST CEST EEST";
static const char WORDS[] =
    "NASA NATO COVID AIDS SARS RAM ROM PIN SIM LAN WAN VAT DOS BIOS OPEC FIFA UEFA FEMA OSHA NOAA NAFTA NASDAQ UNESCO "
    "SWAT LASER RADAR IKEA LEGO SATA RAID ZIP GEICO NASCAR CERN DARPA HIPAA FICO PETA AWOL POTUS YOLO FOMO NAS TED MAC "
    "CAD ALT TAB DEL VAR MAX MIN HMM SHH PSST BRR GRR";

/* These are words when shouted, and letters among ordinary words. The second set is more often a stressed word. */
static const char EITHER[] = "US IT WHO LED SAT DOE";
static const char STRESSED[] = "OR ACT ICE DOT";

#define ONSETS "SCR|SPR|STR|THR|CH|SH|TH|PH|WH|QU|BL|BR|CL|CR|FL|FR|GL|GR|PL|PR|DR|DW|TR|TW|SC|SK|SL|SM|SN|SP|ST|SW"
#define CODAS "NG|CK|CH|SH|TH|LL|SS|RM|RN"

static bool is_vowel(char letter) { return is_one_of(letter, "AEIOUY"); }

static int count_vowels(svx_text word) {
    int n = 0;
    for (int i = 0; i < word.n_bytes; i++) n += is_vowel(word.bytes[i]);
    return n;
}

static bool is_drawn_out(svx_text word) {
    for (int i = 3; i < word.n_bytes; i++)
        if (word.bytes[i] == word.bytes[i - 1] && word.bytes[i] == word.bytes[i - 2] && word.bytes[0] != word.bytes[i])
            return true;
    return false;
}

/* Whether capitals fall into English syllables. Each coda is the shortest that lets another syllable start. */
static bool is_sayable(token *t, svx_text word) {
    const char *p = word.bytes, *end = p + word.n_bytes, *next;
    while (p < end) {
        if ((next = match_at(t, p, ONSETS)) && next < end && is_vowel(*next))
            p = next;
        else if (!is_vowel(*p) && *p != 'Q' && *p != 'X')
            p++;
        if (p >= end || !is_vowel(*p)) return p == end && p[-1] == 'S';
        p += 1 + (p + 1 < end && is_vowel(p[1]));
        if (p + 1 < end && is_one_of(*p, "LMNRS") && is_one_of(p[1], "BCDFGKPTXZ"))
            p += 2;
        else if ((next = match_at(t, p, CODAS)) && next <= end)
            p = next;
        else if (p < end && is_one_of(*p, "BCDFGKPTXZLMNRSV"))
            p++;
    }
    return true;
}

static bool is_common(const token *t, svx_text word) { return listing_of(t, word) >= WORDS_COMMON; }

static void say_in_lower_case(token *t, svx_text word) {
    say_text(t, word);
    for (size_t i = 1; i <= (size_t)word.n_bytes && !t->said.overflowed; i++)
        if (is_capital(t->said.bytes[t->said.n_bytes - i])) t->said.bytes[t->said.n_bytes - i] |= 0x20;
}

static bool is_said_as_word(token *t, svx_text word) {
    if (word.n_bytes == 1 || is_exactly_among(word, LETTERS) || is_exactly_among(word, EITHER) ||
        is_exactly_among(word, STRESSED))
        return false;
    if (is_exactly_among(word, WORDS) || is_drawn_out(word)) return true;
    if (!count_vowels(word)) return false;
    if (is_common(t, word)) return true;
    if (word.n_bytes <= 3) return false;
    if (word.n_bytes > 7 && count_vowels(word) > 1) return true;
    return listing_of(t, word) || (is_sayable(t, word) && (word.n_bytes > 4 || !is_one_of(word.bytes[0], "AEIOU")));
}

static void say_capitals(token *t, svx_text word, bool as_word) {
    if (!say_entry(t, look_up(SPECIAL, word))) (as_word ? say_in_lower_case : say_letters)(t, word);
}

static bool is_shouted(token *t, svx_text word) {
    return is_upper_case(word) && !is_exactly_among(word, LETTERS) &&
           (text_is(word, "I") || (word.n_bytes > 1 && is_common(t, word)));
}

static bool is_among_shouting(token *t) { return is_shouted(t, earlier_word(t, 1)) || is_shouted(t, word_after(t)); }

/* For a whole word in capitals that ends at `at`. */
static bool is_word_here(token *t, svx_text word) {
    if (word.n_bytes <= 2 && (sees(t, "-#|&") || before_start(t, 1) == '&')) return false; /* "US-101", "AT&T" */
    const bool is_loud = before_start(t, 1) == '_' || peek(t) == '_' || is_among_shouting(t);
    if (text_is(word, "AM")) return is_loud && !t->last.kind;
    const bool is_stressed = is_exactly_among(word, STRESSED);
    if (is_stressed || is_exactly_among(word, EITHER))
        return (is_loud || is_stressed) && !is_among(previous_word(t), "the a an");
    return (is_loud && !is_exactly_among(word, LETTERS) && count_vowels(word) && listing_of(t, word)) ||
           is_said_as_word(t, word);
}

static void add_plural_ending(token *t, bool after_word) {
    spoken_append(&t->said, &"'s"[after_word], 2u - after_word);
}

/* "COVID-19", "I-95" and "CVE-2013-2168". The dash is no minus, except in a time zone. */
static void read_number_after_dash(token *t, svx_text word) {
    for (const char *at = t->at; at - t->start < 24 && sees(t, "-#") && t->at++; at = t->at) {
        const svx_text digits = take_digits(t);
        const bool is_plural = take(t, "s>");
        if (digits.n_bytes > 12 || !sees(t, ">") || sees(t, ".#|,#|:#|°|%")) {
            t->at = at;
            return;
        }
        const bool is_zone = is_exactly_among(word, "GMT UTC");
        if (is_zone) say(t, "minus");
        (is_zone ? numerals_count : numerals_pairs)(&t->said, digits);
        if (is_plural) numerals_make_plural(&t->said);
        if (word.n_bytes <= 2) t->facts.kind = KIND_ROAD;
    }
}

static void read_capitals(token *t, svx_text word, bool is_plural) {
    const char *at = t->at;
    if (take(t, "'T>|'M>|'D>|'LL>|'RE>|'VE>") || (text_is(word, "IT") && take(t, "'S>"))) {
        say_in_lower_case(t, text_between(t->start, t->at));
        return;
    }
    const bool has_apostrophe = !is_plural && take(t, "'s>|'S>");
    const bool is_word = is_word_here(t, word);
    say_capitals(t, word, is_word);
    if (is_plural || has_apostrophe) add_plural_ending(t, is_plural && is_word);
    if (t->at == at) read_number_after_dash(t, word);
}

static void read_letter(token *t, svx_text letter) {
    const svx_text previous = previous_word(t);
    const bool is_a = is_among(letter, "a"),
               is_hyphenated = is_lower(*t->start) && peek(t) == '-' && before_start(t, 1) == '-';
    if (is_exactly_among(letter, "C F") && is_among(previous, "deg degree degrees")) {
        say(t, *t->start == 'C' ? "Celsius" : "Fahrenheit");
    } else if (is_a && !is_hyphenated && (is_attached(t) || sees(t, ".|)|-|/|^|²|_=| +| <| >#"))) {
        say_letters(t, letter);
    } else if (text_is(letter, "A") && is_upper_case(word_after(t)) && is_among_shouting(t)) {
        say(t, "a");
    } else if (is_capital(*t->start) && sees(t, "-#")) {
        say_letters(t, letter);
        read_number_after_dash(t, letter);
    } else {
        say_text(t, letter); /* the pronouncer names a letter that stands alone */
    }
    const bool is_label = is_among(
        previous,
        "vitamin plan grade option type gate section part class size exhibit letter point drive zone and or degrees");
    if (is_capital(*t->start) && !t->facts.kind && !is_label && !t->last.kind && !comes_after(t, "/|+|-|°"))
        t->facts.dot =
            *t->start == 'I' && previous.n_bytes && !is_title_case(previous) ? DOT_BEFORE_CAPITAL : DOT_BEFORE_STARTER;
}

/* The next part of a name: a number, a run of capitals with any plural s, or a word. */
static svx_text take_part(token *t, const char *end) {
    const char *from = t->at;
    if (is_digit(*from)) {
        while (t->at < end && (is_digit(*t->at) || *t->at == '.')) t->at++;
        return text_between(from, t->at);
    }
    if (match_at(t, from, "Mc|Mac") && from + 4 < end && is_capital(*match_at(t, from, "Mc|Mac"))) take(t, "Mc|Mac");
    const char *capitals = t->at;
    while (t->at < end && is_capital(*t->at)) t->at++;
    if (t->at - capitals > 1 && t->at < end && is_lower(*t->at)) {
        const bool is_plural = *t->at == 's' && (t->at + 1 == end || !is_lower(t->at[1]));
        svx_text rest = {t->at, 0}; /* "XMLFile", but "PDFviewer" */
        while (rest.bytes + rest.n_bytes < end && is_lower(rest.bytes[rest.n_bytes])) rest.n_bytes++;
        const bool is_word_alone =
            rest.n_bytes > 2 && is_common(t, rest) && !is_common(t, (svx_text){rest.bytes - 1, rest.n_bytes + 1});
        t->at += is_plural ? 1 : is_word_alone ? 0 : -1;
    } else {
        while (t->at < end && !is_capital(*t->at) && !is_digit(*t->at)) t->at++;
    }
    return text_between(from, t->at);
}

static void say_part(token *t, svx_text part, bool has_digits) {
    const svx_text stem = {part.bytes, part.n_bytes - 1};
    const char *point = memchr(part.bytes, '.', (size_t)part.n_bytes);
    if (point) {
        say_whole(t, text_between(part.bytes, point));
        say(t, "point");
        numerals_digits(&t->said, text_between(point, part.bytes + part.n_bytes));
    } else if (is_digit(first_of(part))) {
        if (part.n_bytes > 2)
            numerals_pairs(&t->said, part);
        else
            say_whole(t, part);
    } else if (part.n_bytes == 1 || is_among(part, "id url api ui io os ip utf") ||
               (has_digits && part.n_bytes == 2 && !is_exactly_among(part, "Mk to of in on") &&
                !(first_of(part) & 0x80))) {
        say_letters(t, part);
    } else if (is_upper_case(part)) {
        const bool is_code = has_digits && part.n_bytes == 3 && !is_exactly_among(part, "WIN TOP CAT GEN");
        say_capitals(t, part, !is_code && is_said_as_word(t, part));
    } else if (stem.n_bytes > 1 && is_upper_case(stem)) {
        const bool is_word = is_said_as_word(t, stem);
        say_capitals(t, stem, is_word);
        add_plural_ending(t, is_word);
    } else {
        say_text(t, part);
    }
}

/* Part by part, as in "getUserID" or "A380". A long mixture with no word in it is a code, and is spelled. */
static void read_name(token *t, svx_text name) {
    const char *end = t->at;
    int n_parts = 0, n_numbers = 0;
    bool has_word = false;
    for (t->at = name.bytes; t->at < end; n_parts++) {
        const svx_text part = take_part(t, end);
        n_numbers += is_digit(first_of(part));
        has_word |= part.n_bytes > 3 && !is_digit(first_of(part)) &&
                    listing_of(t, part) >= (part.n_bytes > 4 ? WORDS_RARE : WORDS_COMMON);
    }
    const bool is_code = !has_word && !memchr(name.bytes, '.', (size_t)name.n_bytes) &&
                         (n_numbers > 2 || (n_numbers && name.n_bytes > 5 && n_parts > 2));
    for (t->at = name.bytes; t->at < end;) {
        const svx_text part = take_part(t, end);
        if (!is_code)
            say_part(t, part, n_numbers);
        else if (is_digit(first_of(part)))
            numerals_digits(&t->said, part);
        else
            say_letters(t, part);
    }
    if (n_parts == 2 && is_exactly_among((svx_text){name.bytes, 1}, "A B M") && is_digit(name.bytes[1]))
        t->facts.kind = KIND_ROAD;
}

bool read_word(token *t) {
    enum { MAX_NAME_BYTES = 48, MAX_WORD_BYTES = 200 };
    int n_capitals = 0, n_digits = 0, n_wide = 0;
    for (int n; t->at - t->start < (n_digits ? MAX_NAME_BYTES : MAX_WORD_BYTES) && (n = word_character_at(t, t->at));
         t->at += n) {
        n_capitals += is_capital(*t->at);
        n_digits += is_digit(*t->at);
        n_wide += n > 1;
    }
    if (t->at == t->start) return false;
    if (is_digit(t->at[-1]) && sees(t, ".#") && t->at++) take_digits(t);
    const svx_text word = text_between(t->start, t->at), stem = {word.bytes, word.n_bytes - 1};
    const bool is_plain = !n_digits && (n_wide || n_capitals == is_capital(*t->start));
    if (n_capitals && say_entry(t, look_up(SPECIAL, word))) {
        if (take(t, "'s>")) add_plural_ending(t, false);
        return true;
    }
    if (!is_plain && (is_upper_case(word) || (stem.n_bytes > 1 && is_upper_case(stem) && last_of(word) == 's'))) {
        read_capitals(t, is_upper_case(word) ? word : stem, !is_upper_case(word));
        return true;
    }
    const char *end = t->at;
    while (peek(t) == '\'' && t->at - t->start < MAX_WORD_BYTES && is_lower((char)(byte_at(t, t->at + 1) | 0x20)) &&
           t->at++)
        take_letters(t);
    const svx_text ending = text_between(end, t->at);
    const bool is_listed = !n_digits && word.n_bytes > 2 && !is_capital(last_of(word)) && !is_plain &&
                           listing_of(t, word) >= (word.n_bytes > 4 ? WORDS_RARE : WORDS_COMMON);
    if (word.n_bytes == 1 && !n_digits && !ending.n_bytes) {
        read_letter(t, word);
    } else if (is_plain || is_listed) {
        say_text(t, text_between(t->start, t->at));
    } else {
        t->at = end;
        read_name(t, word);
        spoken_append(&t->said, ending.bytes, (size_t)ending.n_bytes);
        t->at += ending.n_bytes;
    }
    return true;
}

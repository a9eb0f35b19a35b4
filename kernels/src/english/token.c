#include "english/internal/token.h"

#include "base/internal/sizes.h"
#include "english/internal/characters.h"

enum { MAX_KEY_BYTES = 15, MAX_VALUE = 100000000 };

bool try_reader(token *t, token_reader reader) {
    const size_t n_said = t->said.n_bytes;
    t->at = t->start;
    t->facts = (token_facts){0};
    if (reader(t) && !t->said.overflowed) return true;
    t->at = t->start;
    t->facts = (token_facts){0};
    t->said.n_bytes = n_said;
    t->said.overflowed = false;
    return false;
}

uint8_t byte_at(token *t, const char *p) {
    if (p < t->end) return (uint8_t)*p;
    t->is_cut_short = true;
    return 0;
}

int word_character_at(token *t, const char *p) {
    const char first = byte_at(t, p);
    if (!(first & 0x80)) return is_lower((char)(first | 0x20)) || is_digit(first);
    const character wide = words_wide_character((const uint8_t *)p, (size_t)(t->end - p));
    return wide.type == CHARACTER_LETTER || wide.type == CHARACTER_UNSEEN ? wide.n_bytes : 0;
}

/* Where the letter or digit that ends at `p` starts, or NULL. */
static const char *word_character_before(token *t, const char *p) {
    const char *start = p;
    while (start > t->first && p - start < 3 && (*--start & 0xc0) == 0x80) continue;
    return start < p && word_character_at(t, start) == p - start ? start : NULL;
}

bool is_attached(token *t) { return word_character_before(t, t->start); }

const char *match_at(token *t, const char *from, const char *pattern) {
    for (const char *p = from;; pattern++) {
        if (!*pattern || *pattern == '|') return p;
        const char c = byte_at(t, p);
        bool matches = *pattern == '#' ? is_digit(c) : *pattern == ' ' ? is_blank(c) : *pattern == c;
        if (*pattern == '_') {
            p += is_blank(c);
            continue;
        }
        if (*pattern == '>')
            matches = !word_character_at(t, p);
        else
            p += matches;
        if (matches) continue;
        if (!(pattern = strchr(pattern, '|'))) return NULL;
        p = from;
    }
}

bool sees(token *t, const char *pattern) { return match_at(t, t->at, pattern); }

bool take(token *t, const char *pattern) {
    const char *end = match_at(t, t->at, pattern);
    if (end) t->at = end;
    return end;
}

bool comes_after(token *t, const char *choices) {
    for (size_t n;; choices += n + 1) {
        n = strcspn(choices, "|");
        if ((size_t)(t->start - t->first) >= n && !memcmp(t->start - n, choices, n)) return true;
        if (!choices[n]) return false;
    }
}

svx_text take_digits(token *t) {
    const char *from = t->at;
    while (is_digit(peek(t))) t->at++;
    return text_between(from, t->at);
}

svx_text take_letters(token *t) {
    const char *from = t->at;
    while (is_lower((char)(peek(t) | 0x20))) t->at++;
    return text_between(from, t->at);
}

svx_text take_word(token *t) {
    const char *from = t->at;
    for (int n; (n = word_character_at(t, t->at));) t->at += n;
    return text_between(from, t->at);
}

unsigned value_of(svx_text digits) {
    unsigned value = 0;
    for (int i = 0; i < digits.n_bytes && value < MAX_VALUE; i++)
        if (is_digit(digits.bytes[i])) value = 10 * value + (unsigned)(digits.bytes[i] - '0');
    return value < MAX_VALUE ? value : MAX_VALUE;
}

svx_text word_after(token *t) {
    const char *at = t->at;
    svx_text word = {at, 0};
    if (take(t, " \"| ")) word = take_word(t);
    if (word.n_bytes && take(t, "'")) word = take_word(t).n_bytes ? text_between(word.bytes, t->at) : word;
    t->at = at;
    return word;
}

static svx_text word_ending_at(token *t, const char *end) {
    const char *start = end;
    for (const char *p; (p = word_character_before(t, start));) {
        const bool has_apostrophe = p > t->first && p[-1] == '\'' && word_character_before(t, p - 1);
        start = p - has_apostrophe;
    }
    return text_between(start, end);
}

svx_text word_just_before(token *t, const char *p) {
    while (p > t->first && (is_blank(p[-1]) || is_one_of(p[-1], "\"*_#"))) p--;
    return word_ending_at(t, p);
}

svx_text previous_word(token *t) { return word_just_before(t, t->start); }

/* A dot after a short word may be that of an abbreviation, as in "Acct. No. 1234", so it does not count. */
static bool ends_sentence_at(token *t, const char *p) {
    if (is_one_of(*p, "!?\n\v\f")) return true;
    const svx_text word = word_ending_at(t, p);
    return *p == '.' && is_blank(p[1]) && (word.n_bytes >= 5 || is_digit(last_of(word)));
}

svx_text earlier_word(token *t, int n) {
    svx_text word = {t->start, 0};
    while (n--) {
        const char *end = word.bytes;
        while (end > t->first && !word_character_before(t, end))
            if (ends_sentence_at(t, --end)) return text_between(end, end);
        word = word_ending_at(t, end);
    }
    return word;
}

bool follows(token *t, const char *set, int n_words) {
    for (int n = 1; n <= n_words; n++)
        if (is_among(earlier_word(t, n), set)) return true;
    return false;
}

int count_capitals(svx_text word) {
    int n = 0;
    for (int i = 0; i < word.n_bytes; i++) n += is_capital(word.bytes[i]);
    return n;
}

bool is_title_case(svx_text word) { return is_capital(first_of(word)) && count_capitals(word) == 1; }

bool is_upper_case(svx_text word) { return word.n_bytes && count_capitals(word) == word.n_bytes; }

/* Returns false if the word is too long to be in any set or table. */
static bool make_key(svx_text word, bool in_lower_case, char key[MAX_KEY_BYTES + 1]) {
    if (!word.n_bytes || word.n_bytes > MAX_KEY_BYTES) return false;
    for (int i = 0; i < word.n_bytes; i++)
        key[i] = in_lower_case && is_capital(word.bytes[i]) ? (char)(word.bytes[i] | 0x20) : word.bytes[i];
    key[word.n_bytes] = 0;
    return true;
}

/* Where the key next stands in the text, or NULL. This is most of the reader's time, and strstr takes a byte at a time
 * for so short a key. So a machine word of places is passed over at once, unless one has the key's first and last
 * bytes. */
static const char *find_key(const char *text, const char *end, const char *key, size_t n_key) {
    const size_t ones = (size_t)-1 / 0xff, first = ones * (uint8_t)key[0], last = ones * (uint8_t)key[n_key - 1];
    while ((size_t)(end - text) >= n_key) {
        size_t n_places = (size_t)(end - text) - n_key + 1;
        for (; n_places >= sizeof(size_t); text += sizeof(size_t), n_places -= sizeof(size_t)) {
            size_t starts, ends;
            __builtin_memcpy(&starts, text, sizeof starts);
            __builtin_memcpy(&ends, text + n_key - 1, sizeof ends);
            const size_t differences = (starts ^ first) | (ends ^ last);
            if ((differences - ones) & ~differences & ones << 7) break;
        }
        for (size_t n = smaller(n_places, sizeof(size_t)); n--; text++)
            if (*text == *key && text[n_key - 1] == key[n_key - 1] && !memcmp(text, key, n_key)) return text;
    }
    return NULL;
}

static bool set_has(const char *set, svx_text word, bool in_any_case) {
    char key[MAX_KEY_BYTES + 1];
    if (!make_key(word, in_any_case, key)) return false;
    for (const char *p = set, *end = set + strlen(set); (p = find_key(p, end, key, (size_t)word.n_bytes)); p++)
        if ((p == set || p[-1] == ' ') && (p[word.n_bytes] == ' ' || !p[word.n_bytes])) return true;
    return false;
}

bool is_among(svx_text word, const char *set) { return set_has(set, word, true); }

bool is_exactly_among(svx_text word, const char *set) { return set_has(set, word, false); }

svx_text look_up(const char *table, svx_text written) {
    char key[MAX_KEY_BYTES + 1];
    if (!make_key(written, false, key)) return (svx_text){0};
    for (const char *p = table, *end = p + strlen(p); (p = find_key(p, end, key, (size_t)written.n_bytes)); p++) {
        const bool starts_form = p == table || p[-1] == '|' || (p[-1] == ' ' && p[-2] == ',');
        if (!starts_form || !is_one_of(p[written.n_bytes], " |")) continue;
        const char *said = strchr(p + written.n_bytes, ' ');
        return said ? text_of(said + 1, strcspn(said + 1, ",")) : (svx_text){0};
    }
    return (svx_text){0};
}

words_listing listing_of(const token *t, svx_text word) {
    char letters[WORDS_MAX_LETTERS];
    if (word.n_bytes > WORDS_MAX_LETTERS) return WORDS_UNLISTED;
    for (int i = 0; i < word.n_bytes; i++) letters[i] = (char)(word.bytes[i] | 0x20);
    return words_find(t->dictionary, letters, (size_t)word.n_bytes);
}

lexicon_match find_entry(token *t) {
    return t->lexicon ? lexicon_find(t->lexicon, t->at, t->end, &t->is_cut_short) : (lexicon_match){0};
}

void say_text(token *t, svx_text words) { spoken_add(&t->said, words.bytes, (size_t)words.n_bytes); }

void say(token *t, const char *words) { spoken_add(&t->said, words, strlen(words)); }

void say_letters(token *t, svx_text letters) {
    enum { AT_ONCE = 24 }; /* a longer run might not fit a clause, and its end would lose the mark of being spelled */
    for (int at = 0; at < letters.n_bytes; at += AT_ONCE) {
        say(t, SVX_SPELL);
        spoken_append(&t->said, letters.bytes + at,
                      (size_t)(letters.n_bytes - at < AT_ONCE ? letters.n_bytes - at : AT_ONCE));
    }
}

void say_gap(token *t, bool had_blank) {
    if (had_blank) spoken_append(&t->said, GAP, 1);
}

bool say_entry(token *t, svx_text entry) {
    for (int at = 0, n; at < entry.n_bytes; at += n + 1) {
        const char *word = entry.bytes + at;
        for (n = 0; at + n < entry.n_bytes && word[n] != ' ';) n++;
        const bool is_spelled = is_capital(word[0]) && (n == 1 || is_capital(word[1]));
        (is_spelled ? say_letters : say_text)(t, (svx_text){word, n});
    }
    return entry.n_bytes;
}

void say_noun(token *t, svx_text entry, bool is_plural) {
    const char *end = entry.bytes + entry.n_bytes, *p = entry.bytes;
    while (p < end && *p != '/' && *p != '*') p++;
    if (is_plural && p < end && *p == '/') {
        say_entry(t, text_between(p + 1, end));
        return;
    }
    say_entry(t, text_between(entry.bytes, p));
    if (is_plural) spoken_append(&t->said, "s", 1);
    if (p < end && *p == '*') spoken_append(&t->said, p + 1, (size_t)(end - p - 1));
}

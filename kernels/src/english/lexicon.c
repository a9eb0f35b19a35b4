#include "english/lexicon.h"

#include "base/internal/sizes.h"
#include "base/internal/utf8.h"
#include "english/internal/characters.h"
#include "english/words/internal/data.h"

static size_t count_entries(const lexicon *entries) {
    if (entries->n_bytes < 4 || entries->bytes[entries->n_bytes - 1]) return 0;
    return smaller(read_u32(entries->bytes), entries->n_bytes / 4 - 1);
}

/* The block ends in a zero, so a string that starts within it also ends within it. */
static const char *spelling_of(const lexicon *entries, size_t index) {
    const size_t offset = read_u32(entries->bytes + 4 + 4 * index);
    return (const char *)entries->bytes + 1 + smaller(offset, entries->n_bytes - 2);
}

static uint8_t flags_of(const lexicon *entries, size_t index) { return (uint8_t)spelling_of(entries, index)[-1]; }

/* The byte at `at` of the same text in lower case. Capitals are known in ASCII, Latin-1 and Latin Extended-A. */
static uint8_t folded(const char *text, size_t at) {
    const uint8_t byte = (uint8_t)text[at], lead = at ? (uint8_t)text[at - 1] : 0;
    if (byte < 0x80) return byte >= 'A' && byte <= 'Z' ? byte | 0x20 : byte && byte < ' ' ? ' ' : byte;
    if (lead == 0xc3) return byte < 0x9f && byte != 0x97 ? byte | 0x20 : byte;
    if (lead != 0xc4 && lead != 0xc5) return byte;
    const unsigned code = (lead & 0x1fu) << 6 | (byte & 0x3fu);
    const bool capitals_are_odd = (code > 0x138 && code < 0x149) || code > 0x178;
    return code % 2 == capitals_are_odd && byte != 0xbf ? byte + 1 : byte;
}

/* The first of entries low to high whose byte at `at` is `least` or more. They are all that long. */
static size_t bisect(const lexicon *entries, size_t low, size_t high, size_t at, unsigned least) {
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        const char *spelling = spelling_of(entries, middle);
        const bool is_inside = spelling + at < (const char *)entries->bytes + entries->n_bytes;
        if (is_inside && folded(spelling, at) < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool is_word_character(const char *p, const char *end, bool *is_cut_short) {
    const uint8_t type = character_at((const uint8_t *)p, 0, p < end ? (size_t)(end - p) : 0).type;
    *is_cut_short |= type == CHARACTER_END;
    return type == CHARACTER_LETTER || type == CHARACTER_DIGIT || type == CHARACTER_UNSEEN;
}

/* "Don" does not end at the apostrophe of "don't", nor "3" at the point of "3.5", nor "U" at the dot of "U.S." */
static bool ends_word(const char *p, const char *end, bool *is_cut_short) {
    if (is_word_character(p, end, is_cut_short)) return false;
    const bool may_join = p < end && (*p == '.' || *p == '\'' || (p[-1] >= '0' && p[-1] <= '9' && strchr(",:", *p)));
    if (!may_join || !is_word_character(p + 1, end, is_cut_short)) return true;
    return *p == '\'' && (p[1] | 0x20) == 's' && !is_word_character(p + 2, end, is_cut_short);
}

/* 0 if the entry does not suit the text's case. */
static int fitness(const lexicon *entries, size_t index, const char *text, size_t n_bytes) {
    const char *spelling = spelling_of(entries, index);
    bool is_exact = true, is_in_lower_case = true;
    for (size_t i = 0; i < n_bytes && spelling[i]; i++) {
        is_exact &= spelling[i] == text[i] || spelling[i] == ' ';
        is_in_lower_case &= folded(spelling, i) == (uint8_t)spelling[i];
    }
    return is_exact ? 3 : flags_of(entries, index) & LEXICON_KEEPS_CASE ? 0 : 1 + is_in_lower_case;
}

lexicon_match lexicon_find(const lexicon *entries, const char *text, const char *end, bool *is_cut_short) {
    lexicon_match found = {0};
    size_t low = 0, high = count_entries(entries);
    for (size_t n = 0; low < high && n <= LEXICON_MAX_SPELLING_BYTES; n++) {
        const size_t longer = bisect(entries, low, high, n, 1);
        if (n && longer > low && ends_word(text + n, end, is_cut_short)) {
            int best = 0;
            for (size_t i = low; i < longer; i++) {
                const int fit = fitness(entries, i, text, n);
                if (fit > best) found = (lexicon_match){n, i, longer, flags_of(entries, i) & LEXICON_IS_ALIAS};
                best = fit > best ? fit : best;
            }
        }
        if (longer == high) break;
        if (text + n == end) {
            *is_cut_short = true;
            break;
        }
        low = bisect(entries, longer, high, n, folded(text, n));
        high = bisect(entries, low, high, n, folded(text, n) + 1u);
    }
    return found;
}

const char *lexicon_said(const lexicon *entries, const lexicon_match *match) {
    const char *spelling = spelling_of(entries, match->index), *zero = spelling + strlen(spelling);
    return zero + 1 < (const char *)entries->bytes + entries->n_bytes ? zero + 1 : zero;
}

bool lexicon_next_variant(const lexicon *entries, lexicon_match *match) {
    const char *spelling = spelling_of(entries, match->index);
    while (++match->index < match->end)
        if (!(flags_of(entries, match->index) & LEXICON_IS_ALIAS) &&
            !strcmp(spelling_of(entries, match->index), spelling))
            return true;
    return false;
}

/* Entries that are spelled alike keep the order in which they were written. */
static bool comes_before(const lexicon *entries, size_t first, size_t second) {
    const char *a = spelling_of(entries, first), *b = spelling_of(entries, second);
    size_t at = 0;
    while (a[at] && folded(a, at) == folded(b, at)) at++;
    return folded(a, at) == folded(b, at) ? a < b : folded(a, at) < folded(b, at);
}

static void swap_offsets(uint8_t *bytes, size_t first, size_t second) {
    uint8_t kept[4];
    memcpy(kept, bytes + 4 + 4 * first, 4);
    memcpy(bytes + 4 + 4 * first, bytes + 4 + 4 * second, 4);
    memcpy(bytes + 4 + 4 * second, kept, 4);
}

/* Heapsort, since qsort may allocate and takes no context. */
void lexicon_sort(uint8_t *bytes, size_t n_bytes) {
    const lexicon entries = {bytes, n_bytes};
    for (size_t n = count_entries(&entries), n_unheaped = n / 2; n > 1;) {
        if (n_unheaped)
            n_unheaped--;
        else
            swap_offsets(bytes, 0, --n);
        for (size_t parent = n_unheaped, child; (child = 2 * parent + 1) < n; parent = child) {
            child += child + 1 < n && comes_before(&entries, child, child + 1);
            if (!comes_before(&entries, parent, child)) break;
            swap_offsets(bytes, parent, child);
        }
    }
}

/* The entries are sorted and cut into blocks. Each gives only what differs from the one before it in its block: four
 * bytes of counts and flags, its last letters, and its last sounds. */
#include "english/words/internal/dictionary.h"
#include "english/words/internal/data.h"

enum { ENTRIES_A_BLOCK = 16, ENTRY_HEAD_BYTES = 4, KIND_BYTES = 2 };

typedef struct {
    size_t n_kept_letters, n_new_letters, n_kept_sounds, n_new_sounds;
} entry_counts;

static entry_counts counts_of(uint32_t head) {
    return (entry_counts){head & 31, head >> 5 & 31, head >> 10 & 31, head >> 15 & 31};
}

static size_t n_alike(const uint8_t *a, size_t n_a, const uint8_t *b, size_t n_b) {
    size_t n = 0;
    while (n < n_a && n < n_b && a[n] == b[n]) n++;
    return n;
}

static size_t block_start(const words_data *data, size_t block) {
    const size_t n_bytes = data->n_bytes[SECTION_ENTRIES];
    if (block >= data->n_bytes[SECTION_BLOCKS] / 4) return n_bytes;
    const size_t start = read_u32(data->section[SECTION_BLOCKS] + 4 * block);
    return start < n_bytes ? start : n_bytes;
}

static bool block_starts_after(const words_data *data, size_t block, const uint8_t *letters, size_t n) {
    const size_t start = block_start(data, block), n_left = data->n_bytes[SECTION_ENTRIES] - start;
    if (n_left < ENTRY_HEAD_BYTES) return true;
    const uint8_t *head = data->section[SECTION_ENTRIES] + start, *first = head + ENTRY_HEAD_BYTES;
    const size_t n_first = counts_of(read_u32(head)).n_new_letters;
    if (n_first > n_left - ENTRY_HEAD_BYTES) return true;
    const size_t same = n_alike(first, n_first, letters, n);
    return same < n_first && (same == n || first[same] > letters[same]);
}

/* Follows the sounds from entry to entry, up to `end`. Most searches find nothing, and so never need them. */
static void gather_sounds(const uint8_t *at, const uint8_t *end, uint8_t sounds[2 * WORDS_MAX_LETTERS]) {
    while (at < end) {
        const entry_counts counts = counts_of(read_u32(at));
        at += ENTRY_HEAD_BYTES + counts.n_new_letters;
        for (size_t i = 0; i < counts.n_new_sounds; i++) sounds[counts.n_kept_sounds + i] = *at++;
    }
}

static bool search_block(const words_data *data, size_t block, const uint8_t *letters, size_t n,
                         dictionary_entry *entry) {
    const uint8_t *entries = data->section[SECTION_ENTRIES];
    const size_t end = block_start(data, block + 1);
    size_t n_matched = 0;
    for (size_t i = 0, at = block_start(data, block); i < ENTRIES_A_BLOCK && at + ENTRY_HEAD_BYTES <= end; i++) {
        const uint32_t head = read_u32(entries + at);
        const entry_counts counts = counts_of(head);
        const uint8_t *new_letters = entries + at + ENTRY_HEAD_BYTES;
        at += ENTRY_HEAD_BYTES + counts.n_new_letters + counts.n_new_sounds;
        if (at > end || counts.n_kept_letters < n_matched) return false;
        if (counts.n_kept_letters > n_matched) continue;
        n_matched += n_alike(new_letters, counts.n_new_letters, letters + n_matched, n - n_matched);
        if (n_matched < n || counts.n_kept_letters + counts.n_new_letters != n) continue;

        const size_t n_sounds = counts.n_kept_sounds + counts.n_new_sounds;
        if (n_sounds > WORDS_MAX_LETTERS) return false;
        uint8_t sounds[2 * WORDS_MAX_LETTERS] = {0};
        gather_sounds(entries + block_start(data, block), entries + at, sounds);
        memcpy(entry->sounds, sounds, sizeof entry->sounds);
        entry->n_sounds = (uint8_t)n_sounds;
        entry->kind = head >> 20 & 1023;
        entry->is_homograph = head >> 30 & 1;
        entry->has_forms = head >> 31;
        return true;
    }
    return false;
}

bool words_look_up(const words_data *data, const uint8_t *letters, size_t n, dictionary_entry *entry) {
    if (!n || n > WORDS_MAX_LETTERS) return false;
    size_t low = 0, high = data->n_bytes[SECTION_BLOCKS] / 4;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (block_starts_after(data, middle, letters, n))
            high = middle;
        else
            low = middle;
    }
    return search_block(data, low, letters, n, entry);
}

bool words_look_up_form(const words_data *data, const uint8_t *letters, size_t n, uint8_t form,
                        dictionary_entry *entry) {
    uint8_t key[WORDS_MAX_LETTERS];
    if (n + 2 > sizeof key) return false;
    memcpy(key, letters, n);
    key[n] = '#';
    key[n + 1] = form;
    return words_look_up(data, key, n + 2, entry);
}

uint16_t words_general_kind(const words_data *data, uint16_t kind) {
    if (kind >= data->n_bytes[SECTION_KINDS] / KIND_BYTES) return WORDS_KIND_RARE;
    return data->section[SECTION_KINDS][KIND_BYTES * kind];
}

uint8_t words_usual_tag(const words_data *data, uint16_t kind) {
    if (kind >= data->n_bytes[SECTION_KINDS] / KIND_BYTES) return WORDS_TAG_NOUN;
    return data->section[SECTION_KINDS][KIND_BYTES * kind + 1];
}

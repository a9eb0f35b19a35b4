#include <stdlib.h>

#include "base/internal/failure.h"
#include "base/internal/utf8.h"
#include "english/internal/transcript.h"
#include "english/words/internal/sounds.h"
#include "library/spelling.h"

enum { OFFSET_BYTES = 4, ENTRY_BYTES = OFFSET_BYTES + 3 }; /* an entry has its flags and two zeros besides its text */

static size_t length_of(const char *string) { return string ? strlen(string) : 0; }

/* A symbol never has more phones than bytes. */
size_t svx_lexicon_size(const svx_entry *entries, size_t n_entries) {
    size_t n_bytes = sizeof(svx_lexicon) + OFFSET_BYTES;
    for (size_t i = 0; entries && i < n_entries; i++)
        n_bytes +=
            ENTRY_BYTES + length_of(entries[i].written) + length_of(entries[i].phones) + length_of(entries[i].alias);
    return n_bytes;
}

static uint8_t *put_number(uint8_t *out, size_t number) {
    for (int i = 0; i < OFFSET_BYTES; i++) *out++ = (uint8_t)(number >> 8 * i);
    return out;
}

/* These return where they stopped writing, or NULL. */
static uint8_t *put_sounds(uint8_t *out, const char *phones, svx_error *error) {
    const uint8_t *first = out;
    svx_text rest = text_of(phones, strlen(phones)), symbol;
    while ((symbol = spelling_take_symbol(&rest)).n_bytes) {
        spelled_phones found;
        if (spelling_in_word(symbol, &found, error)) return NULL;
        for (int i = 0; i < found.n; i++) *out++ = sound_of(found.phone[i], found.stress[i]);
    }
    if (out > first && out - first <= TRANSCRIPT_MAX_SOUNDS) return out;
    fail(error, SVX_ERROR_REQUEST, "a word needs 1 to %d phones", TRANSCRIPT_MAX_SOUNDS);
    return NULL;
}

static uint8_t *put_entry(uint8_t *out, const svx_entry *entry, svx_error *error) {
    const size_t n_written = length_of(entry->written);
    if (!n_written || n_written > LEXICON_MAX_SPELLING_BYTES || !entry->phones == !entry->alias) {
        fail(error, SVX_ERROR_REQUEST, "an entry needs a spelling of 1 to %d bytes, and either phones or an alias",
             LEXICON_MAX_SPELLING_BYTES);
        return NULL;
    }
    *out++ = (uint8_t)((entry->keeps_case ? LEXICON_KEEPS_CASE : 0) | (entry->alias ? LEXICON_IS_ALIAS : 0));
    out = (uint8_t *)memcpy(out, entry->written, n_written + 1) + n_written + 1;
    if (entry->alias) return (uint8_t *)strcpy((char *)out, entry->alias) + strlen(entry->alias) + 1;
    uint8_t *end = put_sounds(out, entry->phones, error);
    if (end) *end++ = 0;
    return end;
}

svx_lexicon *svx_lexicon_open(const svx_entry *entries, size_t n_entries, void *memory, svx_error *error) {
    const size_t size = svx_lexicon_size(entries, n_entries);
    if ((n_entries && !entries) || size > INT32_MAX) {
        fail(error, SVX_ERROR_REQUEST, entries ? "the lexicon has over 2 GB" : "the entries are NULL");
        return NULL;
    }
    svx_lexicon *opened = object_memory(memory, size, error);
    if (!opened) return NULL;
    opened->is_allocated = !memory;
    uint8_t *bytes = (uint8_t *)(opened + 1), *offset = put_number(bytes, n_entries),
            *end = offset + OFFSET_BYTES * n_entries;
    svx_error reason;
    for (size_t i = 0; i < n_entries; i++) {
        offset = put_number(offset, (size_t)(end - bytes));
        if ((end = put_entry(end, &entries[i], &reason))) continue;
        fail(error, reason.code, "entries[%lu]: %s", (unsigned long)i, reason.message);
        svx_lexicon_close(opened);
        return NULL;
    }
    opened->entries = (lexicon){bytes, (size_t)(end - bytes)};
    lexicon_sort(bytes, opened->entries.n_bytes);
    return opened;
}

void svx_lexicon_close(svx_lexicon *opened) {
    if (opened && opened->is_allocated) free(opened);
}

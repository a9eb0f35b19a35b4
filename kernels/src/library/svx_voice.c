#include <stdlib.h>

#include "base/internal/failure.h"
#include "base/internal/utf8.h"
#include "library/objects.h"

size_t svx_voice_size(void) { return sizeof(svx_voice); }

/* A small corpus may lack some phones. The first sound of a diphthong or an affricate then stands in for it, or else
 * the voice's first phone of the same class. */
static uint8_t find_nearest(const voice *v, const english_phone *wanted) {
    svx_text rest = text_or_none(wanted->symbol);
    take_character(&rest);
    const int part = voice_find_phone(v, text_of(wanted->symbol, (size_t)(rest.bytes - wanted->symbol)));
    const uint8_t *alike = memchr(v->phone_class, wanted->kind, v->n_phones);
    return (uint8_t)(part > 0 ? part : alike ? alike - v->phone_class : 1);
}

static void find_english(svx_voice *opened) {
    const voice *v = &opened->file.voice;
    opened->is_english = true;
    for (size_t i = 0; i < N_ENGLISH_PHONES; i++) {
        const int phone = voice_find_phone(v, text_or_none(english_phones[i].symbol));
        opened->from_english[i] = phone < 0 ? find_nearest(v, &english_phones[i]) : (uint8_t)phone;
        opened->is_english &= phone >= 0;
    }
    const svx_text tag = opened->file.info.language;
    const bool has_two_letters = tag.n_bytes == 2 || (tag.n_bytes > 2 && (tag.bytes[2] == '-' || tag.bytes[2] == '_'));
    opened->reads_english =
        opened->is_english || (has_two_letters && (tag.bytes[0] | 0x20) == 'e' && (tag.bytes[1] | 0x20) == 'n');
}

static svx_voice *open_bytes(const void *data, size_t n_bytes, void *memory, svx_error *error) {
    svx_voice *opened = object_memory(memory, sizeof *opened, error);
    if (!opened) return NULL;
    opened->is_allocated = !memory;
    opened->contents = (file_contents){0};
    if (voice_file_locate(&opened->file, data, n_bytes, error) || voice_file_bind(&opened->file, error)) {
        svx_voice_close(opened);
        return NULL;
    }
    find_english(opened);
    return opened;
}

svx_voice *svx_voice_open_memory(const void *data, size_t n_bytes, void *memory, svx_error *error) {
    svx_voice *opened = open_bytes(data, data ? n_bytes : 0, memory, error);
    if (!opened) failure_prefix(error, "cannot load the voice: ");
    return opened;
}

svx_voice *svx_voice_open(const char *path, svx_file_access access, void *memory, svx_error *error) {
    if (!path) {
        fail(error, SVX_ERROR_FILE, "cannot load the voice: its path is NULL");
        return NULL;
    }
    file_contents contents;
    svx_voice *opened = NULL;
    if (!file_load(path, access, voice_file_check_header, &contents, error))
        opened = open_bytes(contents.bytes, contents.n_bytes, memory, error);
    if (opened) {
        opened->contents = contents;
        return opened;
    }
    file_release(&contents);
    failure_prefix(error, "cannot load the voice %.200s: ", path);
    return NULL;
}

const svx_voice_info *svx_voice_describe(const svx_voice *opened) { return opened ? &opened->file.info : NULL; }

void svx_voice_close(svx_voice *opened) {
    if (!opened) return;
    file_release(&opened->contents);
    if (opened->is_allocated) free(opened);
}

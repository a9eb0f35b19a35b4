#include <stdlib.h>

#include "base/internal/failure.h"
#include "library/objects.h"

static const char FILE_NAME[] = "english.svd";

size_t svx_dictionary_size(void) { return sizeof(svx_dictionary); }

static svx_dictionary *open_bytes(const void *bytes, size_t n_bytes, void *memory, svx_error *error) {
    words_data data;
    const char *reason = words_open(&data, bytes, n_bytes);
    if (!reason && !words_intact(bytes, n_bytes)) reason = "it is damaged: the checksum does not match";
    if (reason) {
        fail(error, SVX_ERROR_DAMAGED, "%s", reason);
        return NULL;
    }
    const uint8_t *rest = data.section[WORDS_N_SECTIONS - 1] + data.n_bytes[WORDS_N_SECTIONS - 1];
    const lexicon entries = {rest, n_bytes - (size_t)(rest - (const uint8_t *)bytes)};
    svx_dictionary *opened = object_memory(memory, sizeof *opened, error);
    if (opened) *opened = (svx_dictionary){.is_allocated = !memory, .data = data, .entries = entries};
    return opened;
}

svx_dictionary *svx_dictionary_open_memory(const void *data, size_t n_bytes, void *memory, svx_error *error) {
    svx_dictionary *opened = open_bytes(data, data ? n_bytes : 0, memory, error);
    if (!opened) failure_prefix(error, "cannot load the dictionary: ");
    return opened;
}

static svx_status check_header(const uint8_t *start, uint64_t n_bytes, svx_error *error) {
    words_data unused;
    const char *reason = words_open(&unused, start, (size_t)n_bytes);
    return reason ? fail(error, SVX_ERROR_DAMAGED, "%s", reason) : SVX_OK;
}

svx_dictionary *svx_dictionary_open(const char *path, svx_file_access access, void *memory, svx_error *error) {
    char found[FILE_PATH_BYTES];
    if (!path && !file_find_data(FILE_NAME, found)) {
        fail(error, SVX_ERROR_FILE, "cannot find %s; put it beside the program", FILE_NAME);
        return NULL;
    }
    if (!path) path = found;
    file_contents contents;
    svx_dictionary *opened = NULL;
    if (!file_load(path, access, check_header, &contents, error))
        opened = open_bytes(contents.bytes, contents.n_bytes, memory, error);
    if (opened) {
        opened->contents = contents;
        return opened;
    }
    file_release(&contents);
    failure_prefix(error, "cannot load the dictionary %.200s: ", path);
    return NULL;
}

void svx_dictionary_close(svx_dictionary *opened) {
    if (!opened) return;
    file_release(&opened->contents);
    if (opened->is_allocated) free(opened);
}

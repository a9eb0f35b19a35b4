/* file.h: a whole file as read-only memory. This is the library's only I/O. */
#pragma once
#include <stdbool.h>

#include "seamvox.h"

enum { FILE_START_BYTES = 64, FILE_PATH_BYTES = 4096 };

typedef struct {
    const uint8_t *bytes; /* NULL when nothing is held */
    size_t n_bytes;
    int is_mapped;
} file_contents;

/* Refuses a file by its first FILE_START_BYTES, which are padded with zeros, before the rest is read. */
typedef svx_status (*file_check)(const uint8_t *start, uint64_t n_bytes, svx_error *error);

/* Where files cannot be mapped, they are copied. An error's message is the reason alone. */
svx_status file_load(const char *path, svx_file_access access, file_check check, file_contents *contents,
                     svx_error *error);

void file_release(file_contents *contents);

/* Looks for one of the library's data files beside the program, in ../share/seamvox, and where it was installed. */
bool file_find_data(const char *name, char path[FILE_PATH_BYTES]);

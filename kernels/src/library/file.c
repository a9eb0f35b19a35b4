#define _DEFAULT_SOURCE /* for mmap's flags and fileno under -std=c11 */
#define _DARWIN_C_SOURCE
#include "library/file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/internal/failure.h"

#if defined(__unix__) || defined(__APPLE__)
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#define HAS_POSIX_FILES
#elif defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#endif
#if defined(__APPLE__)
#include <mach-o/dyld.h>
#endif

#ifndef SVX_DATA_FOLDER
#define SVX_DATA_FOLDER "/usr/share/seamvox"
#endif

static FILE *open_for_reading(const char *path) {
#if defined(_WIN32)
    wchar_t wide[2048]; /* fopen would take the path in the local code page */
    if (MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, wide, sizeof wide / sizeof *wide))
        return _wfopen(wide, L"rb");
#endif
    return fopen(path, "rb");
}

#if defined(HAS_POSIX_FILES)
/* Opening a pipe would wait for its writer. */
static int is_special(const char *path) {
    struct stat status;
    return !stat(path, &status) && !S_ISREG(status.st_mode);
}

static const uint8_t *map(FILE *file, size_t n_bytes) {
    int flags = MAP_PRIVATE;
#if defined(MAP_POPULATE)
    flags |= MAP_POPULATE; /* the checksum is about to touch every page */
#endif
    const void *bytes = mmap(NULL, n_bytes, PROT_READ, flags, fileno(file), 0);
    return bytes == MAP_FAILED ? NULL : bytes;
}

static void unmap(void *bytes, size_t n_bytes) { munmap(bytes, n_bytes); }
#else
#define is_special(path) 0
#define map(file, n_bytes) NULL
#define unmap(bytes, n_bytes) (void)0
#endif

static svx_status read_failure(FILE *file, svx_error *error) {
    return fail(error, SVX_ERROR_FILE, "%s", feof(file) ? "it became shorter while it was read" : strerror(errno));
}

static svx_status load(FILE *file, svx_file_access access, file_check check, file_contents *contents, svx_error *error) {
    const long size = fseek(file, 0, SEEK_END) ? -1 : ftell(file);
    if (size < 0 || fseek(file, 0, SEEK_SET)) return read_failure(file, error);
    const size_t n_bytes = (size_t)size, n_start = n_bytes < FILE_START_BYTES ? n_bytes : FILE_START_BYTES;
    uint8_t start[FILE_START_BYTES] = {0};
    if (fread(start, 1, n_start, file) != n_start) return read_failure(file, error);
    const svx_status status = check(start, n_bytes, error);
    if (status) return status;

    const uint8_t *mapped = access == SVX_FILE_MAP ? map(file, n_bytes) : NULL;
    uint8_t *copy = mapped ? NULL : malloc(n_bytes);
    if (!mapped && !copy) return fail(error, SVX_ERROR_MEMORY, "there is no memory for its %ld bytes", size);
    if (copy && (fseek(file, 0, SEEK_SET) || fread(copy, 1, n_bytes, file) != n_bytes)) {
        free(copy);
        return read_failure(file, error);
    }
    *contents = (file_contents){mapped ? mapped : copy, n_bytes, mapped != NULL};
    return SVX_OK;
}

svx_status file_load(const char *path, svx_file_access access, file_check check, file_contents *contents,
                     svx_error *error) {
    *contents = (file_contents){0};
    if (is_special(path)) return fail(error, SVX_ERROR_FILE, "it is not a file");
    FILE *file = open_for_reading(path);
    if (!file) return fail(error, SVX_ERROR_FILE, "%s", strerror(errno));
    const svx_status status = load(file, access, check, contents, error);
    fclose(file);
    return status;
}

void file_release(file_contents *contents) {
    void *bytes = (void *)(uintptr_t)contents->bytes;
    if (contents->is_mapped)
        unmap(bytes, contents->n_bytes);
    else
        free(bytes);
    *contents = (file_contents){0};
}

/* Leaves the path empty if the system will not say. */
static void find_program(char path[FILE_PATH_BYTES]) {
    memset(path, 0, FILE_PATH_BYTES);
#if defined(_WIN32)
    wchar_t wide[FILE_PATH_BYTES / 4] = {0};
    GetModuleFileNameW(NULL, wide, FILE_PATH_BYTES / 4 - 1);
    WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, FILE_PATH_BYTES, NULL, NULL);
    for (char *slash; (slash = strchr(path, '\\'));) *slash = '/';
#elif defined(__APPLE__)
    _NSGetExecutablePath(path, &(uint32_t){FILE_PATH_BYTES});
#elif defined(HAS_POSIX_FILES)
    if (readlink("/proc/self/exe", path, FILE_PATH_BYTES - 1) < 0) path[0] = 0;
#endif
}

static bool is_found(const char *root, const char *folder, const char *name, char path[FILE_PATH_BYTES]) {
    const int n_bytes = snprintf(path, FILE_PATH_BYTES, "%s%s/%s", root, folder, name);
    FILE *file = n_bytes < FILE_PATH_BYTES ? open_for_reading(path) : NULL;
    return file && !fclose(file);
}

bool file_find_data(const char *name, char path[FILE_PATH_BYTES]) {
    char program[FILE_PATH_BYTES];
    find_program(program);
    char *slash = strrchr(program, '/');
    if (slash) *slash = 0;
    if (slash && (is_found(program, "", name, path) || is_found(program, "/../share/seamvox", name, path))) return true;
    return is_found("", SVX_DATA_FOLDER, name, path);
}

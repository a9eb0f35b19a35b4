#include "base/internal/failure.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MOST_SHOWN_BYTES = 40 };

/* A message may quote a user's bytes, which must not reach a terminal as line breaks or commands. */
static void keep_to_one_line(char *message) {
    for (; *message; message++)
        if ((unsigned char)*message < ' ' || *message == 0x7f) *message = '?';
}

svx_status fail(svx_error *error, svx_status code, const char *format, ...) {
    if (!error) return code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    keep_to_one_line(error->message);
    return error->code = code;
}

void failure_prefix(svx_error *error, const char *format, ...) {
    if (!error) return;
    char prefix[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(prefix, sizeof prefix, format, arguments);
    va_end(arguments);
    const svx_error reason = *error;
    fail(error, reason.code, "%s", prefix);
    failure_append(error, (svx_text){reason.message, (int)strlen(reason.message)});
}

void failure_append(svx_error *error, svx_text text) {
    if (!error) return;
    const size_t n = strlen(error->message);
    snprintf(error->message + n, sizeof error->message - n, "%.*s", text.n_bytes, text.bytes);
    keep_to_one_line(error->message + n);
}

int failure_shown(svx_text text) {
    if (text.n_bytes <= MOST_SHOWN_BYTES) return text.n_bytes;
    int n = MOST_SHOWN_BYTES;
    while (n && (text.bytes[n] & 0xc0) == 0x80) n--;
    return n;
}

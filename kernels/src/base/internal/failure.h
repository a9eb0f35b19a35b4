/* failure.h: fill in a caller's svx_error. */
#pragma once
#include "seamvox.h"

/* Returns `code`. The format is printf's, without floating point, for which some C libraries allocate. */
#if defined(__GNUC__) && !defined(_WIN32)
__attribute__((format(printf, 3, 4)))
#endif
svx_status fail(svx_error *error, svx_status code, const char *format, ...);

/* Put more in front of the message that is there, or after it. */
void failure_prefix(svx_error *error, const char *format, ...);
void failure_append(svx_error *error, svx_text text);

/* For "%.*s": how much of a user's text a message shows. It never ends inside a character. */
int failure_shown(svx_text text);

/* sizes.h: arithmetic on counts. */
#pragma once
#include <stddef.h>

#define COUNT(table) (sizeof(table) / sizeof *(table))

static inline size_t smaller(size_t a, size_t b) { return a < b ? a : b; }

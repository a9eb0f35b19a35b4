#pragma once
#include <stdint.h>

/* Row k gives the remainder of a byte with k zero bytes after it. */
extern const uint32_t crc32_table[4][256];

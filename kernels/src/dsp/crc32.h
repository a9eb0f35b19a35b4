/* crc32.h: the checksum of zlib and PNG, which voices and the English data carry. */
#pragma once
#include <stddef.h>
#include <stdint.h>

uint32_t crc32_of(const uint8_t *bytes, size_t n_bytes);

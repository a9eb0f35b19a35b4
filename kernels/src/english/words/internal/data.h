/* data.h: the parts of the data file, which docs/dictionary.md describes. Numbers in it are little-endian. */
#pragma once
#include "english/words/words.h"

enum {
    SECTION_BLOCKS,
    SECTION_ENTRIES,
    SECTION_KINDS,
    SECTION_LETTER_NETWORK,
    SECTION_LETTER_SOUNDS,
    SECTION_TAG_NETWORK,
    SECTION_CUES
};

static inline uint32_t read_u16(const uint8_t *bytes) { return bytes[0] | (uint32_t)bytes[1] << 8; }

static inline uint32_t read_u32(const uint8_t *bytes) { return read_u16(bytes) | read_u16(bytes + 2) << 16; }

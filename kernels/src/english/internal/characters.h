/* characters.h: UTF-8 as the few types of character that matter to English. A malformed byte is a sign. */
#pragma once
#include "english/words/words.h"

typedef enum {
    CHARACTER_END, /* of the text, or of the text so far within a character */
    CHARACTER_LETTER,
    CHARACTER_DIGIT,
    CHARACTER_UNSEEN, /* a combining accent, a soft hyphen or the like */
    CHARACTER_BLANK,
    CHARACTER_SIGN
} character_type;

enum { SIGN_OTHER = '*', SIGN_DASH = 0x80, SIGN_ELLIPSIS, UNSEEN_ACUTE };

typedef struct {
    uint8_t type;
    uint8_t n_bytes;
    uint8_t plain;  /* in ASCII, a letter in lower case; or one of the values above */
    uint8_t second; /* of a letter that stands for two, or 0 */
    bool is_capital, is_acute_e;
} character;

character words_wide_character(const uint8_t *text, size_t n_bytes);

static inline character character_at(const uint8_t *text, size_t at, size_t end) {
    if (at >= end) return (character){.type = CHARACTER_END};
    const uint8_t byte = text[at], lower = byte | 0x20;
    if (lower >= 'a' && lower <= 'z') {
        return (character){.type = CHARACTER_LETTER, .n_bytes = 1, .plain = lower, .is_capital = byte != lower};
    }
    if (byte >= 0x80) return words_wide_character(text + at, end - at);
    const bool is_blank = byte <= ' ' && byte != WORDS_LETTERS && byte != WORDS_PHONES;
    const uint8_t type = is_blank ? CHARACTER_BLANK : byte >= '0' && byte <= '9' ? CHARACTER_DIGIT : CHARACTER_SIGN;
    return (character){.type = type, .n_bytes = 1, .plain = byte};
}

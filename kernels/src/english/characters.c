#include "english/internal/characters.h"

enum { FIRST_ACCENTED = 0xc0, AFTER_ACCENTED = 0x180 };
static const char WITHOUT_ACCENT[] =
    "AAAAAAACEEEEIIIIDNOOOOO*OUUUUYTsaaaaaaaceeeeiiiidnooooo*ouuuuytyAaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGg"
    "GgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlLlLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";

static const struct {
    uint16_t first, last;
    uint8_t type, plain, second;
} RANGES[] = {
    {0x0085, 0x0085, CHARACTER_BLANK, '\n', 0},         {0x00a0, 0x00a0, CHARACTER_BLANK, ' ', 0},
    {0x00ad, 0x00ad, CHARACTER_UNSEEN, 0, 0},           {0x00c6, 0x00c6, CHARACTER_LETTER, 'A', 'e'},
    {0x00de, 0x00de, CHARACTER_LETTER, 'T', 'h'},       {0x00df, 0x00df, CHARACTER_LETTER, 's', 's'},
    {0x00e6, 0x00e6, CHARACTER_LETTER, 'a', 'e'},       {0x00fe, 0x00fe, CHARACTER_LETTER, 't', 'h'},
    {0x0152, 0x0152, CHARACTER_LETTER, 'O', 'e'},       {0x0153, 0x0153, CHARACTER_LETTER, 'o', 'e'},
    {0x02bb, 0x02bc, CHARACTER_SIGN, '\'', 0},          {0x0301, 0x0301, CHARACTER_UNSEEN, UNSEEN_ACUTE, 0},
    {0x0300, 0x036f, CHARACTER_UNSEEN, 0, 0},           {0x2000, 0x200a, CHARACTER_BLANK, ' ', 0},
    {0x200b, 0x200f, CHARACTER_UNSEEN, 0, 0},           {0x2010, 0x2013, CHARACTER_SIGN, '-', 0},
    {0x2014, 0x2015, CHARACTER_SIGN, SIGN_DASH, 0},     {0x2018, 0x2019, CHARACTER_SIGN, '\'', 0},
    {0x2026, 0x2026, CHARACTER_SIGN, SIGN_ELLIPSIS, 0}, {0x2028, 0x2028, CHARACTER_BLANK, '\n', 0},
    {0x2029, 0x2029, CHARACTER_BLANK, '\f', 0},         {0x202f, 0x202f, CHARACTER_BLANK, ' ', 0},
    {0x2060, 0x206f, CHARACTER_UNSEEN, 0, 0},           {0x3000, 0x3000, CHARACTER_BLANK, ' ', 0},
    {0xfb00, 0xfb00, CHARACTER_LETTER, 'f', 'f'},       {0xfb01, 0xfb01, CHARACTER_LETTER, 'f', 'i'},
    {0xfb02, 0xfb02, CHARACTER_LETTER, 'f', 'l'},       {0xfeff, 0xfeff, CHARACTER_UNSEEN, 0, 0},
};

static character classify(uint32_t code) {
    character found = {.type = CHARACTER_SIGN, .plain = SIGN_OTHER, .is_acute_e = code == 0xc9 || code == 0xe9};
    if (code >= FIRST_ACCENTED && code < AFTER_ACCENTED) found.plain = (uint8_t)WITHOUT_ACCENT[code - FIRST_ACCENTED];
    if (found.plain != SIGN_OTHER) found.type = CHARACTER_LETTER;
    for (size_t i = 0; i < sizeof RANGES / sizeof *RANGES; i++) {
        if (code < RANGES[i].first || code > RANGES[i].last) continue;
        found.type = RANGES[i].type;
        found.plain = RANGES[i].plain;
        found.second = RANGES[i].second;
        break;
    }
    if (found.type == CHARACTER_LETTER) {
        found.is_capital = found.plain < 'a';
        found.plain |= 0x20;
    }
    return found;
}

character words_wide_character(const uint8_t *text, size_t n_bytes) {
    const character malformed = {.type = CHARACTER_SIGN, .n_bytes = 1, .plain = SIGN_OTHER};
    if (text[0] < 0xc2 || text[0] > 0xf4) return malformed;
    const uint8_t length = text[0] < 0xe0 ? 2 : text[0] < 0xf0 ? 3 : 4;
    uint32_t code = text[0] & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if (i == n_bytes) return (character){.type = CHARACTER_END};
        if ((text[i] & 0xc0) != 0x80) return malformed;
        code = code << 6 | (text[i] & 0x3fu);
    }
    character found = classify(code);
    found.n_bytes = length;
    return found;
}

#include "library/spelling.h"

#include "base/internal/failure.h"
#include "base/internal/utf8.h"
#include "english/phones.h"
#include "phones/request.h"

enum { NO_STRESS_MARK = -1, IPA_PRIMARY = 0x2c8, IPA_SECONDARY = 0x2cc };

/* A symbol parted from its stress mark, in the form of the alphabets' tables. */
typedef struct {
    char written[SPELLING_BYTES];
    size_t n_bytes; /* may be more than fit, and then nothing matches */
    int stress;
} bare_symbol;

static char lower(char c) { return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c; }

static void add_byte(bare_symbol *bare, char byte) {
    if (!byte) bare->n_bytes = SPELLING_BYTES; /* it would pass for padding */
    if (bare->n_bytes < SPELLING_BYTES) bare->written[bare->n_bytes] = byte;
    bare->n_bytes++;
}

static bool is(const bare_symbol *bare, const char *text) { return !strncmp(bare->written, text, SPELLING_BYTES); }

/* Length, aspiration, ties and other detail that a unit set does not tell apart. */
static bool is_ipa_detail(int32_t character) {
    static const int32_t details[] = {':',   0x2d0,  0x2d1, 0x2b0, 0x2b2, 0x2b7, 0x2e0, 0x361,
                                      0x35c, 0x200d, 0x32f, 0x32a, 0x31a, 0x303, 0x325, 0x306};
    for (size_t i = 0; i < sizeof details / sizeof *details; i++)
        if (character == details[i]) return true;
    return false;
}

static int ipa_stress(int32_t character) {
    if (character == IPA_PRIMARY || character == '\'') return STRESS_PRIMARY;
    return character == IPA_SECONDARY ? STRESS_SECONDARY : NO_STRESS_MARK;
}

static void strip_ipa(svx_text symbol, bare_symbol *bare) {
    while (symbol.n_bytes && bare->n_bytes <= SPELLING_BYTES) {
        const char *start = symbol.bytes;
        const int32_t character = take_character(&symbol);
        if (is_ipa_detail(character)) continue;
        if (!bare->n_bytes && bare->stress == NO_STRESS_MARK && ipa_stress(character) != NO_STRESS_MARK)
            bare->stress = ipa_stress(character);
        else
            while (start < symbol.bytes) add_byte(bare, *start++);
    }
}

static void strip_arpabet(svx_text symbol, bare_symbol *bare) {
    _Static_assert(STRESS_NONE == 0 && STRESS_PRIMARY == 1 && STRESS_SECONDARY == 2, "ARPAbet's digits");
    const char last = symbol.bytes[symbol.n_bytes - 1];
    if (last >= '0' && last <= '2') {
        bare->stress = last - '0';
        symbol.n_bytes--;
    }
    for (int i = 0; i < symbol.n_bytes; i++) add_byte(bare, lower(symbol.bytes[i]));
    if (bare->stress == STRESS_NONE && is(bare, "ah")) bare->written[1] = 'x';
}

static void strip_sampa(svx_text symbol, bare_symbol *bare) {
    const char first = symbol.bytes[0];
    if (first == '"' || first == '\'' || first == '%') bare->stress = first == '%' ? STRESS_SECONDARY : STRESS_PRIMARY;
    const int end = symbol.n_bytes - (symbol.bytes[symbol.n_bytes - 1] == ':');
    for (int i = bare->stress != NO_STRESS_MARK; i < end; i++) add_byte(bare, symbol.bytes[i]);
}

static int unmarked_stress(phone_notation notation, const bare_symbol *bare, int vowel) {
    if (vowel == EN_AX || is(bare, "axr") || is(bare, "ix") || is(bare, "@`")) return STRESS_NONE;
    if (notation != NOTATION_IPA) return STRESS_UNKNOWN;
    const bool is_always_stressed = !memcmp(bare->written, "ɝ", 2) || !memcmp(bare->written, "ɜ", 2);
    return is_always_stressed ? STRESS_PRIMARY : STRESS_NONE;
}

static bool look_up(const phone_alphabet *alphabet, svx_text symbol, spelled_phones *found) {
    if (!symbol.n_bytes) return false;
    bare_symbol bare = {.stress = NO_STRESS_MARK};
    if (alphabet->notation == NOTATION_IPA) strip_ipa(symbol, &bare);
    if (alphabet->notation == NOTATION_ARPABET) strip_arpabet(symbol, &bare);
    if (alphabet->notation == NOTATION_SAMPA) strip_sampa(symbol, &bare);
    if (bare.n_bytes > SPELLING_BYTES) return false;

    const phone_spelling *entry = alphabet->spellings, *end = entry + alphabet->n_spellings;
    while (entry < end && memcmp(entry->written, bare.written, SPELLING_BYTES)) entry++;
    if (entry == end) return false;

    *found = (spelled_phones){.n = entry->phones[1] ? 2 : 1, .phone = {entry->phones[0], entry->phones[1]}};
    for (int i = 0; i < found->n; i++) {
        if (english_phones[found->phone[i]].kind != CLASS_VOWEL) continue;
        const bool is_marked = bare.stress != NO_STRESS_MARK;
        found->stress[i] =
            (uint8_t)(is_marked ? bare.stress : unmarked_stress(alphabet->notation, &bare, found->phone[i]));
        return true;
    }
    return bare.stress <= STRESS_NONE; /* only a vowel bears stress */
}

const phone_alphabet *spelling_alphabet(svx_text name, svx_error *error) {
    for (const phone_alphabet *alphabet = phone_alphabets; alphabet < phone_alphabets + N_ALPHABETS; alphabet++) {
        int n = 0;
        while (n < name.n_bytes && alphabet->name[n] && alphabet->name[n] == lower(name.bytes[n])) n++;
        if (n == name.n_bytes && !alphabet->name[n]) return alphabet;
    }
    fail(error, SVX_ERROR_REQUEST, "unknown alphabet '%.*s'; choose from ", failure_shown(name), name.bytes);
    for (int i = 0; i < N_ALPHABETS; i++) {
        if (i) failure_append(error, text_of(", ", 2));
        failure_append(error, text_of(phone_alphabets[i].name, strlen(phone_alphabets[i].name)));
    }
    return NULL;
}

svx_status spelling_to_english(const phone_alphabet *alphabet, svx_text symbol, spelled_phones *found,
                               svx_error *error) {
    if (look_up(alphabet, symbol, found)) return SVX_OK;
    const phone_alphabet *other = phone_alphabets, *end = other + N_ALPHABETS;
    while (other < end && !look_up(other, symbol, found)) other++;
    if (other < end)
        fail(error, SVX_ERROR_REQUEST, "it is a phone of the alphabet '%s'", other->name);
    else
        fail(error, SVX_ERROR_REQUEST, "put spaces between phones, stress on vowels");
    failure_prefix(error, "unknown phone '%.*s' in the alphabet '%s'; ", failure_shown(symbol), symbol.bytes,
                   alphabet->name);
    return SVX_ERROR_REQUEST;
}

svx_status spelling_in_word(svx_text symbol, spelled_phones *found, svx_error *error) {
    const bool is_arpabet = symbol.n_bytes && lower(symbol.bytes[0]) != symbol.bytes[0];
    const svx_status status = spelling_to_english(&phone_alphabets[is_arpabet], symbol, found, error);
    return status || found->phone[0] ? status : fail(error, SVX_ERROR_REQUEST, "a word cannot hold a silence");
}

svx_status spelling_to_own(const voice *v, svx_text symbol, spelled_phones *found, svx_error *error) {
    int phone = voice_find_phone(v, symbol), stress = NO_STRESS_MARK;
    if (phone < 0 && symbol.n_bytes) {
        svx_text bare = symbol;
        stress = ipa_stress(take_character(&bare));
        if (stress != NO_STRESS_MARK) phone = voice_find_phone(v, bare);
    }
    if (phone < 0) {
        fail(error, SVX_ERROR_REQUEST, "unknown phone '%.*s'; this voice has", failure_shown(symbol), symbol.bytes);
        for (size_t i = 0; i < v->n_phones; i++) {
            failure_append(error, text_of(" ", 1));
            failure_append(error, v->phone_names[i]);
        }
        return SVX_ERROR_REQUEST;
    }
    if (stress == NO_STRESS_MARK) stress = v->phone_class[phone] == CLASS_VOWEL ? STRESS_UNKNOWN : STRESS_NONE;
    *found = (spelled_phones){.n = 1, .phone = {(uint8_t)phone}, .stress = {(uint8_t)stress}};
    return SVX_OK;
}

svx_status spelling_to_voice(const svx_voice *v, const phone_alphabet *alphabet, svx_text symbol, spelled_phones *found,
                             svx_error *error) {
    if (!v->is_english) return spelling_to_own(&v->file.voice, symbol, found, error);
    const svx_status status = spelling_to_english(alphabet, symbol, found, error);
    for (int i = 0; !status && i < found->n; i++) found->phone[i] = v->from_english[found->phone[i]];
    return status;
}

/* Unicode's white space, and ASCII's separators. */
static bool is_space(int32_t c) {
    if (c < 0x80) return (c >= '\t' && c <= '\r') || (c >= 0x1c && c <= ' ');
    return c == 0x85 || c == 0xa0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200a) || c == 0x2028 || c == 0x2029 ||
           c == 0x202f || c == 0x205f || c == 0x3000;
}

svx_text spelling_take_symbol(svx_text *symbols) {
    svx_text symbol = {symbols->bytes, 0};
    while (symbols->n_bytes) {
        if (!is_space(take_character(symbols)))
            symbol.n_bytes = (int)(symbols->bytes - symbol.bytes);
        else if (symbol.n_bytes)
            break;
        else
            symbol.bytes = symbols->bytes;
    }
    return symbol;
}

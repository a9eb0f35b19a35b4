/* Words that are made of the dictionary's words: inflections and compounds. */
#include "english/words/internal/derived.h"

#include "english/words/internal/letters.h"

#define V(name) VOWEL_SOUND(EN_##name, STRESS_NONE)
#define C(name) CONSONANT_SOUND(EN_##name)

enum { MIN_STEM_LETTERS = 3, MIN_PART_LETTERS = 4, MAX_ENDINGS = 2 };
enum { FIXED_SOUNDS, SOUNDS_OF_S, SOUNDS_OF_ED, SOUNDS_OF_LY };
enum {
    ANY_STEM = 1,     /* it may follow a name, or a word of any length */
    STARTS_VOWEL = 2, /* before it a stem drops its e, or doubles its last letter */
    TURNS_Y = 4       /* before it a stem's y becomes i */
};

typedef struct {
    char letters[5];
    uint8_t rules, type;
    uint8_t sounds[4];
} word_ending;

static const word_ending ENDINGS[] = {
    {"'s", ANY_STEM, SOUNDS_OF_S, {0}},
    {"'d", ANY_STEM, FIXED_SOUNDS, {C(D)}},
    {"'ll", ANY_STEM, FIXED_SOUNDS, {V(AX), C(L)}},
    {"'ve", ANY_STEM, FIXED_SOUNDS, {V(AX), C(V)}},
    {"'re", ANY_STEM, FIXED_SOUNDS, {V(ER)}},
    {"ness", TURNS_Y, FIXED_SOUNDS, {C(N), V(AX), C(S)}},
    {"less", TURNS_Y, FIXED_SOUNDS, {C(L), V(AX), C(S)}},
    {"s", 0, SOUNDS_OF_S, {0}},
    {"es", TURNS_Y, SOUNDS_OF_S, {0}},
    {"ed", STARTS_VOWEL | TURNS_Y, SOUNDS_OF_ED, {0}},
    {"ing", STARTS_VOWEL, FIXED_SOUNDS, {V(IH), C(NG)}},
    {"er", STARTS_VOWEL | TURNS_Y, FIXED_SOUNDS, {V(ER)}},
    {"est", STARTS_VOWEL | TURNS_Y, FIXED_SOUNDS, {V(IH), C(S), C(T)}},
    {"able", STARTS_VOWEL | TURNS_Y, FIXED_SOUNDS, {V(AX), C(B), V(AX), C(L)}},
    {"ish", STARTS_VOWEL, FIXED_SOUNDS, {V(IH), C(SH)}},
    {"ly", 0, SOUNDS_OF_LY, {0}},
    {"ment", 0, FIXED_SOUNDS, {C(M), V(AX), C(N), C(T)}},
    {"ful", 0, FIXED_SOUNDS, {C(F), V(AX), C(L)}},
};

static uint8_t last_phone(const sound_string *string) { return string->n ? phone_of(string->at[string->n - 1]) : 0; }

static bool is_sibilant(uint8_t phone) {
    return phone == EN_S || phone == EN_Z || phone == EN_SH || phone == EN_ZH || phone == EN_CH || phone == EN_JH;
}

static bool is_voiceless(uint8_t phone) {
    return phone == EN_P || phone == EN_T || phone == EN_K || phone == EN_F || phone == EN_TH || phone == EN_S ||
           phone == EN_SH || phone == EN_CH;
}

void words_add_s(sound_string *string) {
    const uint8_t last = last_phone(string);
    if (is_sibilant(last)) add_sound(string, V(IH));
    add_sound(string, is_voiceless(last) && !is_sibilant(last) ? C(S) : C(Z));
}

static void add_ending(sound_string *string, const word_ending *ending) {
    const uint8_t last = last_phone(string);
    if (ending->type == SOUNDS_OF_S) {
        words_add_s(string);
    } else if (ending->type == SOUNDS_OF_ED) {
        if (last == EN_T || last == EN_D) add_sound(string, V(IH));
        add_sound(string, is_voiceless(last) && last != EN_T ? C(T) : C(D));
    } else if (ending->type == SOUNDS_OF_LY) {
        if (last != EN_L) add_sound(string, C(L));
        add_sound(string, V(IY));
    } else {
        add_sounds(string, ending->sounds, sizeof ending->sounds);
    }
}

static bool is_common(const dictionary_entry *entry) {
    return entry->kind != WORDS_KIND_NAME && entry->kind != WORDS_KIND_RARE;
}

typedef enum { ANY_WORD, NO_NAME, COMMON_WORD } stem_need;

static bool say_word(const words_data *data, const uint8_t *letters, size_t n, stem_need need, int n_endings,
                     sound_string *string);

/* Tries each way in which the stem could have been spelled before it took the ending. */
static bool say_stem(const words_data *data, const uint8_t *letters, size_t n, const word_ending *ending,
                     stem_need need, int n_endings, sound_string *string) {
    if (ending->rules & ANY_STEM) return say_word(data, letters, n, need, n_endings, string);
    if (n < MIN_STEM_LETTERS) return false;
    const uint8_t last = letters[n - 1];
    if (ending->type == SOUNDS_OF_S) {
        const bool is_es = ending->rules & TURNS_Y;
        if (is_es ? !strchr("sxzhoi", last) : last == 's') return false;
    } else if (need == ANY_WORD) {
        need = NO_NAME;
    }
    uint8_t stem[WORDS_MAX_LETTERS];
    memcpy(stem, letters, n);
    if (ending->rules & TURNS_Y && last == 'i') {
        stem[n - 1] = 'y';
        if (say_word(data, stem, n, need, n_endings, string)) return true;
        stem[n - 1] = last;
    }
    if (!(ending->rules & STARTS_VOWEL)) return say_word(data, letters, n, need, n_endings, string);

    /* "Hoping" is from "hope", since "hop" would have doubled its p; but "singing" is from "sing". */
    const bool prefers_e = is_vowel_letter(letters[n - 2]) && !is_vowel_letter(letters[n - 3]);
    stem[n] = 'e';
    return (prefers_e && say_word(data, stem, n + 1, need, 0, string)) || say_word(data, letters, n, need, 0, string) ||
           (!prefers_e && say_word(data, stem, n + 1, need, 0, string)) ||
           (last == letters[n - 2] && say_word(data, letters, n - 1, need, 0, string));
}

static bool say_word(const words_data *data, const uint8_t *letters, size_t n, stem_need need, int n_endings,
                     sound_string *string) {
    dictionary_entry entry;
    if (words_look_up(data, letters, n, &entry) &&
        (need == ANY_WORD || (need == NO_NAME ? entry.kind != WORDS_KIND_NAME : is_common(&entry)))) {
        add_entry(string, &entry);
        return true;
    }
    for (size_t i = 0; n_endings && i < sizeof ENDINGS / sizeof *ENDINGS; i++) {
        if (!ends_with(letters, n, ENDINGS[i].letters)) continue;
        if (!say_stem(data, letters, n - strlen(ENDINGS[i].letters), &ENDINGS[i], need, n_endings - 1, string))
            continue;
        add_ending(string, &ENDINGS[i]);
        return true;
    }
    return false;
}

bool words_say_inflected(const words_data *data, const uint8_t *letters, size_t n, sound_string *string) {
    return n <= WORDS_MAX_LETTERS && say_word(data, letters, n, ANY_WORD, MAX_ENDINGS, string);
}

bool words_say_compound(const words_data *data, const uint8_t *letters, size_t n, sound_string *string) {
    const size_t first = string->n;
    for (size_t cut = 2; cut + MIN_PART_LETTERS <= n; cut++) {
        dictionary_entry head;
        const bool is_prefix = words_look_up_form(data, letters, cut, FORM_PREFIX, &head);
        if (!is_prefix && !(cut >= MIN_PART_LETTERS && words_look_up(data, letters, cut, &head) && is_common(&head))) {
            continue;
        }
        add_entry(string, &head);
        const size_t second = string->n;
        if (say_word(data, letters + cut, n - cut, is_prefix && cut >= MIN_PART_LETTERS ? NO_NAME : COMMON_WORD,
                     MAX_ENDINGS, string)) {
            if (!is_prefix && has_primary_stress(string, first)) lower_stress(string, second);
            return true;
        }
        string->n = first;
    }
    return false;
}

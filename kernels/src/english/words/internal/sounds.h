/* sounds.h: phones with their stress, a byte each as words.h describes, and a bounded string of them. */
#pragma once
#include <string.h>

#include "english/phones.h"
#include "english/words/words.h"

_Static_assert((int)WORDS_N_PHONES == N_ENGLISH_PHONES && (int)WORDS_N_VOWELS == EN_UW, "the phones of English");

enum { N_STRESSES = 4, FIRST_CONSONANT_SOUND = WORDS_FIRST_SOUND + N_STRESSES * WORDS_N_VOWELS };

#define VOWEL_SOUND(phone, stress) ((uint8_t)(WORDS_FIRST_SOUND + N_STRESSES * ((phone)-1) + (stress)))
#define CONSONANT_SOUND(phone) ((uint8_t)(FIRST_CONSONANT_SOUND + (phone)-EN_B))

typedef struct {
    uint8_t at[WORDS_MAX_PHONES];
    size_t n;
    bool overflowed;
} sound_string;

static inline bool is_sound(uint8_t byte) {
    return byte >= WORDS_FIRST_SOUND && byte < WORDS_FIRST_SOUND + WORDS_N_SOUNDS;
}

/* For any phone but silence. */
static inline uint8_t sound_of(uint8_t phone, uint8_t stress) {
    return phone <= WORDS_N_VOWELS ? VOWEL_SOUND(phone, stress) : CONSONANT_SOUND(phone);
}

static inline bool is_vowel_sound(uint8_t sound) { return sound < FIRST_CONSONANT_SOUND; }

static inline uint8_t phone_of(uint8_t sound) {
    return (uint8_t)(is_vowel_sound(sound) ? 1 + (sound - WORDS_FIRST_SOUND) / N_STRESSES
                                           : EN_B + sound - FIRST_CONSONANT_SOUND);
}

static inline uint8_t stress_of(uint8_t sound) {
    return (uint8_t)(is_vowel_sound(sound) ? (sound - WORDS_FIRST_SOUND) % N_STRESSES : STRESS_NONE);
}

/* Every sound enters a string here, so a string holds only valid ones, whatever the text and the data were. */
static inline void add_sounds(sound_string *string, const uint8_t *sounds, size_t n) {
    for (size_t i = 0; i < n; i++) {
        if (!is_sound(sounds[i])) continue;
        if (string->n < WORDS_MAX_PHONES)
            string->at[string->n++] = sounds[i];
        else
            string->overflowed = true;
    }
}

static inline void add_sound(sound_string *string, uint8_t sound) { add_sounds(string, &sound, 1); }

/* Makes each primary stress from `first` on a secondary one. */
static inline void lower_stress(sound_string *string, size_t first) {
    for (size_t i = first; i < string->n; i++) {
        if (stress_of(string->at[i]) != STRESS_PRIMARY) continue;
        string->at[i] = VOWEL_SOUND(phone_of(string->at[i]), STRESS_SECONDARY);
    }
}

static inline bool has_primary_stress(const sound_string *string, size_t first) {
    for (size_t i = first; i < string->n; i++) {
        if (stress_of(string->at[i]) == STRESS_PRIMARY) return true;
    }
    return false;
}

/* How well a sound could bear the main stress: 0 for a consonant, and most for a vowel with secondary stress. */
static inline int fitness_for_stress(uint8_t sound) {
    if (!is_vowel_sound(sound)) return 0;
    return stress_of(sound) == STRESS_SECONDARY ? 3 : phone_of(sound) == EN_AX ? 1 : 2;
}

static inline uint8_t with_primary_stress(uint8_t vowel) {
    return VOWEL_SOUND(phone_of(vowel) == EN_AX ? EN_AH : phone_of(vowel), STRESS_PRIMARY);
}

/* A network chooses each letter's sounds from the letters around it and the choices already made. It starts at the
 * end of the word, because endings decide where English puts its stress. */
#include "english/words/internal/letter_to_sound.h"
#include "english/words/internal/data.h"
#include "english/words/internal/letters.h"
#include "english/words/internal/network.h"

enum { N_BEFORE = 5, N_AFTER = 5, N_CHOICES_SEEN = 4, N_SYMBOLS = 28, SOUNDS_A_CHOICE = 2, MAX_COUNT = 5 };
enum {
    FIRST_STRESS_ROW = (N_BEFORE + 1 + N_AFTER) * N_SYMBOLS,
    FIRST_LENGTH_ROW = FIRST_STRESS_ROW + 2 * (MAX_COUNT + 1),
    FIRST_CHOICE_ROW = FIRST_LENGTH_ROW + MAX_COUNT + 1
};
_Static_assert(N_BEFORE + 1 + N_AFTER + 2 + N_CHOICES_SEEN == WORDS_LETTER_ROWS, "one row for each input");

static size_t symbol_of(uint8_t letter) { return letter >= 'a' && letter <= 'z' ? letter - 'a' + 2u : 1; }

static size_t capped(size_t count) { return count < MAX_COUNT ? count : MAX_COUNT; }

void words_letter_rows(const uint8_t *letters, size_t n, size_t at, const uint8_t *choices, size_t n_vowels_after,
                       bool is_stressed_after, uint16_t *rows) {
    for (size_t k = 0; k <= N_BEFORE + N_AFTER; k++) {
        const bool is_inside = at + k >= N_BEFORE && at + k - N_BEFORE < n;
        *rows++ = (uint16_t)(k * N_SYMBOLS + (is_inside ? symbol_of(letters[at + k - N_BEFORE]) : 0));
    }
    size_t n_syllables_before = 0;
    for (size_t i = 0; i < at; i++)
        n_syllables_before += is_vowel_letter(letters[i]) && !is_vowel_letter(letters[i + 1]);
    *rows++ = (uint16_t)(FIRST_STRESS_ROW + 2 * capped(n_vowels_after) + is_stressed_after);
    *rows++ = (uint16_t)(FIRST_LENGTH_ROW + capped(n_syllables_before));
    for (size_t k = 0; k < N_CHOICES_SEEN; k++) {
        const size_t choice = at + 1 + k < n ? choices[at + 1 + k] : 0;
        *rows++ = (uint16_t)(FIRST_CHOICE_ROW + choice * N_CHOICES_SEEN + k);
    }
}

static bool is_stressed(const uint8_t *sounds) {
    return (is_sound(sounds[0]) && stress_of(sounds[0]) == STRESS_PRIMARY) ||
           (is_sound(sounds[1]) && stress_of(sounds[1]) == STRESS_PRIMARY);
}

/* Gives a word with no main stress one, on the first of its fittest vowels. */
static void ensure_stress(sound_string *string, size_t first) {
    if (first == string->n || has_primary_stress(string, first)) return;
    size_t best = first;
    for (size_t i = first; i < string->n; i++) {
        if (fitness_for_stress(string->at[i]) > fitness_for_stress(string->at[best])) best = i;
    }
    if (is_vowel_sound(string->at[best])) string->at[best] = with_primary_stress(string->at[best]);
}

static const uint8_t *sounds_of(const words_data *data, size_t choice) {
    return data->section[SECTION_LETTER_SOUNDS] + SOUNDS_A_CHOICE * choice;
}

static void choose_next(const words_data *data, word_guess *guess) {
    const size_t n_choices = data->n_bytes[SECTION_LETTER_SOUNDS] / SOUNDS_A_CHOICE, at = --guess->n_left;
    size_t n_vowels = 0;
    bool has_stress = false;
    for (size_t i = at + 1; i < guess->n_letters; i++) {
        const uint8_t *chosen = sounds_of(data, guess->choices[i]);
        has_stress |= is_stressed(chosen);
        for (size_t k = 0; k < SOUNDS_A_CHOICE; k++) n_vowels += is_sound(chosen[k]) && is_vowel_sound(chosen[k]);
    }
    uint16_t rows[WORDS_LETTER_ROWS];
    int16_t scores[NETWORK_MAX_WIDTH];
    words_letter_rows(guess->letters, guess->n_letters, at, guess->choices, n_vowels, has_stress, rows);
    const size_t n_scores = words_run_network(data, SECTION_LETTER_NETWORK, rows, WORDS_LETTER_ROWS, scores);
    if (!n_choices || n_scores != n_choices) {
        guess->has_failed = true;
        guess->n_left = 0;
        return;
    }
    size_t best = 0;
    for (size_t choice = 1; choice < n_choices; choice++) {
        if (scores[choice] > scores[best] && !(has_stress && is_stressed(sounds_of(data, choice)))) best = choice;
    }
    guess->choices[at] = (uint8_t)best;
}

void words_continue_guess(const words_data *data, words_guesses *guesses) {
    word_guess *guess = &guesses->list[guesses->n_made];
    choose_next(data, guess);
    guesses->n_made += !guess->n_left;
}

static const word_guess *find_guess(const words_guesses *guesses, const uint8_t *letters, size_t n) {
    for (size_t i = 0; guesses && i < guesses->n_asked; i++) {
        if (guesses->list[i].n_letters == n && !memcmp(guesses->list[i].letters, letters, n)) return &guesses->list[i];
    }
    return NULL;
}

void words_guess(const words_data *data, const uint8_t *letters, size_t n, sound_string *string) {
    if (!n) return;
    words_guesses *guesses = data->guesses;
    const word_guess *known = find_guess(guesses, letters, n);
    word_guess guess = known ? *known : (word_guess){.n_letters = (uint8_t)n, .n_left = (uint8_t)n};
    memcpy(guess.letters, letters, n);
    if (!known && guesses && guesses->may_put_off && guesses->n_asked < MAX_GUESSES)
        guesses->list[guesses->n_asked++] = guess;
    if (guesses && words_owe_guesses(guesses)) {
        /* Any sound will do, since this reading only finds the words that need a guess. */
        add_sound(string, VOWEL_SOUND(EN_AH, STRESS_PRIMARY));
        return;
    }
    while (guess.n_left) choose_next(data, &guess);
    if (guess.has_failed) return;
    const size_t first = string->n;
    for (size_t at = 0; at < n; at++) add_sounds(string, sounds_of(data, guess.choices[at]), SOUNDS_A_CHOICE);
    ensure_stress(string, first);
}

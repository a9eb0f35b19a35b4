/* One word of a passage: whole from the dictionary, part by part, or as its given phones. */
#include "english/internal/characters.h"
#include "english/words/internal/passage.h"
#include "english/words/internal/spelling.h"

enum { MAX_COMPARED = 48 }; /* sounds by which given pronunciations are told apart */

/* A capital starts a new part in "openFile" and "XMLFile", but not in "McCoy" or "GPUs". */
static bool starts_part(const uint8_t *text, size_t at, size_t end, const letter_run *run, character next) {
    if (!next.is_capital || !run->n || run->letters[run->n - 1] == '\'') return false;
    if (run->n_capitals < run->n) return !(run->n == 2 && !memcmp(run->letters, "mc", 2)) && run->n_capitals <= 1;
    const character second = character_at(text, at + next.n_bytes, end);
    const character third = character_at(text, at + next.n_bytes + second.n_bytes, end);
    return run->n > 1 && second.type == CHARACTER_LETTER && !second.is_capital && third.type == CHARACTER_LETTER;
}

/* Reads the letters that start at `at`, and returns where they end. */
static size_t read_run(const uint8_t *text, size_t at, size_t end, bool is_named, letter_run *run) {
    *run = (letter_run){0};
    for (character next; run->n < MAX_RUN_LETTERS && (next = character_at(text, at, end)).n_bytes; at += next.n_bytes) {
        run->has_acute_e |= next.is_acute_e || next.plain == UNSEEN_ACUTE;
        if (next.type == CHARACTER_UNSEEN) continue;
        if (next.type != CHARACTER_LETTER && next.plain != '\'') break;
        if (!is_named && starts_part(text, at, end, run, next)) break;
        run->letters[run->n++] = next.plain;
        if (next.second) run->letters[run->n++] = next.second;
        run->n_capitals += next.is_capital;
    }
    return at;
}

static size_t say_parts(const words_data *data, const uint8_t *text, const passage_word *word, sound_string *string) {
    bool is_named = word->is_named && word->n_letters == 1;
    size_t at = word->start;
    for (character next; (next = character_at(text, at, word->spelling_end)).n_bytes;) {
        const size_t first = string->n;
        size_t end = at + next.n_bytes;
        dictionary_entry digit;
        if (next.type == CHARACTER_LETTER) {
            letter_run run;
            end = read_run(text, at, word->spelling_end, is_named, &run);
            const bool is_lone = run.n == 1 && (run.n_capitals || at == word->start || end == word->spelling_end);
            if (is_named || is_lone)
                words_name_letters(data, &run, string);
            else
                words_say_run(data, &run, string);
        } else if (next.type == CHARACTER_DIGIT) {
            if (words_look_up(data, &next.plain, 1, &digit)) add_entry(string, &digit);
        } else {
            is_named = next.plain == WORDS_LETTERS;
        }
        if (string->overflowed && first) {
            string->n = first;
            return at;
        }
        at = end;
    }
    return word->end;
}

static size_t say_spelling(const words_data *data, const passage *found, const passage_word *word,
                           sound_string *string) {
    if (!word->is_found) return say_parts(data, found->text, word, string);
    add_entry(string, &word->entry);
    return word->end;
}

static unsigned change_cost(uint8_t a, uint8_t b) {
    if (is_vowel_sound(a) != is_vowel_sound(b)) return 6;
    const unsigned stress_cost = (stress_of(a) == STRESS_PRIMARY) != (stress_of(b) == STRESS_PRIMARY) ? 2 : 0;
    return stress_cost + (phone_of(a) == phone_of(b) ? 0 : 3);
}

static unsigned edit_distance(const uint8_t *a, size_t n_a, const uint8_t *b, size_t n_b) {
    enum { GAP_COST = 4 };
    uint16_t row[MAX_COMPARED + 1];
    if (n_a > MAX_COMPARED) n_a = MAX_COMPARED;
    if (n_b > MAX_COMPARED) n_b = MAX_COMPARED;
    for (size_t k = 0; k <= n_b; k++) row[k] = (uint16_t)(GAP_COST * k);
    for (size_t i = 0; i < n_a; i++) {
        unsigned diagonal = row[0];
        row[0] += GAP_COST;
        for (size_t k = 0; k < n_b; k++) {
            const unsigned changed = diagonal + change_cost(a[i], b[k]);
            const unsigned skipped = GAP_COST + (unsigned)(row[k] < row[k + 1] ? row[k] : row[k + 1]);
            diagonal = row[k + 1];
            row[k + 1] = (uint16_t)(changed < skipped ? changed : skipped);
        }
    }
    return row[n_b];
}

static size_t count_vowels(const uint8_t *sounds, size_t n) {
    size_t n_vowels = 0;
    for (size_t i = 0; i < n; i++) n_vowels += is_vowel_sound(sounds[i]);
    return n_vowels;
}

static bool has_stress(const uint8_t *sounds, size_t n) {
    for (size_t i = 0; i < n; i++)
        if (stress_of(sounds[i]) == STRESS_PRIMARY || stress_of(sounds[i]) == STRESS_SECONDARY) return true;
    return false;
}

/* Sounds that were given with no stress take it on the syllable that usually has it, or else on the first full vowel.
 * A word that usually has none, such as "the", is left as it is. */
static void add_usual_stress(uint8_t *sounds, size_t n, const sound_string *usual) {
    size_t usual_at = 0;
    while (usual_at < usual->n && stress_of(usual->at[usual_at]) != STRESS_PRIMARY) usual_at++;
    if (usual_at == usual->n) return;
    const bool is_alike = count_vowels(sounds, n) == count_vowels(usual->at, usual->n);
    const size_t n_before = is_alike ? count_vowels(usual->at, usual_at) : 0;
    uint8_t *bearer = NULL;
    for (size_t i = 0, n_vowels = 0; i < n; i++) {
        if (!is_vowel_sound(sounds[i])) continue;
        if (phone_of(sounds[i]) != EN_AX && (!bearer || n_vowels == n_before)) bearer = &sounds[i];
        n_vowels++;
    }
    if (bearer) *bearer = sound_of(phone_of(*bearer), STRESS_PRIMARY);
}

static void say_given(const words_data *data, const passage *found, const passage_word *word, sound_string *string) {
    const uint8_t *text = found->text, *best = NULL;
    const size_t first = word->spelling_end + 1u;
    sound_string usual = {.n = 0};
    if (memchr(text + first, WORDS_PHONES, word->end - first)) say_spelling(data, found, word, &usual);
    size_t n_best = 0;
    unsigned least = 0;
    for (size_t at = first, n; at < word->end; at += n + 1) {
        for (n = 0; at + n < word->end && is_sound(text[at + n]);) n++;
        const unsigned distance = edit_distance(text + at, n, usual.at, usual.n);
        if (best && distance >= least) continue;
        best = text + at;
        n_best = n;
        least = distance;
    }
    const size_t start = string->n;
    add_sounds(string, best, n_best);
    if (has_stress(string->at + start, string->n - start)) return;
    if (!usual.n) say_spelling(data, found, word, &usual);
    add_usual_stress(string->at + start, string->n - start, &usual);
}

size_t words_say(const words_data *data, const passage *found, size_t index, sound_string *string) {
    const passage_word *word = &found->words[index];
    if (word->spelling_end == word->end) return say_spelling(data, found, word, string);
    say_given(data, found, word, string);
    return word->end;
}

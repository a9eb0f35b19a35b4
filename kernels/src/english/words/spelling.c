#include "english/words/internal/spelling.h"

#include "english/words/internal/derived.h"
#include "english/words/internal/letter_to_sound.h"
#include "english/words/internal/letters.h"

enum { MAX_INITIALS = 3, MIN_DRAWN_OUT = 3 };

void words_name_letters(const words_data *data, const letter_run *run, sound_string *string) {
    const size_t first = string->n, n = run->n - 2 * ends_with(run->letters, run->n, "'s");
    for (size_t i = 0; i < n; i++) {
        dictionary_entry name;
        if (!words_look_up_form(data, run->letters + i, 1, FORM_LETTER, &name)) continue;
        lower_stress(string, first);
        add_entry(string, &name);
    }
    if (n < run->n) words_add_s(string);
}

/* Copies the letters, with any that comes MIN_DRAWN_OUT times or more cut to `n_kept`. Returns how many are left. */
static size_t shorten_repeats(const letter_run *run, size_t n_kept, uint8_t *letters) {
    size_t n = 0;
    for (size_t at = 0, end = 0; at < run->n; at = end) {
        while (end < run->n && run->letters[end] == run->letters[at]) end++;
        const size_t n_copies = end - at >= MIN_DRAWN_OUT ? n_kept : end - at;
        memset(letters + n, run->letters[at], n_copies);
        n += n_copies;
    }
    return n;
}

/* "Shhhh" and "sooo". Of the two shorter spellings, one that is an ordinary word wins over a name. */
static bool say_drawn_out(const words_data *data, const letter_run *run, sound_string *string) {
    uint8_t letters[sizeof run->letters];
    dictionary_entry doubled, single;
    const size_t n_doubled = shorten_repeats(run, 2, letters);
    if (n_doubled == run->n || (run->n_capitals == run->n && run->n <= MAX_INITIALS + 1)) return false;
    const bool has_doubled = words_look_up(data, letters, n_doubled, &doubled);
    const size_t n_single = shorten_repeats(run, 1, letters);
    const bool has_single = n_single > 1 && words_look_up(data, letters, n_single, &single);
    const bool is_doubled_rare = !has_doubled || doubled.kind == WORDS_KIND_NAME || doubled.kind == WORDS_KIND_RARE;
    if (has_single && is_doubled_rare)
        add_entry(string, &single);
    else if (has_doubled)
        add_entry(string, &doubled);
    return has_single || has_doubled;
}

/* "Movin'" is "moving" with an n. An ordinary word, such as "robin", only stands before a closing quotation mark. */
static bool say_without_g(const words_data *data, const letter_run *run, size_t n, sound_string *string) {
    uint8_t letters[sizeof run->letters + 1];
    dictionary_entry own;
    const bool is_listed = words_look_up(data, run->letters, n, &own);
    if (is_listed && (n == run->n || (own.kind != WORDS_KIND_NAME && own.kind != WORDS_KIND_RARE))) return false;
    memcpy(letters, run->letters, n);
    letters[n] = 'g';
    if (n == run->n && (run->n_capitals || !words_look_up(data, letters, n + 1, &own))) return false;
    if (!words_say_inflected(data, letters, n + 1, string)) return false;
    if (string->n && phone_of(string->at[string->n - 1]) == EN_NG) string->at[string->n - 1] = CONSONANT_SOUND(EN_N);
    return true;
}

static bool is_initials(const letter_run *run) {
    if (run->n_capitals == run->n && run->n <= MAX_INITIALS) return true;
    for (size_t i = 0; i < run->n; i++) {
        if (is_vowel_letter(run->letters[i])) return false;
    }
    return true;
}

void words_say_run(const words_data *data, const letter_run *run, sound_string *string) {
    dictionary_entry entry;
    const size_t first = string->n;
    if (run->has_acute_e && words_look_up_form(data, run->letters, run->n, FORM_ACUTE, &entry)) {
        add_entry(string, &entry);
        return;
    }
    const bool has_apostrophe = ends_with(run->letters, run->n, "in'");
    if ((has_apostrophe || ends_with(run->letters, run->n, "in")) &&
        say_without_g(data, run, run->n - has_apostrophe, string))
        return;
    if (has_apostrophe) {
        letter_run bare = *run;
        bare.n--;
        words_say_run(data, &bare, string);
        return;
    }
    if (words_say_inflected(data, run->letters, run->n, string) || say_drawn_out(data, run, string)) return;

    /* "Zorb's" and "GPUs" are read without their ending. */
    letter_run stem = *run;
    if (ends_with(run->letters, run->n, "'s"))
        stem.n -= 2;
    else if (run->n > 2 && run->n_capitals == run->n - 1 && ends_with(run->letters, run->n, "s"))
        stem.n -= 1;
    if (!is_initials(&stem) && !words_say_compound(data, stem.letters, stem.n, string)) {
        words_guess(data, stem.letters, stem.n, string);
    }
    if (string->n == first) words_name_letters(data, &stem, string);
    if (stem.n < run->n) words_add_s(string);
}

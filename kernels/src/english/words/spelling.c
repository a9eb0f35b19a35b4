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

/* Whether a run of consonants is one of a set, with blanks around each. One consonant, or none, always is. */
static bool is_cluster(const uint8_t *letters, size_t n, const char *set) {
    char key[6] = " ";
    if (n < 2 || n > 3) return n < 2;
    memcpy(key + 1, letters, n);
    key[n + 1] = ' ';
    return strstr(set, key);
}

static bool has_english_start(const uint8_t *letters, size_t n) {
    if (n > 4 && (!memcmp(letters, "mc", 2) || !memcmp(letters, "sch", 3))) return true;
    size_t n_consonants = 0;
    while (n_consonants < n && !is_vowel_letter(letters[n_consonants])) n_consonants++;
    return is_cluster(
        letters, n_consonants,
        " bh bl br ch chl chr cl cr dh dr dw fl fr gh gl gn gr kh kl kn kr kw ph phl phr pl pn pr ps rh sc "
        "sch scr sh shr sk sl sm sn sp sph spl spr sq st str sv sw th thr tr ts tw vl wh wr zh ");
}

static bool has_english_end(const uint8_t *letters, size_t n) {
    n -= letters[n - 1] == 's';
    size_t n_consonants = 0;
    while (n_consonants < n && !is_vowel_letter(letters[n - 1 - n_consonants])) n_consonants++;
    return is_cluster(
        letters + n - n_consonants, n_consonants,
        " bb ch ck ct dd ff ft gg gh ght hh hm hn lb ld lf lk ll lm lp lt lv lz mb mm mp mph nc nch nd nf ng "
        "nk nn nt nth nx nz ph pp pt rb rc rch rd rf rg rgh rk rl rm rn rp rr rst rt rth rv sc sh sk sm sp st tch th "
        "tt tz "
        "wd wk wl wn wp xt zz ");
}

/* How many letters at the start of a name such as "dbus" or "pdfpause" are said by their names. People's names start in
 * too many ways, so a capital counts only before an ordinary word. */
static size_t count_leading_initials(const words_data *data, const letter_run *run) {
    if (has_english_start(run->letters, run->n)) return 0;
    size_t n_least = 0;
    for (size_t n = 1; n <= MAX_INITIALS && n + 2 < run->n && !is_vowel_letter(run->letters[n - 1]); n++) {
        const bool is_long = run->n - n > (run->n_capitals ? 4u : 2u);
        if (is_long && words_find(data, (const char *)run->letters + n, run->n - n) >= WORDS_COMMON) return n;
        if (!n_least && has_english_start(run->letters + n, run->n - n)) n_least = n;
    }
    return run->n_capitals ? 0 : n_least;
}

static bool is_initials(const letter_run *run) {
    const bool is_short = !run->n_capitals && run->n > 2 && run->n <= MAX_INITIALS + 1;
    if (is_short && !has_english_end(run->letters, run->n)) return true;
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

    const size_t n_initials = is_initials(run) ? 0 : count_leading_initials(data, run);
    if (n_initials) {
        letter_run part = *run;
        part.n = n_initials;
        words_name_letters(data, &part, string);
        part.n = run->n - n_initials;
        part.n_capitals = 0;
        memcpy(part.letters, run->letters + n_initials, part.n);
        words_say_run(data, &part, string);
        return;
    }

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

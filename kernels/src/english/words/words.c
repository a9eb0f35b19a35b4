#include "english/words/internal/derived.h"
#include "english/words/internal/passage.h"

/* The clause as it is put together. */
typedef struct {
    sound_string sounds;
    context_word described[WORDS_MAX_WORDS];
    uint8_t source[WORDS_MAX_WORDS]; /* each word's place in the passage, where some may make no sound */
} clause_draft;

static bool is_given(const passage_word *word) { return word->spelling_end < word->end; }

static bool take_form(const words_data *data, passage_word *word, uint8_t form) {
    return word->entry.has_forms && words_look_up_form(data, word->letters, word->n_letters, form, &word->entry);
}

static bool starts_with_vowel(const words_data *data, const passage *found, size_t index) {
    const passage_word *word = &found->words[index];
    if (word->is_found && !is_given(word)) return word->entry.n_sounds && is_vowel_sound(word->entry.sounds[0]);
    sound_string sounds = {.n = 0};
    words_say(data, found, index, &sounds);
    return sounds.n && is_vowel_sound(sounds.at[0]);
}

/* Puts in each word's entry the sounds that it has in this place. */
static void choose_forms(const words_data *data, passage *found) {
    for (size_t i = 0; i < found->n_spoken; i++) {
        if (found->words[i].entry.is_homograph) words_choose_reading(data, found, i);
    }
    for (size_t i = 0; i < found->n_spoken; i++) {
        passage_word *word = &found->words[i];
        dictionary_entry form;
        if (i + 1 == found->n_spoken) {
            take_form(data, word, FORM_AT_END);
        } else if (word->entry.has_forms &&
                   words_look_up_form(data, word->letters, word->n_letters, FORM_BEFORE_VOWEL, &form) &&
                   starts_with_vowel(data, found, i + 1)) {
            word->entry = form;
        }
    }
}

/* Says as many words as fit. The clause ends early, as a phrase, before one that does not. */
static void say_words(const words_data *data, const passage *found, clause_draft *draft, words_clause *clause) {
    sound_string *sounds = &draft->sounds;
    sounds->n = 0;
    sounds->overflowed = false;
    clause->n_words = 0;
    clause->n_bytes = (uint16_t)found->n_bytes;
    clause->ending = found->ending;
    clause->is_phrase = found->is_phrase;
    for (size_t i = 0; i < found->n_spoken; i++) {
        const passage_word *word = &found->words[i];
        const size_t first = sounds->n;
        size_t end = words_say(data, found, i, sounds);
        if (sounds->overflowed && first) {
            sounds->n = first;
            end = word->start;
        }
        if (sounds->n > first) {
            const size_t n = clause->n_words++;
            clause->words[n] = (words_span){(uint16_t)first, word->start, (uint16_t)end};
            draft->described[n] = (context_word){(uint32_t)(sounds->n - first), word->word_class, word->identity};
            draft->source[n] = (uint8_t)i;
        }
        if (end < word->end) {
            clause->n_bytes = (uint16_t)end;
            clause->ending = CONTEXT_ENDS_CONTINUATION;
            clause->is_phrase = true;
            return;
        }
        sounds->overflowed = false;
    }
}

/* Stresses the last of the fittest vowels if none is stressed, as in "it is" or a lone "to". Given phones stay. */
static void ensure_accent(const words_data *data, passage *found, clause_draft *draft, words_clause *clause) {
    if (has_primary_stress(&draft->sounds, 0)) return;
    size_t best = 0;
    passage_word *bearer = NULL;
    for (size_t w = 0; w < clause->n_words; w++) {
        passage_word *word = &found->words[draft->source[w]];
        const size_t first = clause->words[w].first_phone;
        for (size_t i = first; !is_given(word) && i < first + draft->described[w].n_phones; i++) {
            if (fitness_for_stress(draft->sounds.at[i]) < (bearer ? fitness_for_stress(draft->sounds.at[best]) : 1))
                continue;
            best = i;
            bearer = word;
        }
    }
    if (!bearer) return;
    if (take_form(data, bearer, FORM_STRESSED))
        say_words(data, found, draft, clause);
    else
        draft->sounds.at[best] = with_primary_stress(draft->sounds.at[best]);
}

static void write_phones(const clause_draft *draft, const uint8_t *voice_phones, words_clause *clause) {
    const size_t n = draft->sounds.n;
    uint8_t is_vowel[WORDS_MAX_PHONES], scratch[WORDS_MAX_PHONES];
    memset(clause->phones, 0, (n + 1) * sizeof *clause->phones);
    for (size_t i = 0; i < n; i++) {
        const uint8_t sound = draft->sounds.at[i];
        clause->phones[i].ms = -1;
        clause->phones[i].phone = voice_phones ? voice_phones[phone_of(sound)] : phone_of(sound);
        clause->phones[i].stress = stress_of(sound);
        is_vowel[i] = is_vowel_sound(sound);
    }
    clause->phones[n].ms = -1;
    clause->n_phones = (uint16_t)(n + 1);
    context_describe(draft->described, clause->n_words, clause->ending, is_vowel, clause->phones, n, scratch);
    if (clause->is_phrase) clause->phones[n].context[CONTEXT_ENDING] = CONTEXT_ENDS_PHRASE;
}

bool words_read(const words_data *data, const char *text, size_t n_bytes, bool is_final, const uint8_t *voice_phones,
                words_clause *clause) {
    passage found;
    clause_draft draft;
    if (!words_scan((const uint8_t *)text, n_bytes, is_final, &found)) return false;
    words_identify(data, &found);
    words_break_phrase(data, &found);
    choose_forms(data, &found);
    say_words(data, &found, &draft, clause);
    ensure_accent(data, &found, &draft, clause);
    clause->n_phones = 0;
    clause->mark = clause->is_phrase ? PAUSE_NONE : found.mark;
    if (clause->n_words) write_phones(&draft, voice_phones, clause);
    return true;
}

words_listing words_find(const words_data *data, const char *letters, size_t n) {
    dictionary_entry entry;
    sound_string sounds = {.n = 0};
    if (!words_look_up(data, (const uint8_t *)letters, n, &entry)) {
        return words_say_inflected(data, (const uint8_t *)letters, n, &sounds) ? WORDS_RARE : WORDS_UNLISTED;
    }
    if (entry.is_homograph || entry.has_forms) return WORDS_VARIABLE;
    return entry.kind == WORDS_KIND_NAME || entry.kind == WORDS_KIND_RARE ? WORDS_RARE : WORDS_COMMON;
}

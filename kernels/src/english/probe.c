#include "english/probe.h"

#include "english/text/internal/text.h"
#include "english/words/internal/dictionary.h"

size_t english_probe(const words_data *dictionary, const char *text, size_t n_bytes, size_t at, spoken_words *said) {
    token t = {.dictionary = dictionary, .first = text, .at = text, .end = text + n_bytes};
    said->n_bytes = 0;
    while (t.at <= text + at && t.at < t.end) {
        t.start = t.at;
        if (take(&t, " ")) continue;
        read_token(&t, &(alias_progress){0});
        t.before_last = t.last;
        t.last = t.facts;
        if (t.start == text + at) *said = t.said;
    }
    return (size_t)(t.at - text);
}

size_t english_reading(const words_data *dictionary, const char *letters, size_t n_letters, int number,
                       phone_request phones[WORDS_MAX_LETTERS]) {
    const uint8_t *word = (const uint8_t *)letters;
    dictionary_entry entry;
    if (n_letters > WORDS_MAX_LETTERS || !words_look_up(dictionary, word, n_letters, &entry) || !entry.is_homograph)
        return 0;
    if (number && !words_look_up_form(dictionary, word, n_letters, (uint8_t)('0' + number), &entry)) return 0;
    sound_string sounds = {.n = 0};
    add_entry(&sounds, &entry);
    for (size_t i = 0; i < sounds.n; i++)
        phones[i] = (phone_request){.phone = phone_of(sounds.at[i]), .stress = stress_of(sounds.at[i])};
    return sounds.n;
}

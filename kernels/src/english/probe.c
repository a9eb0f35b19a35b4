#include "english/probe.h"

#include "english/text/internal/text.h"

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

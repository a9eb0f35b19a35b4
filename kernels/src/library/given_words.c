/* Clauses for a voice that is not English, whose words all come with their phones. */
#include "english/function_words.h"
#include "library/internal/input_state.h"

/* Voices of every language are trained with the classes that English would give their words. */
static context_word classify(const char *word) {
    char letters[WORDS_MAX_LETTERS];
    size_t n = 0;
    for (; word && word[n] && n < sizeof letters; n++)
        letters[n] = is_capital(word[n]) ? (char)(word[n] | 0x20) : word[n];
    return english_classify(letters, n);
}

bool given_add_word(input *in, const svx_span *span, origin written) {
    words_clause *clause = &in->clause;
    if (!in->n_words) clause->n_phones = 0;
    if (in->n_words == WORDS_MAX_WORDS) return false;
    size_t n = clause->n_phones;
    for (svx_text rest = text_or_none(span->phones), symbol; (symbol = spelling_take_symbol(&rest)).n_bytes;) {
        spelled_phones found;
        if (n == WORDS_MAX_PHONES) return false;
        if (spelling_to_own(&in->voice->file.voice, symbol, &found, NULL)) continue;
        clause->phones[n++] =
            (phone_request){.ms = -1, .phone = found.phone[0], .stress = found.stress[0] % STRESS_UNKNOWN};
    }
    const uint32_t place = in->text.n_put++;
    in->described[in->n_words] = classify(span->alias ? span->alias : span->words);
    in->described[in->n_words].n_phones = (uint32_t)(n - clause->n_phones);
    in->words[in->n_words++] = (written_word){.written = written,
                                              .first_place = place,
                                              .end_place = place + 1,
                                              .first_phone = clause->n_phones,
                                              .starts_paragraph = in->text.n_line_ends >= 2,
                                              .is_new = true};
    in->text.n_line_ends = 0;
    clause->n_phones = (uint16_t)n;
    return true;
}

bool given_end_clause(input *in, uint8_t ending, bool is_phrase) {
    if (!in->n_words) return false;
    words_clause *clause = &in->clause;
    const size_t n = clause->n_phones++;
    uint8_t is_vowel[WORDS_MAX_PHONES], scratch[WORDS_MAX_PHONES];
    for (size_t i = 0; i < n; i++)
        is_vowel[i] = in->voice->file.voice.phone_class[clause->phones[i].phone] == CLASS_VOWEL;
    clause->phones[n] = (phone_request){.ms = -1};
    clause->n_words = 0;
    clause->ending = ending;
    clause->mark = ending == CONTEXT_ENDS_CONTINUATION && !is_phrase ? PAUSE_COMMA : PAUSE_NONE;
    clause->is_phrase = is_phrase;
    context_describe(in->described, in->n_words, ending, is_vowel, clause->phones, n, scratch);
    if (is_phrase) clause->phones[n].context[CONTEXT_ENDING] = CONTEXT_ENDS_PHRASE;
    return true;
}

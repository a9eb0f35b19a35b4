#include "english/function_words.h"
#include "english/internal/characters.h"
#include "english/words/internal/passage.h"
#include "english/words/internal/letters.h"

static void add_letter(passage_word *word, uint8_t letter) {
    if (word->n_letters < sizeof word->letters) word->letters[word->n_letters++] = letter;
}

static void spell(const uint8_t *text, passage_word *word) {
    word->n_letters = 0;
    word->is_capitalised = character_at(text, word->start, word->spelling_end).is_capital;
    word->has_lower_case = false;
    word->has_acute_e = false;
    word->is_named = false;
    character next;
    for (size_t at = word->start; (next = character_at(text, at, word->spelling_end)).n_bytes; at += next.n_bytes) {
        word->has_lower_case |= next.type == CHARACTER_LETTER && !next.is_capital;
        word->has_acute_e |= next.is_acute_e || next.plain == UNSEEN_ACUTE;
        word->is_named |= next.plain == WORDS_LETTERS;
        if (next.type == CHARACTER_UNSEEN || next.plain == WORDS_LETTERS) continue;
        add_letter(word, next.type != CHARACTER_SIGN || next.plain == '\'' ? next.plain : '-');
        if (next.second) add_letter(word, next.second);
    }
}

static uint16_t kind_by_spelling(const passage_word *word) {
    const uint8_t *letters = word->letters;
    const size_t n = word->n_letters;
    if (n && letters[0] >= '0' && letters[0] <= '9') return WORDS_KIND_NUMBER;
    if (word->is_named || (word->is_capitalised && !ends_with(letters, n, "'s"))) return WORDS_KIND_NAME;
    if (ends_with(letters, n, "ing")) return WORDS_KIND_RARE_ING;
    if (ends_with(letters, n, "ed")) return WORDS_KIND_RARE_ED;
    if (ends_with(letters, n, "ly")) return WORDS_KIND_RARE_LY;
    return ends_with(letters, n, "s") && !ends_with(letters, n, "ss") ? WORDS_KIND_RARE_S : WORDS_KIND_RARE;
}

/* A possessive behaves like "their", and a hyphenated word much like its last part. */
static uint16_t kind_of_unlisted(const words_data *data, const passage_word *word) {
    dictionary_entry like;
    size_t last = word->n_letters;
    while (last && word->letters[last - 1] != '-') last--;
    if (ends_with(word->letters, word->n_letters, "'s") && words_look_up(data, (const uint8_t *)"their", 5, &like)) {
        return like.kind;
    }
    const bool has_last = last && words_look_up(data, word->letters + last, word->n_letters - last, &like);
    return has_last && like.kind == WORDS_KIND_NUMBER ? like.kind : kind_by_spelling(word);
}

static bool is_spelled(const passage_word *word, const char *letters) {
    return word->n_letters == strlen(letters) && !memcmp(word->letters, letters, word->n_letters);
}

/* "Plan A is ready" and "from a to z", but not "Once Upon A Time" or "THIS IS A TEST". */
static bool is_letter_a(const passage *found, size_t index) {
    const passage_word *word = &found->words[index], *next = word + 1;
    if (index + 1 == found->n_words) return !found->is_phrase && (word->is_capitalised || !index);
    if (is_spelled(next, "is") || is_spelled(next, "and") || is_spelled(next, "or") || is_spelled(next, "to"))
        return true;
    if (is_spelled(next, "b") && next->is_capitalised == word->is_capitalised) return true;
    return word->is_capitalised && index && !(next->is_capitalised && next->n_letters > 1 && word[-1].is_capitalised);
}

void words_identify(const words_data *data, passage *found) {
    for (size_t i = 0; i < found->n_words; i++) spell(found->text, &found->words[i]);
    for (size_t i = 0; i < found->n_words; i++) {
        passage_word *word = &found->words[i];
        dictionary_entry *entry = &word->entry;
        word->is_named |= is_spelled(word, "a") && is_letter_a(found, i);
        *entry = (dictionary_entry){0};
        word->is_found =
            !word->is_named &&
            ((word->has_acute_e && words_look_up_form(data, word->letters, word->n_letters, FORM_ACUTE, entry)) ||
             words_look_up(data, word->letters, word->n_letters, entry));
        if (!word->is_found || entry->kind == WORDS_KIND_RARE) entry->kind = kind_of_unlisted(data, word);
        const context_word classed =
            english_classify((const char *)word->letters, word->is_named ? 0 : word->n_letters);
        word->word_class = classed.word_class;
        word->identity = classed.identity;
    }
}

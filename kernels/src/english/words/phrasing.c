/* Where to draw breath with no punctuation: before a word that surely starts a new phrase, and after one that can end
 * a phrase. A long stretch must break somewhere, and a shorter clause does only where speakers often would. */
#include "english/words/internal/passage.h"

enum { SHORT_CLAUSE_WORDS = 10 }; /* said in one breath */
enum { MIN_WORDS_BEFORE = 3, BEST_WORDS_BEFORE = 8, NEVER = -1000 };

/* For a break that is not needed. These were fitted to the pauses of three speakers; docs/prosody.md has the figures.
 */
enum { PLACE_WEIGHT = 3, AFTER_WEIGHT = 2, MOST_LETTERS = 30, LEAST_FREE_SCORE = 112 };

static const struct {
    char word[9];
    int8_t score;
} OPENERS[] = {
    {"but", 24},     {"because", 24}, {"although", 24}, {"unless", 24},  {"whereas", 24}, {"while", 20},
    {"which", 20},   {"until", 18},   {"though", 16},   {"whether", 16}, {"if", 20},      {"since", 16},
    {"so", 14},      {"that", 14},    {"before", 16},   {"after", 16},   {"without", 14}, {"during", 14},
    {"despite", 16}, {"except", 16},  {"instead", 14},  {"then", 10},    {"between", 10}, {"against", 10},
    {"across", 10},  {"within", 10},  {"behind", 10},   {"toward", 10},  {"towards", 10}, {"near", 8},
    {"than", 8},     {"to", 9},       {"of", 1},        {"up", -6},      {"out", -6},     {"off", -6},
    {"down", -4},
};

static const int8_t OPENING_BY_CLASS[CONTEXT_NO_WORD] = {
    [CONTEXT_QUESTION_WORD] = 18, [CONTEXT_ARTICLE] = 3,    [CONTEXT_DETERMINER] = 3,   [CONTEXT_POSSESSIVE] = 3,
    [CONTEXT_SUBJECT] = 5,        [CONTEXT_OBJECT] = -12,   [CONTEXT_PREPOSITION] = 11, [CONTEXT_PARTICLE] = 8,
    [CONTEXT_CONJUNCTION] = 13,   [CONTEXT_BE_OR_HAVE] = 9, [CONTEXT_MODAL] = 9,        [CONTEXT_NEGATIVE] = 5,
};

static const int8_t CLOSING_BY_CLASS[CONTEXT_NO_WORD] = {
    [CONTEXT_QUESTION_WORD] = -24, [CONTEXT_ARTICLE] = -40,    [CONTEXT_DETERMINER] = -16,  [CONTEXT_POSSESSIVE] = -30,
    [CONTEXT_SUBJECT] = -10,       [CONTEXT_OBJECT] = 0,       [CONTEXT_PREPOSITION] = -24, [CONTEXT_PARTICLE] = -6,
    [CONTEXT_CONJUNCTION] = -30,   [CONTEXT_BE_OR_HAVE] = -14, [CONTEXT_MODAL] = -20,       [CONTEXT_NEGATIVE] = -20,
};

static const int8_t CLOSING_BY_TAG[WORDS_TAG_OTHER + 1] = {
    [WORDS_TAG_NOUN] = 3,    [WORDS_TAG_PLURAL] = 4,      [WORDS_TAG_VERB] = -4,      [WORDS_TAG_VERB_S] = -5,
    [WORDS_TAG_PAST] = -4,   [WORDS_TAG_PARTICIPLE] = -3, [WORDS_TAG_ADJECTIVE] = -4, [WORDS_TAG_ADVERB] = -1,
    [WORDS_TAG_GERUND] = -3, [WORDS_TAG_NUMBER] = -5,     [WORDS_TAG_OTHER] = -10,
};

static int opening_score(const words_data *data, const passage_word *word) {
    for (size_t i = 0; i < sizeof OPENERS / sizeof *OPENERS; i++) {
        const size_t n = strlen(OPENERS[i].word);
        if (n == word->n_letters && !memcmp(OPENERS[i].word, word->letters, n)) return OPENERS[i].score;
    }
    if (word->word_class != CONTEXT_CONTENT_WORD) return OPENING_BY_CLASS[word->word_class];
    const uint8_t tag = words_usual_tag(data, word->entry.kind);
    const bool starts_predicate = tag == WORDS_TAG_PAST || tag == WORDS_TAG_VERB_S || tag == WORDS_TAG_PARTICIPLE;
    return starts_predicate || tag == WORDS_TAG_GERUND ? 4 : -4;
}

static int closing_score(const words_data *data, const passage_word *word) {
    if (word->word_class != CONTEXT_CONTENT_WORD) return CLOSING_BY_CLASS[word->word_class];
    const uint8_t tag = words_usual_tag(data, word->entry.kind);
    return tag <= WORDS_TAG_OTHER ? CLOSING_BY_TAG[tag] : 0;
}

/* "And" joins two clauses if a subject follows it, and only two words if they are alike, as in "salt and pepper". */
static int conjunction_score(const words_data *data, const passage *found, size_t index) {
    const passage_word *word = &found->words[index];
    if (word->word_class != CONTEXT_CONJUNCTION || index + 1 == found->n_words) return 0;
    if (word[1].word_class == CONTEXT_SUBJECT) return 8;
    if (word[1].word_class != CONTEXT_CONTENT_WORD) return 2;
    return words_usual_tag(data, word[-1].entry.kind) == words_usual_tag(data, word[1].entry.kind) ? -10 : 0;
}

static int place_score(const words_data *data, const passage *found, size_t index) {
    const passage_word *word = &found->words[index];
    return opening_score(data, word) + closing_score(data, word - 1) + conjunction_score(data, found, index);
}

static void end_before(passage *found, size_t index) {
    found->n_spoken = index;
    found->n_bytes = found->words[index - 1].end;
    found->ending = CONTEXT_ENDS_CONTINUATION;
    found->is_phrase = true;
}

static void break_long_stretch(const words_data *data, passage *found) {
    int best_score = NEVER, n_before = 1;
    /* The last word seen may be the sentence's last but one, so at least two words are left for the next phrase. */
    for (size_t i = 1; i + 1 < found->n_words; i++) {
        if (found->words[i].is_tied) continue;
        const int distance = n_before - BEST_WORDS_BEFORE;
        const int score = place_score(data, found, i) - distance * distance / 2;
        if ((n_before >= MIN_WORDS_BEFORE || i >= BEST_WORDS_BEFORE) && score >= best_score) {
            best_score = score;
            end_before(found, i);
        }
        n_before++;
    }
}

static int counted(int n_letters) { return n_letters < MOST_LETTERS ? n_letters : MOST_LETTERS; }

static void break_whole_clause(const words_data *data, passage *found) {
    int best_score = LEAST_FREE_SCORE, letters_before = 0, letters_after = 0;
    for (size_t i = 0; i < found->n_words; i++) letters_after += found->words[i].n_letters;
    for (size_t i = 1; i + 1 < found->n_words; i++) {
        letters_before += found->words[i - 1].n_letters;
        letters_after -= found->words[i - 1].n_letters;
        if (i < MIN_WORDS_BEFORE || found->words[i].is_tied) continue;
        const int score = PLACE_WEIGHT * place_score(data, found, i) + counted(letters_before) +
                          AFTER_WEIGHT * counted(letters_after);
        if (score < best_score) continue;
        best_score = score;
        end_before(found, i);
    }
}

void words_break_phrase(const words_data *data, passage *found) {
    if (found->is_phrase)
        break_long_stretch(data, found);
    else if (found->n_words > SHORT_CLAUSE_WORDS &&
             found->ending != CONTEXT_ENDS_QUESTION) /* a question has one tune */
        break_whole_clause(data, found);
}

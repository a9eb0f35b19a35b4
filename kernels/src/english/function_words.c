/* The function words of English. Voices are trained on their classes and identities, so neither may change. */
#include <stdlib.h>
#include <string.h>

#include "english/function_words.h"

typedef struct {
    char letters[9]; /* padded with zeros */
    uint8_t word_class, identity;
} function_word;

/* Sorted, for bsearch. */
static const function_word FUNCTION_WORDS[] = {
    {"a", CONTEXT_ARTICLE, 3},           {"about", CONTEXT_PARTICLE, 1},
    {"after", CONTEXT_PARTICLE, 1},      {"all", CONTEXT_DETERMINER, 1},
    {"am", CONTEXT_BE_OR_HAVE, 1},       {"an", CONTEXT_ARTICLE, 1},
    {"and", CONTEXT_CONJUNCTION, 6},     {"any", CONTEXT_DETERMINER, 1},
    {"are", CONTEXT_BE_OR_HAVE, 1},      {"around", CONTEXT_PARTICLE, 1},
    {"as", CONTEXT_PREPOSITION, 1},      {"at", CONTEXT_PREPOSITION, 1},
    {"be", CONTEXT_BE_OR_HAVE, 1},       {"because", CONTEXT_CONJUNCTION, 1},
    {"been", CONTEXT_BE_OR_HAVE, 1},     {"before", CONTEXT_PARTICLE, 1},
    {"both", CONTEXT_DETERMINER, 1},     {"but", CONTEXT_CONJUNCTION, 1},
    {"by", CONTEXT_PREPOSITION, 1},      {"can", CONTEXT_MODAL, 1},
    {"can't", CONTEXT_NEGATIVE, 1},      {"could", CONTEXT_MODAL, 1},
    {"couldn't", CONTEXT_NEGATIVE, 1},   {"did", CONTEXT_MODAL, 1},
    {"didn't", CONTEXT_NEGATIVE, 1},     {"do", CONTEXT_MODAL, 1},
    {"does", CONTEXT_MODAL, 1},          {"doesn't", CONTEXT_NEGATIVE, 1},
    {"don't", CONTEXT_NEGATIVE, 1},      {"down", CONTEXT_PARTICLE, 1},
    {"each", CONTEXT_DETERMINER, 1},     {"every", CONTEXT_DETERMINER, 1},
    {"for", CONTEXT_PREPOSITION, 14},    {"from", CONTEXT_PREPOSITION, 1},
    {"had", CONTEXT_BE_OR_HAVE, 1},      {"has", CONTEXT_BE_OR_HAVE, 1},
    {"have", CONTEXT_BE_OR_HAVE, 1},     {"he", CONTEXT_SUBJECT, 11},
    {"he's", CONTEXT_SUBJECT, 1},        {"her", CONTEXT_POSSESSIVE, 1},
    {"him", CONTEXT_OBJECT, 1},          {"his", CONTEXT_POSSESSIVE, 13},
    {"how", CONTEXT_QUESTION_WORD, 1},   {"i", CONTEXT_SUBJECT, 1},
    {"i'd", CONTEXT_SUBJECT, 1},         {"i'll", CONTEXT_SUBJECT, 1},
    {"i'm", CONTEXT_SUBJECT, 1},         {"i've", CONTEXT_SUBJECT, 1},
    {"if", CONTEXT_CONJUNCTION, 1},      {"in", CONTEXT_PREPOSITION, 7},
    {"into", CONTEXT_PREPOSITION, 1},    {"is", CONTEXT_BE_OR_HAVE, 8},
    {"isn't", CONTEXT_NEGATIVE, 1},      {"it", CONTEXT_SUBJECT, 12},
    {"it's", CONTEXT_SUBJECT, 1},        {"its", CONTEXT_POSSESSIVE, 1},
    {"may", CONTEXT_MODAL, 1},           {"me", CONTEXT_OBJECT, 1},
    {"might", CONTEXT_MODAL, 1},         {"must", CONTEXT_MODAL, 1},
    {"my", CONTEXT_POSSESSIVE, 1},       {"no", CONTEXT_DETERMINER, 1},
    {"nor", CONTEXT_CONJUNCTION, 1},     {"not", CONTEXT_NEGATIVE, 1},
    {"of", CONTEXT_PREPOSITION, 4},      {"off", CONTEXT_PARTICLE, 1},
    {"on", CONTEXT_PREPOSITION, 1},      {"or", CONTEXT_CONJUNCTION, 1},
    {"our", CONTEXT_POSSESSIVE, 1},      {"out", CONTEXT_PARTICLE, 1},
    {"over", CONTEXT_PARTICLE, 1},       {"shall", CONTEXT_MODAL, 1},
    {"she", CONTEXT_SUBJECT, 1},         {"she's", CONTEXT_SUBJECT, 1},
    {"should", CONTEXT_MODAL, 1},        {"so", CONTEXT_CONJUNCTION, 1},
    {"some", CONTEXT_DETERMINER, 1},     {"than", CONTEXT_CONJUNCTION, 1},
    {"that", CONTEXT_DETERMINER, 10},    {"that's", CONTEXT_SUBJECT, 1},
    {"the", CONTEXT_ARTICLE, 2},         {"their", CONTEXT_POSSESSIVE, 1},
    {"them", CONTEXT_OBJECT, 1},         {"there", CONTEXT_SUBJECT, 1},
    {"these", CONTEXT_DETERMINER, 1},    {"they", CONTEXT_SUBJECT, 1},
    {"they're", CONTEXT_SUBJECT, 1},     {"this", CONTEXT_DETERMINER, 1},
    {"those", CONTEXT_DETERMINER, 1},    {"through", CONTEXT_PARTICLE, 1},
    {"to", CONTEXT_PREPOSITION, 5},      {"under", CONTEXT_PARTICLE, 1},
    {"up", CONTEXT_PARTICLE, 1},         {"us", CONTEXT_OBJECT, 1},
    {"was", CONTEXT_BE_OR_HAVE, 9},      {"wasn't", CONTEXT_NEGATIVE, 1},
    {"we", CONTEXT_SUBJECT, 1},          {"we're", CONTEXT_SUBJECT, 1},
    {"were", CONTEXT_BE_OR_HAVE, 1},     {"what", CONTEXT_QUESTION_WORD, 1},
    {"when", CONTEXT_QUESTION_WORD, 1},  {"where", CONTEXT_QUESTION_WORD, 1},
    {"which", CONTEXT_QUESTION_WORD, 1}, {"while", CONTEXT_CONJUNCTION, 1},
    {"who", CONTEXT_QUESTION_WORD, 1},   {"whom", CONTEXT_QUESTION_WORD, 1},
    {"whose", CONTEXT_QUESTION_WORD, 1}, {"why", CONTEXT_QUESTION_WORD, 1},
    {"will", CONTEXT_MODAL, 1},          {"with", CONTEXT_PREPOSITION, 15},
    {"won't", CONTEXT_NEGATIVE, 1},      {"would", CONTEXT_MODAL, 1},
    {"you", CONTEXT_SUBJECT, 1},         {"you're", CONTEXT_SUBJECT, 1},
    {"your", CONTEXT_POSSESSIVE, 1},
};

static int compare(const void *a, const void *b) { return memcmp(a, b, sizeof FUNCTION_WORDS->letters); }

context_word english_classify(const char *letters, size_t n) {
    const context_word content = {.word_class = CONTEXT_CONTENT_WORD, .identity = 1};
    function_word key = {.letters = ""};
    if (n >= sizeof key.letters) return content;
    memcpy(key.letters, letters, n);
    const size_t n_words = sizeof FUNCTION_WORDS / sizeof key;
    const function_word *found = bsearch(&key, FUNCTION_WORDS, n_words, sizeof key, compare);
    return found ? (context_word){.word_class = found->word_class, .identity = found->identity} : content;
}

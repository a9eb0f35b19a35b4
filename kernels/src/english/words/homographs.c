/* A reading's score has two parts. The tag network, which knows nothing of the word itself, says how well each part of
 * speech fits between its neighbours, and the reading takes the best that it can have. Cues then add what is known of
 * this one word: that "bass" near "lake" is a fish. */
#include "english/words/internal/data.h"
#include "english/words/internal/network.h"
#include "english/words/internal/passage.h"

enum { N_BEFORE = 4, N_AFTER = 3, REACH = 8, STEM_LETTERS = 6, MAX_READINGS = 4, CUE_BYTES = 5 };
enum { SLOT_FIRST_WORD = N_BEFORE + N_AFTER, SLOT_ANY_BEFORE, SLOT_ANY_AFTER, N_SLOTS };
enum { CASE_LOWER, CASE_STARTS_CLAUSE, CASE_NAME, CASE_TITLE, N_CASES };
enum { FIRST_ENDING_ROW = 0, FIRST_START_ROW = 6, FIRST_CAPITAL_ROW = 8, FIRST_KIND_ROW = 10 };
enum {
    KEY_TAG,
    KEY_CASE,
    KEY_WORD_BEFORE,
    KEY_WORD_AFTER,
    KEY_TWO_BEFORE,
    KEY_TWO_AFTER,
    KEY_KIND_BEFORE,
    KEY_KIND_AFTER,
    KEY_KINDS_AROUND,
    KEY_FIRST_WORD,
    KEY_NEARBY
};
_Static_assert(4 + 2 * (N_BEFORE + N_AFTER + 1) + 2 * REACH <= WORDS_MAX_ROWS, "room for every row");
_Static_assert(KEY_NEARBY - 1 + 2 * REACH <= WORDS_MAX_CUES, "room for every cue");

static uint32_t mix(uint32_t hash, uint32_t value) {
    hash = (hash ^ value) * 0x9e3779b1u;
    return hash ^ hash >> 15;
}

static uint32_t hash_letters(const uint8_t *letters, size_t n) {
    uint32_t hash = 1;
    for (size_t i = 0; i < n; i++) hash = mix(hash, letters[i]);
    return hash;
}

static const passage_word *word_at(const passage *found, size_t index, int offset) {
    const size_t at = index + (size_t)offset; /* before the start, it wraps round to far past the end */
    return at < found->n_words ? &found->words[at] : NULL;
}

static uint32_t word_hash(const passage_word *word) { return word ? hash_letters(word->letters, word->n_letters) : 0; }

/* The same for a word and its plural. */
static uint32_t stem_hash(const passage_word *word, size_t max_letters) {
    const size_t n = word->n_letters - (word->n_letters > 3 && word->letters[word->n_letters - 1] == 's');
    return hash_letters(word->letters, n < max_letters ? n : max_letters);
}

static uint16_t general_kind(const words_data *data, const passage_word *word) {
    return word ? words_general_kind(data, word->entry.kind) : WORDS_KIND_EDGE;
}

static void add_row(words_evidence *evidence, size_t row) { evidence->rows[evidence->n_rows++] = (uint16_t)row; }

static void add_kind(words_evidence *evidence, size_t slot, size_t kind) {
    add_row(evidence, FIRST_KIND_ROW + kind * N_SLOTS + slot);
}

static void add_word(const words_data *data, words_evidence *evidence, size_t slot, const passage_word *word) {
    const uint16_t general = general_kind(data, word);
    add_kind(evidence, slot, general);
    if (word && word->entry.kind != general) add_kind(evidence, slot, word->entry.kind);
}

static void gather_rows(const words_data *data, const passage *found, size_t index, words_evidence *evidence) {
    const passage_word *before = word_at(found, index, -1), *after = word_at(found, index, 1);
    evidence->n_rows = 0;
    add_row(evidence, FIRST_ENDING_ROW + (found->is_phrase ? 0u : found->ending));
    add_row(evidence, FIRST_START_ROW + found->words[0].is_capitalised);
    if (index > 1 && before->is_capitalised) add_row(evidence, FIRST_CAPITAL_ROW);
    if (after && after->is_capitalised) add_row(evidence, FIRST_CAPITAL_ROW + 1);
    for (int k = 0; k < N_BEFORE; k++) add_word(data, evidence, (size_t)k, word_at(found, index, -1 - k));
    for (int k = 0; k < N_AFTER; k++) add_word(data, evidence, (size_t)(N_BEFORE + k), word_at(found, index, 1 + k));
    if (index) add_word(data, evidence, SLOT_FIRST_WORD, &found->words[0]);
    for (int k = -REACH; k <= REACH; k++) {
        const passage_word *word = word_at(found, index, k);
        if (k && word) add_kind(evidence, k < 0 ? SLOT_ANY_BEFORE : SLOT_ANY_AFTER, general_kind(data, word));
    }
}

static uint32_t case_of(const passage *found, size_t index) {
    const passage_word *word = &found->words[index], *after = word_at(found, index, 1);
    if (!word->is_capitalised || !word->has_lower_case) return CASE_LOWER;
    if (!index) return CASE_STARTS_CLAUSE;
    return (index > 1 && word[-1].is_capitalised) || (after && after->is_capitalised) ? CASE_TITLE : CASE_NAME;
}

static void add_cue(words_evidence *evidence, uint32_t word, uint32_t type, uint32_t value) {
    evidence->cue_keys[evidence->n_cues++] = mix(mix(word, type), value);
}

static void gather_keys(const words_data *data, const passage *found, size_t index, words_evidence *evidence) {
    const passage_word *word = &found->words[index];
    const passage_word *before = word_at(found, index, -1), *after = word_at(found, index, 1);
    const uint32_t self = word_hash(word), stem = stem_hash(word, WORDS_MAX_LETTERS);
    for (uint32_t tag = 0; tag < WORDS_N_TAGS; tag++) evidence->tag_keys[tag] = mix(mix(self, KEY_TAG), tag);
    evidence->n_cues = 0;
    add_cue(evidence, self, KEY_CASE, case_of(found, index));
    add_cue(evidence, self, KEY_WORD_BEFORE, word_hash(before));
    add_cue(evidence, self, KEY_WORD_AFTER, word_hash(after));
    add_cue(evidence, self, KEY_TWO_BEFORE, mix(mix(1, word_hash(before)), word_hash(word_at(found, index, -2))));
    add_cue(evidence, self, KEY_TWO_AFTER, mix(mix(1, word_hash(after)), word_hash(word_at(found, index, 2))));
    add_cue(evidence, self, KEY_KIND_BEFORE, general_kind(data, before));
    add_cue(evidence, self, KEY_KIND_AFTER, general_kind(data, after));
    add_cue(evidence, self, KEY_KINDS_AROUND, (uint32_t)general_kind(data, before) << 16 | general_kind(data, after));
    add_cue(evidence, self, KEY_FIRST_WORD, word_hash(&found->words[0]));
    for (int k = -REACH; k <= REACH; k++) {
        const passage_word *other = word_at(found, index, k);
        if (!k || !other || other->word_class != CONTEXT_CONTENT_WORD) continue;
        add_cue(evidence, stem, KEY_NEARBY, stem_hash(other, STEM_LETTERS));
    }
}

/* The cues are sorted by their 32-bit keys, and each has a signed byte of weight. */
static bool find_weight(const words_data *data, uint32_t key, int32_t *weight) {
    const uint8_t *cues = data->section[SECTION_CUES];
    size_t low = 0, n = data->n_bytes[SECTION_CUES] / CUE_BYTES;
    if (!n) return false;
    for (; n > 1; n -= n / 2) low += read_u32(cues + CUE_BYTES * (low + n / 2)) <= key ? n / 2 : 0;
    *weight = ((const int8_t *)cues)[CUE_BYTES * low + 4] * (WORDS_OUTPUT_UNITS_A_NAT / WORDS_CUE_UNITS_A_NAT);
    return read_u32(cues + CUE_BYTES * low) == key;
}

/* Returns false if the word has no such reading. Cues are weighed against reading 0, which so has none. */
static bool score_reading(const words_data *data, const words_evidence *evidence, const int16_t *fits, uint32_t reading,
                          int32_t *score) {
    int32_t weight;
    *score = INT32_MIN;
    for (size_t tag = 0; tag < WORDS_N_TAGS; tag++) {
        if (!find_weight(data, evidence->tag_keys[tag] + reading, &weight)) continue;
        if (fits[tag] + weight > *score) *score = fits[tag] + weight;
    }
    if (*score == INT32_MIN) return false;
    for (size_t i = 0; reading && i < evidence->n_cues; i++) {
        if (find_weight(data, evidence->cue_keys[i] + reading, &weight)) *score += weight;
    }
    return true;
}

void words_choose_reading(const words_data *data, passage *found, size_t index) {
    words_evidence evidence;
    int16_t fits[NETWORK_MAX_WIDTH];
    gather_rows(data, found, index, &evidence);
    gather_keys(data, found, index, &evidence);
    if (words_run_network(data, SECTION_TAG_NETWORK, evidence.rows, evidence.n_rows, fits) != WORDS_N_TAGS) return;
    uint32_t best = 0;
    int32_t score, best_score = INT32_MIN;
    for (uint32_t reading = 0; reading < MAX_READINGS && score_reading(data, &evidence, fits, reading, &score);
         reading++) {
        if (score <= best_score) continue;
        best = reading;
        best_score = score;
    }
    passage_word *word = &found->words[index];
    const uint16_t kind = word->entry.kind;
    if (best) words_look_up_form(data, word->letters, word->n_letters, (uint8_t)('0' + best), &word->entry);
    word->entry.kind = kind;
}

size_t words_n_tag_rows(size_t n_kinds) { return FIRST_KIND_ROW + n_kinds * N_SLOTS; }

size_t words_gather_evidence(const words_data *data, const char *text, size_t n_bytes, words_evidence *evidence,
                             size_t *n_words) {
    passage found;
    *n_words = 0;
    if (!words_scan((const uint8_t *)text, n_bytes, true, &found)) return 0;
    words_identify(data, &found);
    words_break_phrase(data, &found);
    for (size_t i = 0; i < found.n_spoken; i++) {
        evidence[i].start = found.words[i].start;
        evidence[i].end = found.words[i].end;
        gather_rows(data, &found, i, &evidence[i]);
        gather_keys(data, &found, i, &evidence[i]);
    }
    *n_words = found.n_spoken;
    return found.n_bytes;
}

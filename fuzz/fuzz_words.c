/* Any bytes as text, read with English data that may be damaged: every clause is well formed and moves on, and it is
 * the same however little of the text had arrived.
 *
 * The data is too large for a fuzzer to mutate well, so an input is a few edits to it and then the text.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "english/words/internal/data.h"

enum { N_EDITS = 3, HEADER_REACH = 64, MAX_DATA_BYTES = 3000000 };
enum { MAX_SLOW_BYTES = 12, QUICK_ROWS = 1000, QUICK_WIDTH = 4 };
enum { EDIT_NONE, EDIT_START, EDIT_ANYWHERE, EDIT_EVERY, EDIT_LENGTH, N_EDIT_KINDS };
enum { IS_DAMAGED = 1, IS_REPEATED = 2 };

typedef struct {
    uint8_t section, kind, offset[3], value;
} edit;

typedef struct {
    uint8_t style, n_arriving; /* sets how many bytes come at a time */
    edit edits[N_EDITS];
} settings;

static const char DATA_PATH[] = "daemon/seamvox/text/english.svd";
static words_data good, quick;

static void require(int is_true, const char *what) {
    if (is_true) return;
    fprintf(stderr, "%s\n", what);
    abort();
}

/* In a block of its own, so that the sanitizer sees a read past either end. */
static void *copy_of(const void *bytes, size_t n_bytes) { return memcpy(malloc(n_bytes), bytes, n_bytes); }

/* Under coverage the real letter network takes milliseconds a letter, so a long text gets a narrow, random one. */
static void narrow_letter_network(words_data *data) {
    const uint16_t n_choices = (uint16_t)(data->n_bytes[SECTION_LETTER_SOUNDS] / 2);
    const uint16_t sizes[] = {QUICK_ROWS, QUICK_WIDTH, QUICK_WIDTH, n_choices};
    const size_t n_bytes = sizeof sizes + QUICK_ROWS * QUICK_WIDTH + (QUICK_WIDTH + n_choices) * (4u + QUICK_WIDTH);
    uint8_t *bytes = malloc(n_bytes);
    for (size_t i = 0; i < n_bytes; i++) bytes[i] = (uint8_t)rand();
    data->section[SECTION_LETTER_NETWORK] = memcpy(bytes, sizes, sizeof sizes);
    data->n_bytes[SECTION_LETTER_NETWORK] = (uint32_t)n_bytes;
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    static uint8_t bytes[MAX_DATA_BYTES];
    FILE *file = fopen(DATA_PATH, "rb");
    require(file && !words_open(&good, bytes, fread(bytes, 1, sizeof bytes, file)), DATA_PATH);
    fclose(file);
    for (size_t i = 0; i < WORDS_N_SECTIONS; i++) good.section[i] = copy_of(good.section[i], good.n_bytes[i]);
    quick = good;
    narrow_letter_network(&quick);
    return 0;
}

static void damage(words_data *data, const words_data *whole, const edit *e) {
    const size_t i = e->section % WORDS_N_SECTIONS, kind = e->kind % N_EDIT_KINDS;
    const size_t offset = e->offset[0] | (size_t)e->offset[1] << 8 | (size_t)e->offset[2] << 16;
    if (kind == EDIT_NONE || !data->n_bytes[i]) return;
    const size_t n = kind == EDIT_LENGTH ? offset % data->n_bytes[i] : data->n_bytes[i];
    uint8_t *bytes = copy_of(data->section[i], n);
    if (data->section[i] != whole->section[i]) free((void *)data->section[i]);
    data->section[i] = bytes;
    data->n_bytes[i] = (uint32_t)n;
    if (kind == EDIT_START) bytes[offset % HEADER_REACH % n] = e->value;
    if (kind == EDIT_ANYWHERE) bytes[offset % n] = e->value;
    for (size_t at = e->offset[0]; kind == EDIT_EVERY && at < n; at += 97u + e->offset[1]) bytes[at] = e->value;
}

static void check_form(const words_clause *clause, size_t n_text_bytes) {
    require(clause->n_bytes > 0 && clause->n_bytes <= n_text_bytes, "it does not move on within the text");
    require(clause->n_words <= WORDS_MAX_WORDS && clause->n_phones <= WORDS_MAX_PHONES + 1, "it is too long");
    require(!clause->n_words == !clause->n_phones, "it has words or phones, but not both");
    for (size_t i = 0; i < clause->n_words; i++) {
        const words_span *word = &clause->words[i];
        require(word->start < word->end && word->end <= clause->n_bytes, "a word is outside its clause");
        require(word->first_phone + 1 < clause->n_phones, "a word has no phones");
        require(!i || (word[-1].end <= word->start && word[-1].first_phone < word->first_phone), "words overlap");
    }
    for (size_t i = 0; i < clause->n_phones; i++) {
        const phone_request *phone = &clause->phones[i];
        require(phone->phone < WORDS_N_PHONES && !phone->phone == (i + 1 == clause->n_phones), "a wrong phone");
        for (size_t k = 0; k < CONTEXT_SIZE; k++) require(phone->context[k] < CONTEXT_VALUES, "a wrong context");
    }
}

static bool are_same(const words_clause *a, const words_clause *b) {
    return a->n_bytes == b->n_bytes && a->n_words == b->n_words && a->n_phones == b->n_phones &&
           a->ending == b->ending && !memcmp(a->words, b->words, a->n_words * sizeof *a->words) &&
           !memcmp(a->phones, b->phones, a->n_phones * sizeof *a->phones);
}

static void check_arriving(const words_data *data, const char *text, size_t n_bytes, size_t step,
                           const words_clause *whole) {
    static words_clause early;
    bool is_given = false;
    for (size_t n = step; n <= n_bytes && !is_given; n += step) {
        char *arrived = copy_of(text, n);
        is_given = words_read(data, arrived, n, false, NULL, &early);
        free(arrived);
        require(is_given ? are_same(&early, whole) : n < WORDS_MAX_BYTES, "it depends on how the text arrived");
    }
}

static void read_all(const words_data *data, const char *text, size_t n_bytes, size_t step) {
    static words_clause clause;
    for (size_t at = 0; at < n_bytes; at += clause.n_bytes) {
        require(words_read(data, text + at, n_bytes - at, true, NULL, &clause), "it gave no clause");
        check_form(&clause, n_bytes - at);
        check_arriving(data, text + at, n_bytes - at, step, &clause);
    }
    words_find(data, text, n_bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size) {
    words_data data;
    words_open(&data, input, size);
    words_intact(input, size);
    if (size <= sizeof(settings)) return 0;

    const settings *asked = (const settings *)input;
    const size_t n_given = size - sizeof *asked;
    const size_t n_bytes = asked->style & IS_REPEATED ? WORDS_MAX_BYTES + n_given % 64 : n_given;
    char *text = malloc(n_bytes);
    for (size_t i = 0; i < n_bytes; i++) text[i] = (char)input[sizeof *asked + i % n_given];

    const words_data *whole = n_bytes <= MAX_SLOW_BYTES ? &good : &quick;
    data = *whole;
    for (size_t i = 0; i < N_EDITS && asked->style & IS_DAMAGED; i++) damage(&data, whole, &asked->edits[i]);
    read_all(&data, text, n_bytes, 1u + asked->n_arriving + n_bytes / 16);
    for (size_t i = 0; i < WORDS_N_SECTIONS; i++) {
        if (data.section[i] != whole->section[i]) free((void *)data.section[i]);
    }
    free(text);
    return 0;
}

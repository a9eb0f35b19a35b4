/* Any bytes as written text, with directions and a lexicon, through the library's input: it reads safely, its marks
 * point into the text in order, and nothing depends on how the text was cut.
 *
 * An input is a few bytes of settings and then the text. Some of its control bytes stand for common tokens, since a
 * fuzzer seldom finds a whole date or unit by itself, and others end a span and give the next one a direction.
 */
#define _POSIX_C_SOURCE 200809L /* for strnlen */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "library/input.h"

enum { MAX_TEXT_BYTES = 16384, MAX_SPANS = 1024, N_DIRECTIONS = 6, FIRST_TOKEN = 0xe8 };

static const char *const TOKENS[] = {"12:30",    " PM", "1,234",  "2024",  "-03-", "°C",    " km/h",     "$",
                                     " million", "½",   "March ", " St. ", "Dr. ", "code ", "µg/m³",     " x ",
                                     "5'11\"",   "−",   "’",      "NASA",  " in ", "read",  "Los Gatos", "\u00a0"};
static const svx_entry ENTRIES[] = {{"read", "R EH1 D", NULL, 0}, {"read", "ɹ ˈi d", NULL, 0},
                                    {"St", "s t ˈi", NULL, 1},    {"Los Gatos", NULL, "2 cats, Dr. 5", 0},
                                    {"km", NULL, "", 0},          {"1", "w ˈʌ n", NULL, 0}};

static svx_dictionary *english;
static svx_lexicon *entries;
static input *in;

static void require(int is_true, const char *what) {
    if (is_true) return;
    fprintf(stderr, "%s\n", what);
    abort();
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    english = svx_dictionary_open("daemon/seamvox/text/english.svd", SVX_FILE_COPY, NULL, NULL);
    entries = svx_lexicon_open(ENTRIES, sizeof ENTRIES / sizeof *ENTRIES, NULL, NULL);
    require(english && entries, "cannot open the dictionary or the lexicon");
    english->data.n_bytes[3] = 0; /* without its letter network, which is slow under coverage and has its own fuzzer */
    in = malloc(input_size());
    return 0;
}

typedef struct {
    uint64_t hash;
    size_t word_end, n_labels;
    uint32_t n_phones;
} outcome;

static void mix(outcome *out, uint64_t value) { out->hash = (out->hash ^ value) * 0x100000001b3u; }

static unsigned n_reads; /* that work on each clause before it is due, as in a small build */

static bool next_rows(bool is_finished, uint32_t first_index, input_rows *rows) {
    for (unsigned i = 0; i < n_reads; i++) input_work_ahead(in, is_finished, 5);
    return input_next(in, is_finished, 1, first_index, rows);
}

static void drain(bool is_finished, size_t n_fed, outcome *out) {
    for (input_rows rows; next_rows(is_finished, out->n_phones, &rows); out->n_phones += rows.n_phones) {
        require(rows.n_phones && !rows.phones[rows.n_phones - 1].phone, "the rows do not end in a pause");
        for (const phone_request *row = rows.phones; row < rows.phones + rows.n_phones; row++) {
            require(row->phone < WORDS_N_PHONES && row->stress <= STRESS_UNKNOWN, "a wrong phone");
            mix(out, row->phone | row->stress << 8 | row->emphasis << 16 | (uint64_t)(row->ms + 1) << 24);
        }
        for (const phone_tag *tag; (tag = input_first_tag(in)); input_drop_tag(in)) {
            require(tag->phone_index - out->n_phones < rows.n_phones, "a mark is outside its clause");
            mix(out, tag->phone_index | tag->start << 20 | (uint64_t)tag->end << 40);
            out->n_labels += tag->kind == SVX_MARK_LABEL;
            if (tag->kind != SVX_MARK_WORD) continue;
            require(out->word_end <= tag->start && tag->start < tag->end && tag->end <= n_fed,
                    "a word is out of place");
            out->word_end = tag->end;
        }
    }
    require(!input_is_borrowing(in), "it stopped before its input was used up");
}

/* Each piece is in a block of its own, which is freed at once, so that the sanitizer sees any later read of it. */
static outcome read_spans(const svx_span *spans, size_t n_spans, size_t step, bool has_lexicon) {
    outcome out = {0};
    size_t n_fed = 0;
    input_init(in, NULL, NULL);
    input_use_lexicon(in, has_lexicon ? entries : NULL);
    for (const svx_span *span = spans; span < spans + n_spans; span++) {
        svx_span piece = *span;
        const char *rest = span->words;
        do {
            const size_t n = strnlen(rest, span->alias || span->phones ? MAX_TEXT_BYTES : step);
            char *words = calloc(n + 1, 1);
            piece.words = memcpy(words, rest, n);
            require(!input_take_spans(in, english, &piece, 1, NULL), "a span was refused");
            drain(false, n_fed += n, &out);
            free(words);
            rest += n;
            piece.mark = NULL;
            piece.pause_ms = 0;
        } while (*rest);
    }
    drain(true, n_fed, &out);
    require(!input_n_waiting(in), "something is left");
    return out;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    static char text[MAX_TEXT_BYTES];
    static svx_span spans[MAX_SPANS];
    if (size < 2 || size > MAX_SPANS) return 0;
    const svx_span directions[N_DIRECTIONS] = {
        {0}, {.mark = "m"}, {.pause_ms = 7}, {.emphasis = SVX_EMPHASIS_STRONG}, {.alias = "5 kg"}, {.phones = "n̩ ˈoʊ"}};
    char *end = text;
    size_t n_spans = 1, n_labels = 0;
    spans[0] = (svx_span){.words = text};
    for (size_t i = 2; i < size; i++) {
        if (bytes[i] >= FIRST_TOKEN) {
            end += strlen(strcpy(end, TOKENS[bytes[i] - FIRST_TOKEN]));
        } else if (bytes[i] >= 0x10 && bytes[i] < 0x10 + N_DIRECTIONS) {
            *end++ = 0;
            spans[n_spans] = directions[bytes[i] - 0x10];
            n_labels += spans[n_spans].mark != NULL;
            spans[n_spans++].words = end;
        } else if (bytes[i]) {
            *end++ = (char)bytes[i];
        }
    }
    *end = 0;
    n_reads = 0;
    const outcome whole = read_spans(spans, n_spans, MAX_TEXT_BYTES, bytes[1] & 1);
    require(whole.n_labels == n_labels, "a label was lost");
    n_reads = bytes[1] / 2;
    require(whole.hash == read_spans(spans, n_spans, MAX_TEXT_BYTES, bytes[1] & 1).hash, "working ahead changed it");
    n_reads = 0;
    require(whole.hash == read_spans(spans, n_spans, 1u + bytes[0] % 16, bytes[1] & 1).hash, "the cuts changed it");

    const lexicon damaged = {bytes, size};
    lexicon_match found = lexicon_find(&damaged, text, end, &(bool){false});
    while (found.n_bytes && strlen(lexicon_said(&damaged, &found)) < size && lexicon_next_variant(&damaged, &found))
        continue;
    return 0;
}

/* A small voice, damaged and given a valid checksum: it is refused with a reason, or it speaks as long as it is asked.
 *
 * A whole voice is too large for a fuzzer to mutate well, so an input is a choice of what to say and a list of edits.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "engine/utterance.h"
#include "library/file.h"
#include "dsp/crc32.h"
#include "voice/voice_file.h"

enum { N_PHONES = 5, PHONE_MS = 30, MAX_SAMPLES = 4000, MAX_EDITS = 6, HEADER_REACH = 2048 };
enum { IS_TIMED = 1, IS_NATURAL = 2, HAS_CONTEXT = 4, IS_PCM = 8, IS_48_KHZ = 16 };
enum { EDIT_ONE, EDIT_EVERY, EDIT_LENGTH, N_EDIT_KINDS };

typedef struct {
    uint8_t version, style, rate, pitch, phones[N_PHONES], context[CONTEXT_SIZE];
} speech;

typedef struct {
    uint8_t place, kind, offset[4], value[4]; /* a place past the arrays is the header */
} edit;

static file_contents good_voices[VOICE_FORMAT_VERSION];

static void require(int is_true, const char *what) {
    if (is_true) return;
    fprintf(stderr, "%s\n", what);
    abort();
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    for (int i = 0; i < VOICE_FORMAT_VERSION; i++) {
        char path[64];
        snprintf(path, sizeof path, "tests/fixtures/format-%d.svx", i + 1);
        require(!file_load(path, SVX_FILE_COPY, voice_file_check_header, &good_voices[i], NULL), path);
    }
    return 0;
}

static size_t offset_of(const edit *e) {
    uint32_t offset;
    memcpy(&offset, e->offset, sizeof offset);
    return offset;
}

static void overwrite(uint8_t *bytes, size_t n_bytes, size_t stride, const edit *e) {
    const size_t n_values = (size_t)1 << e->kind / N_EDIT_KINDS % 3;
    for (size_t at = offset_of(e) % stride; at + n_values <= n_bytes; at += stride)
        memcpy(bytes + at, e->value, n_values);
}

static int is_in_header(const edit *e) { return e->place % (N_VOICE_ARRAYS + 3) >= N_VOICE_ARRAYS; }

/* Within one file, a read past an array's end would land in the next array, unseen by the sanitizer. */
static void copy_apart_and_edit(voice_array *array, int place, const edit *edits, size_t n_edits) {
    const size_t item_bytes = voice_array_kinds[place].item_bytes, n_good = array->n_items;
    for (const edit *e = edits; e < edits + n_edits; e++)
        if (e->place % (N_VOICE_ARRAYS + 3) == place && e->kind % N_EDIT_KINDS == EDIT_LENGTH)
            array->n_items = offset_of(e) % (n_good + 9);
    const size_t n_bytes = array->n_items * item_bytes;
    uint8_t *copy = calloc(n_bytes, 1);
    memcpy(copy, array->items, (n_good < array->n_items ? n_good : array->n_items) * item_bytes);
    array->items = copy;
    for (const edit *e = edits; e < edits + n_edits && n_bytes; e++)
        if (e->place % (N_VOICE_ARRAYS + 3) == place && e->kind % N_EDIT_KINDS != EDIT_LENGTH)
            overwrite(copy, n_bytes, e->kind % N_EDIT_KINDS == EDIT_EVERY ? item_bytes : n_bytes, e);
}

static void speak(const voice *v, const speech *asked) {
    const int is_timed = asked->style & IS_TIMED;
    phone_request phones[N_PHONES] = {0};
    for (int i = 0; i < N_PHONES; i++) {
        phones[i].ms = is_timed ? PHONE_MS : -1;
        phones[i].phone = (uint8_t)(asked->phones[i] % v->n_phones);
        phones[i].stress = asked->phones[i] >> 6;
        for (int k = 0; k < CONTEXT_SIZE && asked->style & HAS_CONTEXT; k++)
            phones[i].context[k] = (asked->context[k] >> i) % CONTEXT_VALUES;
    }
    utterance *u = malloc(utterance_size(VOICE_RATE_HZ));
    utterance_init(u, v, NULL, !is_timed && asked->style & IS_NATURAL, asked->style & HAS_CONTEXT, VOICE_RATE_HZ);
    engine_set(u->engine, is_timed ? 1 : 0.25f + asked->rate / 45.0f, 18.0f * (asked->pitch - 128), 0);
    utterance_feed(u, phones, N_PHONES, NULL, 0);
    utterance_finish(u);
    int16_t samples[MAX_SAMPLES];
    const size_t n = utterance_read(u, samples, MAX_SAMPLES);
    require(utterance_ended(u) || n == MAX_SAMPLES, "it stopped early");
    require(!is_timed || n == N_PHONES * PHONE_MS * VOICE_RATE_HZ / 1000, "it has the wrong length");
    free(u);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < sizeof(speech) || size > sizeof(speech) + MAX_EDITS * sizeof(edit)) return -1;
    const speech *asked = (const speech *)data;
    const edit *edits = (const edit *)(asked + 1);
    const size_t n_edits = (size - sizeof *asked) / sizeof *edits;

    const file_contents *good = &good_voices[asked->version % VOICE_FORMAT_VERSION];
    uint8_t *bytes = memcpy(malloc(good->n_bytes), good->bytes, good->n_bytes);
    for (const edit *e = edits; e < edits + n_edits; e++)
        if (is_in_header(e)) overwrite(bytes, HEADER_REACH, HEADER_REACH, e);
    if (memcmp(bytes, good->bytes, HEADER_REACH)) {
        const uint32_t sum = crc32_of(bytes + VOICE_SUMMED_FROM, good->n_bytes - VOICE_SUMMED_FROM);
        memcpy(bytes + VOICE_SUMMED_FROM - sizeof sum, &sum, sizeof sum);
    }

    voice_file *file = malloc(sizeof *file);
    svx_error error = {0};
    if (!voice_file_locate(file, bytes, good->n_bytes, &error)) {
        if (asked->style & IS_PCM) { /* the coded audio then passes for plain samples */
            file->arrays[ARRAY_FRAME_SIZES].n_items = 0;
            file->store_rate_hz = asked->style & IS_48_KHZ ? 3 * VOICE_RATE_HZ : VOICE_RATE_HZ;
        }
        for (int i = 0; i < N_VOICE_ARRAYS; i++) copy_apart_and_edit(&file->arrays[i], i, edits, n_edits);
        if (!voice_file_bind(file, &error)) speak(&file->voice, asked);
        for (int i = 0; i < N_VOICE_ARRAYS; i++) free((void *)file->arrays[i].items);
    }
    require(!error.code || *error.message, "it was refused without a reason");
    free(file);
    free(bytes);
    return 0;
}

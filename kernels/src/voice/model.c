#include <stdbool.h>
#include <string.h>

#include "base/internal/sizes.h"
#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"
#include "phones/context.h"
#include "phones/request.h"
#include "voice/internal/ranges.h"
#include "voice/model.h"

enum { N_STRESSES = STRESS_UNKNOWN + 1, N_PHONE_FEATURES = MODEL_WINDOW + 1, N_PROGRESS_FEATURES = 5 };
enum { N_SMALL_FEATURES = MODEL_FEATURES - N_PHONE_FEATURES, N_TUNE_FEATURES = 3, N_LAYERS = 4, MAX_WIDTH = 256 };
enum { EXACT_IN_FLOAT = 1 << 24 };
_Static_assert(N_SMALL_FEATURES == N_PROGRESS_FEATURES + CONTEXT_SIZE + N_TUNE_FEATURES, "one row a feature");

/* Short clauses in a row are a list. */
enum { SENTENCE_STARTS, AFTER_LONG_CLAUSE, AFTER_SHORT_CLAUSE, AFTER_SHORT_CLAUSES };
enum { SHORT_CLAUSE_WORDS = 3 };

typedef struct {
    size_t n_features, widths[N_LAYERS];
} model_shape;

static const model_shape SHAPES[] = {
    [1] = {27, {256, 128, 128, MODEL_OUTPUT_WIDTH}},
    [MODEL_VERSION] = {MODEL_FEATURES, {MODEL_INPUT_WIDTH, MODEL_HIDDEN_WIDTH, MODEL_HIDDEN_WIDTH, MODEL_OUTPUT_WIDTH}},
};

const prosody_habits model_default_habits = {.melody_gain = {1.45f, 1.45f}, .break_ms = 110};

static const phone_request SILENCE = {0};

static size_t count_rows(size_t n_features, size_t n_phones) {
    return n_phones * (MODEL_WINDOW + N_STRESSES) + (n_features - N_PHONE_FEATURES) * CONTEXT_VALUES;
}

static size_t count_neurons(const model_shape *shape) {
    return shape->widths[0] + shape->widths[1] + shape->widths[2] + shape->widths[3];
}

size_t model_n_rows(size_t n_phones) { return count_rows(MODEL_FEATURES, n_phones); }

int model_set_shape(prosody_model *model, size_t n_phones, size_t n_inputs, size_t n_layers, size_t n_scales,
                    size_t n_biases, size_t n_habits) {
    if (model->version == 1) model->habits = &model_default_habits;
    const model_shape *shape = &SHAPES[model->version];
    const size_t *widths = shape->widths;
    const bool fits = n_inputs == count_rows(shape->n_features, n_phones) * widths[0] &&
                      n_layers == widths[0] * widths[1] + widths[1] * widths[2] + widths[2] * widths[3] &&
                      n_scales == count_neurons(shape) && n_biases == n_scales &&
                      (model->version == 1 || n_habits == sizeof(prosody_habits) / sizeof(float));
    return fits ? 0 : -1;
}

int model_is_in_range(const prosody_model *model) {
    const size_t n_neurons = count_neurons(&SHAPES[model->version]);
    const prosody_habits *habits = model->habits;
    return all_within(model->scales, n_neurons, 0, 1e3f) && all_within(model->biases, n_neurons, -1e5f, 1e5f) &&
           all_within(habits->melody_gain, 2, 0, 10) && all_within(&habits->break_ms, 1, 0, 2000);
}

/* The combinations that decide a clause's tune. The network could form them itself, but not from a few dozen
 * questions and lists. */
static void describe_tune(const uint8_t *context, const phrase_progress *progress, unsigned tune[N_TUNE_FEATURES]) {
    if (!context[CONTEXT_ENDING] || !context[CONTEXT_SYLLABLES_LEFT]) return;
    const unsigned ending = context[CONTEXT_ENDING] - 1u;
    const unsigned n_words = context[CONTEXT_WORDS_PAST] + context[CONTEXT_WORDS_LEFT] - 1u;
    tune[0] = 1 + 3 * progress->sentence_place + (n_words > 1) + (n_words > SHORT_CLAUSE_WORDS);
    tune[1] = 3 * ending + smaller(context[CONTEXT_SYLLABLES_LEFT], 3);
    tune[2] = 3 * ending + smaller(context[CONTEXT_ACCENTS_LEFT], 3);
}

void model_features(size_t n_phones, const phone_request *const window[MODEL_WINDOW], const phrase_progress *progress,
                    uint16_t rows[MODEL_FEATURES]) {
    const phone_request *self = window[2], *before = window[1], *after = self->phone ? window[3] : &SILENCE;
    const phone_request *seen[MODEL_WINDOW] = {before->phone ? window[0] : &SILENCE, before, self, after,
                                               after->phone ? window[4] : &SILENCE};
    size_t base = 0;
    for (int i = 0; i < MODEL_WINDOW; i++, base += n_phones) *rows++ = (uint16_t)(base + seen[i]->phone);
    *rows++ = (uint16_t)(base + self->phone * N_STRESSES + self->stress % N_STRESSES);
    base += n_phones * N_STRESSES;

    unsigned small[N_SMALL_FEATURES] = {
        self->stress * N_STRESSES + progress->last_stress,
        after->stress * N_STRESSES + before->stress,
        seen[4]->stress * N_STRESSES + after->stress,
        progress->n_phones < 4 ? progress->n_phones : 3u + progress->n_phones / 4u,
        progress->n_vowels,
    };
    for (int i = 0; i < CONTEXT_SIZE; i++) small[N_PROGRESS_FEATURES + i] = self->context[i];
    describe_tune(self->context, progress, small + N_PROGRESS_FEATURES + CONTEXT_SIZE);
    for (int i = 0; i < N_SMALL_FEATURES; i++, base += CONTEXT_VALUES)
        *rows++ = (uint16_t)(base + smaller(small[i], CONTEXT_VALUES - 1));
}

uint8_t model_place(const phone_request *const window[MODEL_WINDOW], const phrase_progress *progress) {
    enum { MEDIAL, FIRST, LAST };
    const uint8_t *context = window[2]->context;
    const bool nears_pause = !window[2]->phone || !window[3]->phone || !window[4]->phone;
    const bool is_last = context[CONTEXT_IN_WORD] ? context[CONTEXT_SYLLABLES_LEFT] == 1 : nears_pause;
    return is_last ? LAST : progress->n_vowels ? MEDIAL : FIRST;
}

static uint8_t place_after_clause(uint8_t place, const uint8_t *last_context) {
    if (last_context[CONTEXT_ENDING] != CONTEXT_ENDS_CONTINUATION) return SENTENCE_STARTS;
    if (last_context[CONTEXT_WORDS_PAST] > SHORT_CLAUSE_WORDS) return AFTER_LONG_CLAUSE;
    return place == SENTENCE_STARTS ? AFTER_SHORT_CLAUSE : AFTER_SHORT_CLAUSES;
}

void model_advance(phrase_progress *progress, const phone_request *said, int is_vowel) {
    if (!said->phone) {
        /* Two pauses together part one recording from the next. */
        *progress = (phrase_progress){.sentence_place = progress->n_phones ? progress->sentence_place : 0};
        return;
    }
    /* A speaker may run on past a comma, so a clause is ended by its last phone and not by its pause. */
    if (said->context[CONTEXT_WORDS_LEFT] == 1 && said->context[CONTEXT_IN_WORD] % 3 == 1)
        progress->sentence_place = place_after_clause(progress->sentence_place, said->context);
    /* Counts stop at those of a usual clause, so an endless one settles on a level tune instead of sinking. */
    if (progress->n_phones < 24) progress->n_phones++;
    if (is_vowel && progress->n_vowels < 9) progress->n_vowels++;
    if (is_vowel) progress->last_stress = said->stress;
}

void model_features_of_take(size_t n_phones, const phone_request *phones, const uint8_t *is_vowel, size_t n,
                            uint16_t *rows, uint8_t *places) {
    phrase_progress progress = {0};
    for (size_t i = 0; i < n; i++) {
        const phone_request *window[MODEL_WINDOW];
        for (size_t j = 0; j < MODEL_WINDOW; j++)
            window[j] = i + j >= 2 && i + j - 2 < n ? &phones[i + j - 2] : &SILENCE;
        model_features(n_phones, window, &progress, rows + i * MODEL_FEATURES);
        places[i] = model_place(window, &progress);
        model_advance(&progress, &phones[i], is_vowel[i]);
    }
}

static inline __attribute__((always_inline)) void add_inputs(const int8_t *table, const uint16_t *rows,
                                                             model_shape shape, float *restrict sums) {
    const size_t width = shape.widths[0];
    int16_t total[MAX_WIDTH];
    for (size_t i = 0; i < width; i++) total[i] = 0;
    /* Three rows a pass. Given one, GCC 12 pairs the passes itself and then fails to vectorise them. */
    _Static_assert(MODEL_FEATURES % 3 == 0 && N_TUNE_FEATURES % 3 == 0, "whole passes");
#pragma GCC unroll 16
    for (size_t feature = 0; feature < shape.n_features; feature += 3) {
        const int8_t *a = table + rows[feature] * width;
        const int8_t *b = table + rows[feature + 1] * width;
        const int8_t *c = table + rows[feature + 2] * width;
        for (size_t i = 0; i < width; i++) total[i] = (int16_t)(total[i] + a[i] + b[i] + c[i]);
    }
    for (size_t i = 0; i < width; i++) sums[i] = total[i];
}

/* Floats that are not negative sort as their bits do, and compilers vectorise a search among integers. */
static inline float largest(const float *values, size_t n) {
    int32_t most = 0, bits;
    for (size_t i = 0; i < n; i++) {
        memcpy(&bits, values + i, sizeof bits);
        most = bits > most ? bits : most;
    }
    float value;
    memcpy(&value, &most, sizeof value);
    return value;
}

/* Rounds a layer's inputs to whole numbers so small that a float holds every sum of their products exactly. The sums
 * are then the same in any order, with or without FMA. Returns what a step of 1 stands for. */
static inline float make_whole(float *restrict values, size_t n) {
    const float most = (float)(EXACT_IN_FLOAT / (n * -INT8_MIN) - 1);
    const float step = largest(values, n) / most + 1e-20f, steps_in_one = 1 / step;
    for (size_t i = 0; i < n; i++) values[i] = (float)(int32_t)(values[i] * steps_in_one + 0.5f);
    return step;
}

static inline __attribute__((always_inline)) void run(const prosody_model *model, model_shape shape,
                                                      const uint16_t *rows, float *out) {
    float wide[MAX_WIDTH], narrow[MAX_WIDTH / 2];
    float *const values[N_LAYERS] = {wide, narrow, wide, out};
    const size_t *widths = shape.widths;
    const int8_t *weights = model->layers;
    const float *scales = model->scales, *biases = model->biases;
    add_inputs(model->inputs, rows, shape, wide);
    float step = 1;
#pragma GCC unroll 4
    for (size_t layer = 0; layer < N_LAYERS; layer++) {
        float *restrict sums = values[layer];
        const size_t width = widths[layer];
        for (size_t i = 0; i < width; i++) sums[i] = sums[i] * step * scales[i] + biases[i];
        if (layer + 1 == N_LAYERS) break;
        for (size_t i = 0; i < width; i++) sums[i] = sums[i] > 0.0f ? sums[i] : 0.0f;
        step = make_whole(sums, width);
        for (size_t i = 0; i < widths[layer + 1]; i++) values[layer + 1][i] = 0.0f;
        vector_add_rows(values[layer + 1], weights, sums, width, widths[layer + 1]);
        weights += width * widths[layer + 1];
        scales += width;
        biases += width;
    }
}

/* Each shape gets its own copy of the loops, with constant lengths. */
static void predict(const prosody_model *model, const uint16_t rows[MODEL_FEATURES], float out[MODEL_OUTPUT_WIDTH]) {
    if (model->version != 1) {
        run(model, SHAPES[MODEL_VERSION], rows, out);
        return;
    }
    run(model, SHAPES[1], rows, out);
    for (int i = 0; i < MODEL_TURNS; i++) out[MODEL_TURN_CENTS + i] = 0;
}

void model_widen(const prosody_model *model, float median_cents, float gain, float out[MODEL_OUTPUT_WIDTH]) {
    const float *habit = model->habits->melody_gain;
    for (int half = 0; half < 2; half++) {
        const float swing = out[MODEL_PITCH_CENTS + half] - median_cents;
        out[MODEL_PITCH_CENTS + half] = median_cents + gain * habit[swing > 0] * swing;
    }
    for (int i = 0; i < MODEL_TURNS; i++) out[MODEL_TURN_CENTS + i] *= gain * (habit[0] + habit[1]) / 2;
}

AVX2_DISPATCH(model_predict, predict,
              (const prosody_model *model, const uint16_t rows[MODEL_FEATURES], float out[MODEL_OUTPUT_WIDTH]),
              (model, rows, out))

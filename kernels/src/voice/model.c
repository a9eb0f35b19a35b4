#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"
#include "voice/model.h"
#include "voice/request.h"

enum { N_STRESSES = STRESS_UNKNOWN + 1, N_SMALL_FEATURES = CONTEXT_SIZE + 5 };
_Static_assert(MODEL_FEATURES == MODEL_WINDOW + 1 + N_SMALL_FEATURES, "one row a feature");

static const phone_request SILENCE = {0};

size_t model_n_rows(size_t n_phones) {
    return n_phones * (MODEL_WINDOW + N_STRESSES) + N_SMALL_FEATURES * CONTEXT_VALUES;
}

int model_set_shape(prosody_model *model, size_t n_phones, size_t n_inputs, size_t n_layers, size_t n_scales,
                    size_t n_biases) {
    model->version = 1;
    const int fits = n_inputs == model_n_rows(n_phones) * MODEL_INPUT_WIDTH && n_layers == MODEL_LAYER_WEIGHTS &&
                     n_scales == MODEL_NEURONS && n_biases == MODEL_NEURONS;
    return fits ? 0 : -1;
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
    for (int i = 0; i < CONTEXT_SIZE; i++) small[N_SMALL_FEATURES - CONTEXT_SIZE + i] = self->context[i];
    for (int i = 0; i < N_SMALL_FEATURES; i++, base += CONTEXT_VALUES)
        *rows++ = (uint16_t)(base + (small[i] < CONTEXT_VALUES ? small[i] : CONTEXT_VALUES - 1));
}

void model_advance(phrase_progress *progress, const phone_request *said, int is_vowel) {
    if (!said->phone) {
        *progress = (phrase_progress){0};
        return;
    }
    /* Counts stop at those of a usual clause, so an endless one settles on a level tune instead of sinking. */
    if (progress->n_phones < 24) progress->n_phones++;
    if (is_vowel && progress->n_vowels < 9) progress->n_vowels++;
    if (is_vowel) progress->last_stress = said->stress;
}

void model_features_of_take(size_t n_phones, const phone_request *phones, const uint8_t *is_vowel, size_t n,
                            uint16_t *rows) {
    phrase_progress progress = {0};
    for (size_t i = 0; i < n; i++) {
        const phone_request *window[MODEL_WINDOW];
        for (size_t j = 0; j < MODEL_WINDOW; j++)
            window[j] = i + j >= 2 && i + j - 2 < n ? &phones[i + j - 2] : &SILENCE;
        model_features(n_phones, window, &progress, rows + i * MODEL_FEATURES);
        model_advance(&progress, &phones[i], is_vowel[i]);
    }
}

static void activate(float *restrict values, const float *scales, const float *biases, size_t n, int rectify) {
    for (size_t i = 0; i < n; i++) values[i] = values[i] * scales[i] + biases[i];
    if (rectify)
        for (size_t i = 0; i < n; i++) values[i] = values[i] > 0.0f ? values[i] : 0.0f;
}

static void predict(const prosody_model *model, const uint16_t rows[MODEL_FEATURES], float out[MODEL_OUTPUT_WIDTH]) {
    int16_t total[MODEL_INPUT_WIDTH] = {0};
    /* Three rows a pass. Given one, GCC 12 pairs the passes itself and then fails to vectorise them. */
    _Static_assert(MODEL_FEATURES % 3 == 0, "whole passes");
#pragma GCC unroll 16
    for (int feature = 0; feature < MODEL_FEATURES; feature += 3) {
        const int8_t *a = model->inputs + (size_t)rows[feature] * MODEL_INPUT_WIDTH;
        const int8_t *b = model->inputs + (size_t)rows[feature + 1] * MODEL_INPUT_WIDTH;
        const int8_t *c = model->inputs + (size_t)rows[feature + 2] * MODEL_INPUT_WIDTH;
        for (int i = 0; i < MODEL_INPUT_WIDTH; i++) total[i] = (int16_t)(total[i] + a[i] + b[i] + c[i]);
    }
    float input[MODEL_INPUT_WIDTH], first[MODEL_HIDDEN_WIDTH], second[MODEL_HIDDEN_WIDTH];
    for (int i = 0; i < MODEL_INPUT_WIDTH; i++) input[i] = total[i];

    float *const values[] = {input, first, second, out};
    static const size_t widths[] = {MODEL_INPUT_WIDTH, MODEL_HIDDEN_WIDTH, MODEL_HIDDEN_WIDTH, MODEL_OUTPUT_WIDTH};
    const int8_t *weights = model->layers;
    for (size_t layer = 0, neuron = 0; layer < 4; neuron += widths[layer++]) {
        if (layer) {
            for (size_t i = 0; i < widths[layer]; i++) values[layer][i] = 0.0f;
            vector_add_rows(values[layer], weights, values[layer - 1], widths[layer - 1], widths[layer]);
            weights += widths[layer - 1] * widths[layer];
        }
        activate(values[layer], model->scales + neuron, model->biases + neuron, widths[layer], layer < 3);
    }
}

DEFINE_WIDENED(model_predict, predict,
               (const prosody_model *model, const uint16_t rows[MODEL_FEATURES], float out[MODEL_OUTPUT_WIDTH]),
               (model, rows, out))

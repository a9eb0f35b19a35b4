/* model.h: the voice's small network, from a phone in context to its durations, pitch and spectrum.
 *
 * Each feature picks one row of the input table. Their sum passes two hidden layers and an output layer, with
 * ReLU between. Weights are int8, with a float scale and bias for each output of a layer.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "voice/request.h"

enum {
    MODEL_WINDOW = 5, /* a phone with two on either side */
    MODEL_FEATURES = 27,
    MODEL_INPUT_WIDTH = 256,
    MODEL_HIDDEN_WIDTH = 128,
    MODEL_OUTPUT_WIDTH = 64,
    MODEL_LAYER_WEIGHTS = 57344, /* 256 * 128 + 128 * 128 + 128 * 64 */
    MODEL_NEURONS = 576          /* 256 + 128 + 128 + 64 */
};

/* Where the outputs stand. Each holds the phone's first half, then its second. */
enum { MODEL_LOG_SAMPLES = 0, MODEL_PITCH_CENTS = 2, MODEL_CENTRE = 4 };

typedef struct {
    const int8_t *inputs; /* [model_n_rows][MODEL_INPUT_WIDTH] */
    const int8_t *layers; /* [MODEL_LAYER_WEIGHTS], each layer as [inputs][outputs] */
    const float *scales, *biases; /* [MODEL_NEURONS] */
    int version;                  /* set by model_set_shape */
} prosody_model;

/* What has been said since the last pause. Starts as zeros. */
typedef struct {
    uint8_t n_phones, n_vowels, last_stress;
} phrase_progress;

size_t model_n_rows(size_t n_phones);

/* Takes the number of elements in each of the model's arrays. Returns 0, or -1 if no model has that shape. */
int model_set_shape(prosody_model *model, size_t n_phones, size_t n_inputs, size_t n_layers, size_t n_scales,
                    size_t n_biases);

/* The rows for window[2]. What lies beyond a pause is ignored. Every phone must be below n_phones. */
void model_features(size_t n_phones, const phone_request *const window[MODEL_WINDOW], const phrase_progress *progress,
                    uint16_t rows[MODEL_FEATURES]);

void model_advance(phrase_progress *progress, const phone_request *said, int is_vowel);

/* The rows of every phone of a recording, as [n][MODEL_FEATURES], so that training sees what speaking will. */
void model_features_of_take(size_t n_phones, const phone_request *phones, const uint8_t *is_vowel, size_t n,
                            uint16_t *rows);

void model_predict(const prosody_model *model, const uint16_t rows[MODEL_FEATURES], float out[MODEL_OUTPUT_WIDTH]);

/* model.h: the voice's small network, from a phone in context to its durations, pitch and centres.
 *
 * Each feature picks one row of the input table. Their sum passes two hidden layers and an output layer, with
 * ReLU between. Weights are int8, with a float scale and bias for each output of a layer. Every sum is of whole
 * numbers, so all machines give the same result. The voices of format version 1 have a wider network, which lacks
 * the last three features and the turns.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "phones/request.h"

enum {
    MODEL_VERSION = 2,
    MODEL_1_WEIGHTS = 57344, /* in the layers of version 1 */
    MODEL_WINDOW = 5, /* a phone with two on either side */
    MODEL_FEATURES = 30,
    MODEL_INPUT_WIDTH = 128,
    MODEL_HIDDEN_WIDTH = 64,
    MODEL_OUTPUT_WIDTH = 64
};

/* Where the outputs stand. The first three each hold the phone's first half, then its second. */
enum { MODEL_LOG_SAMPLES = 0, MODEL_PITCH_CENTS = 2, MODEL_CENTRE = 4, MODEL_TURN_CENTS = 36 };

/* The turns give the melody its shape within a phone: its start less the first half's mean, its centre less the
 * mean of both, and its end less the second half's. */
enum { MODEL_TURN_START, MODEL_TURN_CENTRE, MODEL_TURN_END, MODEL_TURNS };

/* What is learnt of a speaker besides the network. A voice stores it as an array of floats. */
typedef struct {
    float melody_gain[2]; /* restores the swing that prediction averages away: below the median, and above it */
    float break_ms;       /* of a pause where the text has no punctuation */
} prosody_habits;

/* For a voice that has none of its own. */
extern const prosody_habits model_default_habits;

typedef struct {
    const int8_t *inputs;         /* [model_n_rows][input width] */
    const int8_t *layers;         /* each layer as [inputs][outputs] */
    const float *scales, *biases; /* one for each output of the input table and of each layer */
    const prosody_habits *habits;
    int version; /* 1 or MODEL_VERSION */
} prosody_model;

/* What has been said so far. Starts as zeros. */
typedef struct {
    uint8_t n_phones, n_vowels, last_stress; /* since the last pause */
    uint8_t sentence_place;                  /* what kind of clauses the sentence has had */
} phrase_progress;

size_t model_n_rows(size_t n_phones);

/* Takes the number of elements in each of the model's arrays. Returns 0, or -1 if its version has another shape.
 * A model of version 1 is given the default habits. */
int model_set_shape(prosody_model *model, size_t n_phones, size_t n_inputs, size_t n_layers, size_t n_scales,
                    size_t n_biases, size_t n_habits);

/* Whether the floats of a model whose shape is set are all of a sane size. */
int model_is_in_range(const prosody_model *model);

/* The rows for window[2]. What lies beyond a pause is ignored. Every phone must be below n_phones. */
void model_features(size_t n_phones, const phone_request *const window[MODEL_WINDOW], const phrase_progress *progress,
                    uint16_t rows[MODEL_FEATURES]);

/* Where window[2] stands in its phrase, as in a power_query. */
uint8_t model_place(const phone_request *const window[MODEL_WINDOW], const phrase_progress *progress);

void model_advance(phrase_progress *progress, const phone_request *said, int is_vowel);

/* The rows of every phone of a recording, as [n][MODEL_FEATURES], and each one's model_place, so that
 * training sees what speaking will. */
void model_features_of_take(size_t n_phones, const phone_request *phones, const uint8_t *is_vowel, size_t n,
                            uint16_t *rows, uint8_t *places);

void model_predict(const prosody_model *model, const uint16_t rows[MODEL_FEATURES], float out[MODEL_OUTPUT_WIDTH]);

/* Widens the predicted melody about the median: by the voice's habit, and then by `gain`. */
void model_widen(const prosody_model *model, float median_cents, float gain, float out[MODEL_OUTPUT_WIDTH]);

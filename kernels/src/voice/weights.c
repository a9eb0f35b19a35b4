#include "voice/weights.h"

/* Those voices' units were chosen under these values, so they stay as they are. */
const voice_weights weights_of_cepstra = {
    .pitch = {0, 1, 0.7f, 0.8f, 0.2f, 0.05f, 0.1f, 0.05f},
    .duration = 1,
    .centre = 1.0f / 2400,
    .voicing = 1,
    .stress = 0.3f,
    .position = 1,
    .penalty = 1,
    .half_phones = 0.35f,
    .join = {0, 1.9f, 0.9f, 1.3f, 0.7f, 0.55f, 0.55f, 0.4f},
    .environment = 1,
    .spectral_gap = 1.0f / 30,
    .f0_gap = 1,
    .melody_pull = 1,
    .duration_pull = 1,
    .power_pull = 1,
    .shift = 1,
};

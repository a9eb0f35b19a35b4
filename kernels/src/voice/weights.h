/* weights.h: how much each difference costs with this voice's features, and how far its units are bent.
 *
 * The builder chooses them, and a voice stores them as an array of floats. Each multiplies the weight of the same
 * purpose in engine/tuning.h, so that an experiment means the same for every voice. engine/internal/costs.h has the
 * formulas.
 */
#pragma once
#include "phones/classes.h"

typedef struct {
    /* The target cost. */
    float pitch[N_CLASSES]; /* of a miss by 300 cents, in each class of phone */
    float duration;         /* of a miss by 1000 cents of length */
    float centre;           /* of a squared step between centres */
    float voicing;          /* of a sonorant that has no pitch */
    float given_voicing;    /* of one with no pitch at its middle, where the caller gave a pitch */
    float stress, position, penalty;
    float half_phones; /* of a diphone made from two units */

    /* The join cost. */
    float join[N_CLASSES]; /* how plainly a join is heard in each class of phone */
    float environment;     /* of a join that exposes a wrong neighbour */
    float spectral_gap;    /* of a step between edges */
    float f0_gap;          /* of a gap of 300 cents */

    /* How natural prosody changes a unit where the caller asks for nothing. Each pair is a factor on the pull towards
     * the model, and the miss that is let be. A unit within all three is heard as it was recorded. */
    float melody_pull, melody_slack_semitones;
    float duration_pull, duration_slack_semitones; /* 12 is twice or half the length */
    float power_pull, power_slack_db;
    float shift; /* a factor on the limit of the pitch shifts that close gaps */
} voice_weights;

/* Voices of format versions 1 and 2 have plain cepstra as features, and no weights of their own. */
extern const voice_weights weights_of_cepstra;

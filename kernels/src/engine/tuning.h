/* tuning.h: the engine's weights and limits. The defaults in tuning.c are the product, and experiments vary them.
 *
 * docs/methods says where each value acts. Weights that the papers make sum to 1 are given so.
 */
#pragma once

/* A stream may hold back only four phones, and three of them go to the model and the diphone in hand. */
enum { STREAMING_LOOK_AHEAD = 1 };

typedef struct {
    /* Selection, equations 1 and 2. The joins get the rest of the weight. */
    float target_weight, target_norm, join_norm;

    /* The target cost, equations 3 and 4, and two more terms. */
    float f0_weight, duration_weight, centre_weight;
    float harm_weight;     /* of scaling by 100 cents */
    float penalty_weight;  /* of the builder's doubts about a unit */
    float position_weight; /* of a unit from another place in its word, syllable or clause */

    /* The join cost, equations 5 and 6. */
    float environment_weight, spectral_gap_weight, f0_gap_weight;
    float join_floor;     /* the environment cost of a join whose contexts match */
    float closable_cents; /* a pitch gap this small is cheap, since a shift closes it; 0: no preference */
    int n_candidates;
    int look_ahead; /* diphones, where whole clauses are fed */

    float scaling_cents; /* the most that time-axis scaling corrects; PSOLA does the rest */
    int vary_scaling;    /* the ratio follows the pitch inside a unit */

    float melody_gain;   /* widens the voice's melody about its median */
    float melody_pull;   /* natural prosody: 0 keeps a shifted unit's pitch, 1 bends it all the way to the melody */
    float duration_pull; /* natural prosody: 0 keeps a unit's length, 1 imposes the target's */
    float shift_k;
    float shift_guide;       /* 0 anchors a block to its own pitch, as in the paper; 1 to the target's */
    float shift_limit_cents; /* 0: no shifts */
    int spread_gaps;         /* what a shift leaves is spread over a third of each unit */

    float ssfl_ms;          /* length of the slide across a voiced join; 0: plain overlap-add */
    float ssfl_stressed_ms; /* in a stressed vowel */
    float ssfl_slide_cents; /* formants further apart are cross-faded */

    float power_strength; /* share of the way from a phone's own power to the predicted one */
    float power_limit_db;
} engine_tuning;

extern const engine_tuning engine_default_tuning;

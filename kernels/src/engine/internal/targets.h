/* targets.h: what each phone should sound like. */
#pragma once
#include "engine/internal/common.h"

/* Slot 0 and the last slot are silences of no length around the caller's phones. */
typedef struct {
    phone_request request; /* with the phone replaced by its stand-in */
    const curve_point *f0, *scale;
    double length[2];     /* of each half, in samples at rate 1 */
    float pitch_cents[2]; /* at the middle of each half */
    int8_t centre[2][FEATURE_WIDTH];
    bool has_contour;       /* the caller's points decide the pitch here */
    float begin_hz, end_hz; /* of that contour */
    uint8_t place;          /* as in power_query */
    uint8_t position;       /* POSITION_ flags */
    bool is_end;
} phone_slot;

typedef struct {
    int64_t n_pushed, n_ready;
    bool finished;
    phrase_progress progress;
    float contour_hz; /* where the caller's contour has got to; 0 when there is none */
    phone_slot slots[ENGINE_PHONE_RING];
} target_stage;

float targets_contour_hz(const phone_slot *slot, float position);
float targets_scale_cents(const phone_slot *slot, float position);

/* targets.h: what each phone should sound like. */
#pragma once
#include "engine/internal/common.h"

/* A phone waits in a queue, which is long enough to find the next f0 point in. It gets a slot, which is three times the
 * size, only when the model can see it. From there to the oldest phone that rendering reads is about 22 slots. */
enum { MAX_CONTOUR_GAP = 64 }; /* phones that a line between two f0 points may span */
enum { SLOT_RING = 32, QUEUE_RING = ENGINE_PHONE_RING - SLOT_RING };
_Static_assert(QUEUE_RING >= MAX_CONTOUR_GAP + 3, "room for a phone, the gap after it, and the end");

typedef struct {
    phone_request request;
    const curve_point *f0;
} queued_phone;

/* Slot 0 and the last slot are silences of no length around the caller's phones. */
typedef struct {
    phone_request request; /* with the phone replaced by its stand-in */
    const curve_point *f0, *scale;
    double length[2];     /* of each half, in samples at rate 1 */
    float pitch_cents[2]; /* at the middle of each half */
    float turn_cents[MODEL_TURNS];
    float stretch, gain_db; /* for rate and emphasis; they change a unit after it has been chosen */
    bool holds_melody;      /* even natural prosody must reach this pitch */
    int8_t centre[2][FEATURE_WIDTH];
    bool has_contour;       /* the caller's points decide the pitch here */
    float begin_hz, end_hz; /* of that contour */
    uint8_t place;          /* as in power_query */
    uint8_t position;       /* POSITION_ flags */
    bool is_end;
} phone_slot;

typedef struct {
    int64_t n_pushed, n_in_slots, n_ready;
    bool finished;
    phrase_progress progress;
    bool follows_emphasis; /* an earlier word of this clause was emphasised */
    bool asks_openly;      /* a word like "why" began these phrases, and no punctuation has come since */
    bool follows_break;    /* the last pause was at no punctuation */
    float contour_hz;      /* where the caller's contour has got to; 0 when there is none */
    phone_slot slots[SLOT_RING];
    queued_phone queue[QUEUE_RING];
} target_stage;

float targets_contour_hz(const phone_slot *slot, float position);
float targets_scale_cents(const phone_slot *slot, float position);

/* About how many samples the pause after this phone's clause will have, before that pause is in sight. */
float targets_guess_pause(const engine *e, const phone_slot *slot);

/* expression.c: keeps a question open past a phrase break. Call it for each request in order, before the model. */
void expression_follow_question(target_stage *stage, phone_request *request);

/* expression.c: changes the slot's predicted melody, and sets its stretch and gain. Slots must come in order. */
void expression_apply(engine *e, phone_slot *slot);

/* plan.h: the chosen units, placed in time. */
#pragma once
#include "engine/internal/selection.h"
#include "engine/internal/targets.h"

enum { SEGMENT_RING = 32 };

/* A segment is one side of a unit placed in time, or a stretch of silence. */
typedef struct {
    int64_t slot;
    uint32_t unit;
    uint8_t side;
    bool starts_phone, joined, is_voiced;
    uint32_t first_mark, n_marks;
    fine_time position; /* of the first mark in the audio */
    float source_length;
    fine_time start, end;           /* in the plan, which is at rate 1 */
    float length;                   /* the same, in samples */
    float stretch;                  /* length / source_length */
    float phone_from, phone_to;     /* the part of its phone that it covers, 0 to 1 */
    float pitch_cents[3];           /* the model's melody at its start, middle and end */
    float scale_cents, scale_share; /* the ratio chosen with the unit; the share of a correction that scaling makes */
    float shift, spread_in, spread_out; /* natural prosody: added to the period throughout, and at either end */
    float bend_cents[2];                /* added to the pitch at its start and at its end */
    float gain_db;
    const voice_weights *bending; /* the voice's own, unless it must follow what the caller asked */
    float pull_share; /* of the tuning's pulls towards the model: 1 for a short run of units, 0 for a long one */
} segment;

typedef struct {
    double debt;     /* samples that the plan is longer than it would be with no hurry */
    float inherited; /* the debt at the start of the clause */
    float allowed;   /* what the debt should be by now */
    float passed;    /* the share of the clause that has been planned */
    float pause;     /* a guess at the length of the clause's pause; 0 until it is needed */
} pace_state;

typedef struct {
    int64_t n_segments;
    double length; /* the sum of the segments' unrounded lengths */
    fine_time end;
    bool finished;
    int64_t n_in_run; /* diphones planned since the last join or pause */
    pace_state pace;
    float asked_cents; /* the pitch_cents that the last phone was asked for */
    segment segments[SEGMENT_RING];
} plan_stage;

/* intonation.c: natural prosody's shift for path's half-phone `half`, which `planned` holds. */
void intonation_shift(engine *e, const unit_path *path, int half, segment *previous, segment *planned,
                      half_trace *trace);

/* pace.c: the length to plan for a half-phone that would have `length`. Halves must come in order. */
double pace_length(engine *e, int64_t index, int half, double length);

/* melody.c: these two fill in a segment's pitch_cents and its bend. `first_slot` is where its diphone starts. */
void melody_draw(engine *e, int64_t first_slot, segment *s);
void melody_bend(engine *e, const segment *previous, segment *s, float shift_cents);

/* The pitch that exact prosody has, and the period that natural prosody has, part of the way through a segment. */
float melody_target_hz(engine *e, const segment *s, float share);
float melody_natural_period(const segment *s, float own_period, float along);

/* plan.h: the chosen units, placed in time. */
#pragma once
#include "engine/internal/selection.h"

enum { SEGMENT_RING = 32 };

/* A segment is one side of a unit placed in time, or a stretch of silence. */
typedef struct {
    int64_t slot;
    uint32_t unit;
    uint8_t side;
    bool starts_phone, joined;
    uint32_t first_mark, n_marks;
    double position; /* of the first mark in the audio */
    float source_length;
    double start, length;           /* in the plan: samples at rate 1 */
    float phone_from, phone_to;     /* the part of its phone that it covers, 0 to 1 */
    float pitch_cents[3];           /* the model's melody at its start, middle and end */
    float scale_cents, scale_share; /* the ratio chosen with the unit; the share of a correction that scaling makes */
    float shift, spread_in, spread_out; /* natural prosody: added to the period throughout, and at either end */
    float gain_db;
} segment;

typedef struct {
    int64_t n_segments;
    double length;
    bool finished;
    segment segments[SEGMENT_RING];
} plan_stage;

/* intonation.c: natural prosody's shift for path's half-phone `half`, which `planned` holds. */
void intonation_shift(engine *e, const unit_path *path, int half, segment *previous, segment *planned,
                      half_trace *trace);

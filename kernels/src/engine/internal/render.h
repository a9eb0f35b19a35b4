/* render.h: overlap-add, from the plan to samples. */
#pragma once
#include "dsp/gain.h"
#include "engine/internal/reader.h"

enum {
    MAX_STRAY = 8,   /* segments between the cursor and the clock; only phones shorter than a period get that far */
    MIX_SPENT = UNLESS_SMALL(768, 128), /* samples that may have left the mix before it is moved down */
    MIX_SIZE = MIX_SPENT + 1408, /* those, a period behind the grain, a period after it, and its ringing */
};

typedef struct {
    int64_t segment;
    uint32_t mark; /* within the segment */
    float offset;  /* of that mark from the segment's first */
} source_cursor;

typedef struct {
    float rate, pitch_cents, volume_db;
} controls;

typedef struct {
    bool started, ended;
    controls wanted, now;
    int64_t clock;          /* the segment that holds plan_time */
    int64_t n_announced;    /* segments whose start has been logged */
    fine_time plan_time, time; /* of the next grain, in the plan and in the output */
    float last_period, last_gain_db, power_db, phone_db;
    int64_t last_slot;
    source_cursor cursor;
    uint32_t noise_seed;
    audio_reader readers[2];
    int reader;
    int64_t mix_start, n_final; /* mix[0] is output sample mix_start; those before n_final have left the mix */
    int64_t n_mixed;            /* the mix is silent from this sample on */
    float mix[MIX_SIZE];
    gain_stage gain;
    size_t n_ready, n_taken;
    int16_t ready[MAX_OUTPUT_PERIOD + 64];
} render_stage;

/* grain.c: a windowed piece of audio centred on `time` in the output. */
typedef struct {
    fine_time time, position; /* its centre, in the output and in the audio */
    float left, right;     /* the window's two half-widths, in output samples */
    float step, gain;
    bool is_noise;
    float blend; /* weight of the period across a join; 0: none */
    fine_time other_position;
    const formant_set *formants, *other_formants;
} grain;

void grain_add(engine *e, const grain *g);

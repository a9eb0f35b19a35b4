/* engine_state.h: what the engine's stages share. */
#pragma once
#include <math.h>
#include <stdbool.h>

#include "kernels.h"

#define NO_UNIT UINT32_MAX

enum {
    SAMPLES_PER_MS = VOICE_RATE_HZ / 1000,
    NOISE_PERIOD = 80, /* the spacing of marks where there is no pitch */
    COLUMN_RING = ENGINE_MAX_LOOK_AHEAD + 2,
    SEGMENT_RING = 32,
    MAX_STRAY = 8, /* segments between the cursor and the clock; only phones shorter than a period get that far */
    READER_SIZE = 2560,
    MIX_SPENT = 768, /* samples that may have left the mix before it is moved down */
    MIX_SIZE = 2176, /* those, a period behind the grain, a period after it, and its ringing */
    MAX_OUTPUT_PERIOD = 640,
};

/* Also maps NaN to low, which is what keeps a hostile voice or request from reaching an index. */
static inline float clamp(float x, float low, float high) { return x > low ? (x < high ? x : high) : low; }
/* Like fminf and fmaxf, these pass over a NaN in x; unlike them, they are one instruction. */
static inline float at_most(float x, float limit) { return x < limit ? x : limit; }
static inline float at_least(float x, float limit) { return x > limit ? x : limit; }
static inline float ratio_of(float cents) { return exp2f(cents * (1.0f / 1200.0f)); }
static inline float cents_of(float ratio) { return 1200.0f * log2f(ratio); }
static inline float mark_period(uint16_t mark) { return (float)(mark % MARK_VOICED) / MARK_STEPS_PER_SAMPLE; }
static inline bool mark_voiced(uint16_t mark) { return mark >= MARK_VOICED; }

/* targets.c. Slot 0 and the last slot are silences of no length around the caller's phones. */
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

/* selection.c. Column j holds the candidates for the diphone of slots j and j + 1. */
typedef struct {
    uint32_t unit[2]; /* that gives each side; they differ for a diphone made from half-phones */
    float f0_cost, duration_cost, centre_cost, harm_cost;
    float environment[2]; /* the mismatch that a join at either end would expose */
    float scale_cents, scale_share;
    float moved_cents; /* how far its pitch is expected to move before it meets a neighbour */
    float target_cost;
} candidate;

typedef struct {
    int n;
    candidate candidates[ENGINE_MAX_CANDIDATES];
    float target_term[ENGINE_MAX_CANDIDATES];
    float join_term[ENGINE_MAX_CANDIDATES][ENGINE_MAX_CANDIDATES]; /* [this column's][the previous one's] */
} column;

typedef struct {
    int64_t n_built, n_chosen;
    int last_choice;
    float target_mean, join_mean; /* of the chosen path's terms */
    column columns[COLUMN_RING];
} selection_stage;

/* The diphone just chosen, then the best guess at those after it. */
typedef struct {
    int64_t first_column;
    int n;
    const candidate *steps[ENGINE_MAX_LOOK_AHEAD + 1];
    float environment_cost, spectral_gap_cost, f0_gap_cost; /* of the join before the first */
} unit_path;

/* plan.c. A segment is one side of a unit placed in time, or a stretch of silence. */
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

/* reader.c */
typedef struct {
    int64_t first_frame, end_frame; /* samples holds the hops from first_frame, the last of them half summed */
    float samples[READER_SIZE];
} audio_reader;

/* render.c */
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
    double plan_time, time; /* of the next grain, in the plan and in the output */
    float last_period, last_gain_db, power_db, phone_db;
    int64_t last_slot;
    source_cursor cursor;
    uint32_t noise_seed;
    audio_reader readers[2];
    int reader;
    int64_t mix_start, n_final; /* mix[0] is output sample mix_start; those before n_final have left the mix */
    float mix[MIX_SIZE];
    gain_stage gain;
    size_t n_ready, n_taken;
    int16_t ready[MAX_OUTPUT_PERIOD + 64];
} render_stage;

struct engine {
    const voice *voice;
    engine_tuning tuning;
    bool natural;
    engine_log *log;
    target_stage targets;
    selection_stage selection;
    plan_stage plan;
    render_stage render;
};

static inline phone_slot *slot_at(engine *e, int64_t index) {
    return &e->targets.slots[(uint64_t)index % ENGINE_PHONE_RING];
}
static inline segment *segment_at(engine *e, int64_t index) {
    return &e->plan.segments[(uint64_t)index % SEGMENT_RING];
}
static inline int phone_at(engine *e, int64_t index) { return index < 0 ? 0 : slot_at(e, index)->request.phone; }

/* Each of these returns false when it needs more phones, and may then be called again. */
bool targets_reach(engine *e, int64_t slot);
bool selection_choose(engine *e, unit_path *path);
bool plan_extend(engine *e);
bool render_step(engine *e);

float targets_contour_hz(const phone_slot *slot, float position);
float targets_scale_cents(const phone_slot *slot, float position);

/* candidates.c: fill the column for the diphone that starts at slot. */
void candidates_find(engine *e, int64_t slot, const column *previous, column *found);

/* intonation.c: natural prosody's shift for path's half-phone `half`, which `planned` holds. */
void intonation_shift(engine *e, const unit_path *path, int half, segment *previous, segment *planned,
                      half_trace *trace);

/* out[i] is the voice's audio at position + i * step. */
void reader_read(audio_reader *reader, const voice *v, double position, double step, float *out, size_t n);

/* grain.c: a windowed piece of audio centred on `time` in the output. */
typedef struct {
    double time, position; /* its centre, in the output and in the audio */
    float left, right;     /* the window's two half-widths, in output samples */
    float step, gain;
    bool is_noise;
    float blend; /* weight of the period across a join; 0: none */
    double other_position;
    const formant_set *formants, *other_formants;
} grain;

void grain_add(engine *e, const grain *g);

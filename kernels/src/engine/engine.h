/* engine.h: the stages of one utterance. Push phones, pull 16 kHz samples.
 *
 * Rendering pulls from planning, planning from selection, and selection from the targets, each only as far as it
 * must. A stage that lacks input waits rather than guessing, so the samples depend neither on the size of a read
 * nor on how the phones were split. No call allocates, locks or does I/O. One thread per state.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "base/small.h"
#include "engine/tuning.h"
#include "phones/request.h"
#include "voice/voice.h"

enum { ENGINE_MAX_CANDIDATES = UNLESS_SMALL(24, 12), ENGINE_MAX_LOOK_AHEAD = 6, ENGINE_PHONE_RING = 104 };

/* One half-phone as planned. Sub-costs are weighted; a diphone's are all on its first half. */
typedef struct {
    int64_t phone;        /* index in the utterance; -1 and n are the silences around it */
    uint32_t unit;        /* 0xffffffff: none */
    uint8_t side;         /* of the unit: side 0 ends a phone and side 1 starts one */
    uint8_t joined;       /* it did not follow the half before in the recording */
    double start, length; /* in samples at rate 1 */
    float f0_cost, duration_cost, centre_cost, harm_cost, environment_cost, spectral_gap_cost, f0_gap_cost;
    float scale_cents;                                    /* the ratio chosen with the unit */
    float shift_cents, gap_before_cents, gap_after_cents; /* natural prosody; the gap to the half before */
    float predicted_db, gain_db;
} half_trace;

/* One pitch period, or 5 ms of noise, as rendered. Pitches are 0 where unvoiced. */
typedef struct {
    double at;
    int64_t phone;
    float target_hz, source_hz, output_hz, scale_cents, blend, gain_db;
} grain_trace;

/* One call may start every phone in the ring. The other half is room for starts that the caller has not yet taken. */
enum { ENGINE_MAX_STARTS = UNLESS_SMALL(256, 208) };

/* Filled by engine_render; the caller empties its lists between calls by lowering their counts. */
typedef struct {
    int64_t n_read, n_started; /* samples and phones, in all */
    size_t n_starts;
    int64_t starts[ENGINE_MAX_STARTS];   /* the sample at which each further phone starts */
    size_t n_halves, n_grains, capacity; /* capacity 0: no tracing; else at least 4 * ENGINE_PHONE_RING */
    half_trace *halves;
    grain_trace *grains;
} engine_log;

/* What selection looks for in one diphone. Each field has the two sides. */
typedef struct {
    int8_t centre[2][FEATURE_WIDTH];
    float pitch_cents[2], length_cents[2];
    uint8_t phone[2], outer_phone[2], stress[2], position[2], holds_melody[2], has_contour[2];
} diphone_target;

typedef struct engine engine;

/* Bytes the caller must supply, aligned as for a double. They need not be cleared. */
size_t engine_size(void);

/* The voice must have passed voice_prepare. It and the log must outlive the engine. */
void engine_init(engine *e, const voice *v, const engine_tuning *tuning, int natural, engine_log *log);

/* Takes as many phones as fit and returns the count, or -1 if the first is invalid. The points are not copied:
 * they must stay until ENGINE_PHONE_RING more phones have been taken. */
int engine_push(engine *e, const phone_request *phones, size_t n_phones, const curve_point *points, size_t n_points);

/* No more phones will come. Returns 0 if that was known already. */
int engine_finish(engine *e);

/* Rate and pitch glide over about 10 ms and volume over 5; before the first sample they apply at once. */
void engine_set(engine *e, float rate, float pitch_cents, float volume_db);

/* Returns fewer than n_samples when it needs phones, the trace is full, or the utterance has ended. */
size_t engine_render(engine *e, int16_t *out, size_t n_samples);

int engine_ended(const engine *e);

/* How long the voice would make the pause that ends these phones, in ms at rate 1. */
double engine_pause_ms(const voice *v, const phone_request *phones, size_t n_phones);

/* For an engine that will not render: the next phone's length in samples and its pitch in Hz at a quarter and at
 * three quarters of it, from the model alone. Returns 0 when it needs phones. */
int engine_predict(engine *e, float out[3]);

/* Likewise, the next diphones' targets, from the silence before the first phone. Returns how many it wrote. */
size_t engine_describe(engine *e, diphone_target *targets, size_t room);

/* utterance.h: the loop that every shell speaks through. It hands the engine phones as it needs them, converts the
 * samples to the rate that was asked for, and says when each phone starts.
 *
 * No call allocates, locks or does I/O. One thread per state.
 */
#pragma once
#include "dsp/converter.h"
#include "engine/engine.h"

enum { UTTERANCE_MIN_RATE_HZ = 8000, UTTERANCE_MAX_RATE_HZ = 48000 };
enum { UTTERANCE_STAGED = UNLESS_SMALL(256, 64), UTTERANCE_RECENT_PHONES = 512 };

typedef struct {
    int64_t at;    /* at the output's rate */
    int64_t index; /* among the utterance's phones */
    uint8_t phone; /* as it was fed, even if a stand-in speaks it */
} phone_start;

/* Callers may read these fields. They write only the trace's, in `log`. */
typedef struct {
    engine *engine;
    engine_log log;
    int rate_hz;
    int64_t n_read;            /* samples, at that rate */
    int64_t n_pushed, n_taken; /* phones handed to the engine, and starts handed to the caller */

    const phone_request *phones; /* fed, and not yet pushed */
    const curve_point *points;
    size_t n_phones, n_points;
    int is_finished;
    int is_invalid; /* the phone after the last one pushed is not valid for the voice, and nothing more is spoken */

    converter *converter; /* NULL at the voice's own rate */
    double step;          /* its input samples for each output */
    size_t n_staged, n_converted;
    float staged[UTTERANCE_STAGED];
    uint8_t recent_phones[UTTERANCE_RECENT_PHONES];
} utterance;

/* Bytes that the caller must supply for an utterance, aligned as for a double. They need not be cleared. */
size_t utterance_size(int rate_hz);

/* The rate must be within the limits above. `tuning` may be NULL for the default. `has_whole_clauses` promises that
 * the input comes a pause at a time, which lets selection look further ahead. */
void utterance_init(utterance *u, const voice *v, const engine_tuning *tuning, int is_natural, int has_whole_clauses,
                    int rate_hz);

/* Lends the next phones. n_phones must be 0 beforehand, and they must stay until it is 0 again. Their points must
 * stay until ENGINE_PHONE_RING further phones have been pushed. */
void utterance_feed(utterance *u, const phone_request *phones, size_t n_phones, const curve_point *points,
                    size_t n_points);

/* Nothing more will be fed. */
void utterance_finish(utterance *u);

/* Hands the engine what it has room for, and returns whether it learnt anything. Reading does this by itself. */
int utterance_push(utterance *u);

/* Returns fewer than n_samples when the utterance has ended, needs phones, is crowded, or has a full trace. */
size_t utterance_read(utterance *u, int16_t *out, size_t n_samples);

/* So many starts are waiting that reading stops until they are taken. */
int utterance_is_crowded(const utterance *u);

/* Takes, in order, up to `room` of the starts that lie before a sample, and returns how many. Later ones come too
 * only if the utterance would otherwise stay crowded, which takes a hundred phones within one pitch period. */
size_t utterance_take_starts(utterance *u, int64_t before, phone_start *starts, size_t room);

/* The same, for the starts within the samples read so far, and for all of them once the utterance has ended. */
size_t utterance_take_due_starts(utterance *u, phone_start *starts, size_t room);

int utterance_ended(const utterance *u);

#include "engine/utterance.h"

#include <string.h>

#include "base/internal/sizes.h"
#include "dsp/vector.h"

_Static_assert(UTTERANCE_RECENT_PHONES >= ENGINE_PHONE_RING + ENGINE_MAX_STARTS, "room for every phone not yet taken");

static size_t rounded_up(size_t n_bytes) { return (n_bytes + sizeof(double) - 1) / sizeof(double) * sizeof(double); }

/* The engine follows the utterance in its memory, and the converter follows the engine. */
size_t utterance_size(int rate_hz) {
    return rounded_up(sizeof(utterance)) + rounded_up(engine_size()) +
           (rate_hz == VOICE_RATE_HZ ? 0 : converter_size());
}

void utterance_init(utterance *u, const voice *v, const engine_tuning *tuning, int is_natural, int has_whole_clauses,
                    int rate_hz) {
    memset(u, 0, sizeof *u);
    u->rate_hz = rate_hz;
    u->engine = (engine *)(void *)((char *)u + rounded_up(sizeof *u));
    engine_tuning chosen = tuning ? *tuning : engine_default_tuning;
    if (!has_whole_clauses && chosen.look_ahead > STREAMING_LOOK_AHEAD) chosen.look_ahead = STREAMING_LOOK_AHEAD;
    engine_init(u->engine, v, &chosen, is_natural, &u->log);
    if (rate_hz == VOICE_RATE_HZ) return;
    u->converter = (converter *)(void *)((char *)u + utterance_size(VOICE_RATE_HZ));
    u->step = (double)VOICE_RATE_HZ / rate_hz;
    converter_init(u->converter, u->step, u->step);
}

void utterance_feed(utterance *u, const phone_request *phones, size_t n_phones, const curve_point *points,
                    size_t n_points) {
    u->phones = phones;
    u->n_phones = n_phones;
    u->points = points;
    u->n_points = n_points;
}

void utterance_finish(utterance *u) { u->is_finished = 1; }

int utterance_is_crowded(const utterance *u) { return u->log.n_starts > ENGINE_MAX_STARTS - ENGINE_PHONE_RING; }

int utterance_push(utterance *u) {
    int n = u->n_phones ? engine_push(u->engine, u->phones, u->n_phones, u->points, u->n_points) : 0;
    if (n < 0) {
        u->is_invalid = 1;
        return 0;
    }
    for (int i = 0; i < n; i++, u->n_phones--)
        u->recent_phones[u->n_pushed++ % UTTERANCE_RECENT_PHONES] = u->phones++->phone;
    return (u->is_finished && !u->n_phones && engine_finish(u->engine)) || n;
}

static size_t render(utterance *u, int16_t *out, size_t n_samples) {
    size_t n = engine_render(u->engine, out, n_samples);
    while (n < n_samples && !utterance_is_crowded(u) && utterance_push(u))
        n += engine_render(u->engine, out + n, n_samples - n);
    return n;
}

/* How many samples the speech rendered so far comes to, at the output's rate. */
static int64_t converted_length(const utterance *u) {
    return (u->log.n_read * u->rate_hz + VOICE_RATE_HZ - 1) / VOICE_RATE_HZ;
}

/* Renders little more than n_outputs need, so that a change of rate or pitch is not heard late. After the end it
 * gives silence, which pushes the last samples out of the converter's filters. */
static int stage(utterance *u, size_t n_outputs) {
    int16_t rendered[UTTERANCE_STAGED] = {0};
    const size_t n_wanted =
        smaller(smaller(n_outputs, UINT16_MAX) * VOICE_RATE_HZ / (size_t)u->rate_hz + 16, UTTERANCE_STAGED);
    u->n_staged = engine_ended(u->engine) ? n_wanted : render(u, rendered, n_wanted);
    u->n_converted = 0;
    for (size_t i = 0; i < u->n_staged; i++) u->staged[i] = rendered[i];
    return u->n_staged || engine_ended(u->engine);
}

static size_t convert(utterance *u, int16_t *out, size_t n_samples) {
    size_t n_done = 0;
    for (;;) {
        float converted[2 * UTTERANCE_STAGED];
        size_t n_wanted = smaller(n_samples - n_done, sizeof converted / sizeof *converted);
        if (engine_ended(u->engine)) n_wanted = smaller(n_wanted, (size_t)(converted_length(u) - u->n_read) - n_done);
        if (!n_wanted) return n_done;
        size_t n_in = u->n_staged - u->n_converted, n_steps = n_wanted;
        const size_t n =
            converter_process(u->converter, u->staged + u->n_converted, &n_in, &u->step, 0, &n_steps, converted);
        vector_to_int16(converted, 1, out + n_done, n);
        u->n_converted += n_in;
        n_done += n;
        if (n_steps < n_wanted && !stage(u, n_samples - n_done)) return n_done;
    }
}

size_t utterance_read(utterance *u, int16_t *out, size_t n_samples) {
    const size_t n = u->converter ? convert(u, out, n_samples) : render(u, out, n_samples);
    u->n_read += (int64_t)n;
    return n;
}

size_t utterance_take_starts(utterance *u, int64_t before, phone_start *starts, size_t room) {
    engine_log *log = &u->log;
    size_t n = 0;
    for (; n < room && log->n_starts; n++, log->n_starts--, u->n_taken++) {
        const int64_t at = (log->starts[n] * u->rate_hz + VOICE_RATE_HZ / 2) / VOICE_RATE_HZ;
        if (at >= before && !utterance_is_crowded(u)) break;
        starts[n] = (phone_start){at, u->n_taken, u->recent_phones[u->n_taken % UTTERANCE_RECENT_PHONES]};
    }
    if (n) memmove(log->starts, log->starts + n, log->n_starts * sizeof *log->starts);
    return n;
}

size_t utterance_take_due_starts(utterance *u, phone_start *starts, size_t room) {
    return utterance_take_starts(u, utterance_ended(u) ? INT64_MAX : u->n_read, starts, room);
}

int utterance_ended(const utterance *u) { return engine_ended(u->engine) && u->n_read == converted_length(u); }

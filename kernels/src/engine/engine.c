#include <string.h>

#include "engine/internal/costs.h"
#include "engine/internal/engine_state.h"

size_t engine_size(void) { return sizeof(engine); }

static void push_silence(engine *e) { *queued_at(e, e->targets.n_pushed++) = (queued_phone){0}; }

void engine_init(engine *e, const voice *v, const engine_tuning *tuning, int natural, engine_log *log) {
    e->voice = v;
    e->tuning = *tuning;
    e->natural = natural;
    e->log = log;
    e->tuning.n_candidates = (int)clamp((float)tuning->n_candidates, 1, ENGINE_MAX_CANDIDATES);
    e->tuning.look_ahead = (int)clamp((float)tuning->look_ahead, 0, ENGINE_MAX_LOOK_AHEAD);
    e->tuning.scaling_cents = clamp(tuning->scaling_cents, 0, 400);
    /* The rings are written before they are read, and clearing them would be most of the cost of starting. */
    memset(&e->targets, 0, offsetof(target_stage, slots));
    memset(&e->selection, 0, offsetof(selection_stage, columns));
    memset(&e->plan, 0, offsetof(plan_stage, segments));
    memset(&e->render, 0, sizeof e->render);
    e->selection.target_mean = powf(USUAL_NORM, tuning->target_norm);
    e->selection.join_mean = powf(USUAL_NORM, tuning->join_norm);
    e->render.wanted = e->render.now = (controls){.rate = 1};
    e->render.last_period = NOISE_PERIOD;
    gain_init(&e->render.gain, 0);
    push_silence(e);
}

static bool is_valid(const voice *v, const phone_request *phone, size_t n_points) {
    return phone->phone < v->n_phones && phone->stress <= STRESS_UNKNOWN && phone->ms <= 1e6 &&
           fabsf(phone->db) <= 200 && (uint64_t)phone->first_point + phone->n_f0 + phone->n_scale <= n_points;
}

int engine_push(engine *e, const phone_request *phones, size_t n_phones, const curve_point *points, size_t n_points) {
    if (e->targets.finished) return -1;
    const int64_t room = e->targets.n_ready + QUEUE_RING - 1 - e->targets.n_pushed; /* one is kept for the end */
    int n = 0;
    for (; n < room && (size_t)n < n_phones; n++) {
        const phone_request *phone = &phones[n];
        if (!is_valid(e->voice, phone, n_points)) return n ? n : -1;
        queued_phone *queued = queued_at(e, e->targets.n_pushed++);
        *queued = (queued_phone){*phone, n_points ? points + phone->first_point : NULL};
        queued->request.phone = e->voice->stand_in[phone->phone];
        if (e->voice->phone_class[queued->request.phone] != CLASS_VOWEL) queued->request.stress = STRESS_NONE;
    }
    return n;
}

int engine_finish(engine *e) {
    if (e->targets.finished) return 0;
    push_silence(e);
    e->targets.finished = true;
    return 1;
}

void engine_set(engine *e, float rate, float pitch_cents, float volume_db) {
    e->render.wanted = (controls){clamp(rate, 0.1f, 10), clamp(pitch_cents, -4800, 4800), clamp(volume_db, -200, 60)};
    if (!e->render.started) e->render.now = e->render.wanted;
}

static bool log_is_full(const engine_log *log) {
    return log->capacity && (log->n_grains >= log->capacity || log->n_halves + 2 * ENGINE_PHONE_RING > log->capacity);
}

size_t engine_render(engine *e, int16_t *out, size_t n_samples) {
    render_stage *r = &e->render;
    size_t n_written = 0;
    while (n_written < n_samples) {
        if (r->n_taken == r->n_ready && (r->ended || log_is_full(e->log) || !render_step(e))) break;
        const size_t n_left = r->n_ready - r->n_taken,
                     n = n_left < n_samples - n_written ? n_left : n_samples - n_written;
        memcpy(out + n_written, r->ready + r->n_taken, n * sizeof *out);
        r->n_taken += n;
        n_written += n;
    }
    e->log->n_read += (int64_t)n_written;
    return n_written;
}

int engine_ended(const engine *e) { return e->render.ended && e->render.n_taken == e->render.n_ready; }

int engine_predict(engine *e, float out[3]) {
    const int64_t index = e->selection.n_chosen + 1;
    if (!targets_reach(e, index) || slot_at(e, index)->is_end) return 0;
    const phone_slot *slot = slot_at(e, index);
    e->selection.n_chosen = index;
    out[0] = (float)(slot->length[0] + slot->length[1]) * slot->stretch;
    const float asked_cents = slot->has_contour ? 0 : slot->request.pitch_cents;
    for (int half = 0; half < 2; half++) out[1 + half] = ratio_of(slot->pitch_cents[half] + asked_cents);
    return 1;
}

size_t engine_describe(engine *e, diphone_target *targets, size_t room) {
    size_t n = 0;
    while (n < room && targets_reach(e, e->selection.n_chosen + 1))
        targets[n++] = candidates_describe(e, e->selection.n_chosen++);
    return n;
}

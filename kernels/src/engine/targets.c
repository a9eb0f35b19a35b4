/* What each phone should sound like: the model's prediction, overruled by what the caller gave. */
#include "engine/internal/engine_state.h"
#include "phones/context.h"

static const phone_request SILENCE = {0};
static const float MAX_TURN_CENTS = 300;

static float along(const curve_point *points, size_t n, curve_point before, curve_point after, float position) {
    size_t i = 0;
    while (i < n && points[i].position <= position) before = points[i++];
    if (i < n) after = points[i];
    const float span = after.position - before.position;
    return span > 0 ? before.value + (after.value - before.value) * clamp((position - before.position) / span, 0, 1)
                    : before.value;
}

float targets_contour_hz(const phone_slot *slot, float position) {
    const curve_point before = {0, slot->begin_hz}, after = {1, slot->end_hz};
    return clamp(along(slot->f0, slot->request.n_f0, before, after, position), 20, 2000);
}

float targets_scale_cents(const phone_slot *slot, float position) {
    const size_t n = slot->request.n_scale;
    if (!n) return 0;
    const curve_point before = {0, slot->scale[0].value}, after = {1, slot->scale[n - 1].value};
    return clamp(along(slot->scale, n, before, after, position), -400, 400);
}

/* The first f0 point within `reach` phones after `index`, with its distance in samples from that phone's end as
 * its position; value 0 if there is none. Lengths that the model has yet to decide count as the phone's mean. */
static bool find_next_point(engine *e, int64_t index, int reach, bool stop_at_pause, curve_point *found) {
    *found = (curve_point){0, 0};
    for (int64_t i = index + 1; i <= index + reach; i++) {
        if (stop_at_pause && !queued_at(e, i - 1)->request.phone) break;
        if (i >= e->targets.n_pushed) return e->targets.finished;
        const queued_phone *next = queued_at(e, i);
        const phone_request *request = &next->request;
        const float length =
            request->ms >= 0 ? (float)request->ms * SAMPLES_PER_MS : e->voice->mean_length[request->phone];
        found->position += request->n_f0 ? next->f0[0].position * length : length;
        if (request->n_f0) {
            found->value = next->f0[0].value;
            break;
        }
    }
    return true;
}

static void follow_contour(target_stage *stage, phone_slot *slot, curve_point next) {
    const size_t n = slot->request.n_f0;
    const float length = (float)(slot->length[0] + slot->length[1]);
    /* Before the first point and after the last, the pitch holds. */
    slot->begin_hz = stage->contour_hz ? stage->contour_hz : n ? slot->f0[0].value : next.value;
    slot->has_contour = slot->begin_hz > 0;
    if (!slot->has_contour) return;
    const curve_point last = n ? slot->f0[n - 1] : (curve_point){0, slot->begin_hz};
    const float inside = (1 - last.position) * length;
    slot->end_hz = last.value;
    if (next.value && inside > 0) slot->end_hz += (next.value - last.value) * inside / (inside + next.position);
    /* A pause with no point in sight hands the melody back to the voice. */
    stage->contour_hz = slot->request.phone || n || next.value ? slot->end_hz : 0;
    for (int half = 0; half < 2; half++)
        slot->pitch_cents[half] = cents_of(targets_contour_hz(slot, 0.25f + 0.5f * (float)half));
    for (int i = 0; i < MODEL_TURNS; i++) slot->turn_cents[i] = 0;
}

static void run_model(const voice *v, const phone_request *const window[MODEL_WINDOW], const phrase_progress *progress,
                      float out[MODEL_OUTPUT_WIDTH]) {
    uint16_t rows[MODEL_FEATURES];
    model_features(v->n_phones, window, progress, rows);
    model_predict(&v->model, rows, out);
}

static float half_length(const float out[MODEL_OUTPUT_WIDTH], int half) {
    return expf(clamp(out[MODEL_LOG_SAMPLES + half], 4, 9));
}

static void predict(engine *e, const phone_request *const window[MODEL_WINDOW], phone_slot *slot) {
    const voice *v = e->voice;
    float out[MODEL_OUTPUT_WIDTH];
    run_model(e->voice, window, &e->targets.progress, out);
    model_widen(&v->model, v->median_cents, e->tuning.melody_gain, out);
    for (int half = 0; half < 2; half++) {
        slot->length[half] = half_length(out, half);
        slot->pitch_cents[half] = v->median_cents + clamp(out[MODEL_PITCH_CENTS + half] - v->median_cents, -1200, 1400);
        for (int i = 0; i < FEATURE_WIDTH; i++)
            slot->centre[half][i] =
                (int8_t)((int)(clamp(out[MODEL_CENTRE + half * FEATURE_WIDTH + i], -127, 127) + 128.5f) - 128);
    }
    for (int i = 0; i < MODEL_TURNS; i++)
        slot->turn_cents[i] = clamp(out[MODEL_TURN_CENTS + i], -MAX_TURN_CENTS, MAX_TURN_CENTS);
    if (!slot->request.phone && slot->request.context[CONTEXT_ENDING] == CONTEXT_ENDS_PHRASE)
        slot->length[0] = slot->length[1] = at_least(v->model.habits->break_ms, 1) * SAMPLES_PER_MS / 2;
    if (slot->request.ms >= 0) {
        const double length = slot->request.ms * SAMPLES_PER_MS;
        /* A whole first half keeps the sum of the two exact. */
        slot->length[0] = floor(length * slot->length[0] / (slot->length[0] + slot->length[1]));
        slot->length[1] = length - slot->length[0];
    }
}

float targets_guess_pause(const engine *e, const phone_slot *slot) {
    const phone_request pause = {.context = {[CONTEXT_ENDING] = slot->request.context[CONTEXT_ENDING]}};
    const phone_request *window[MODEL_WINDOW] = {&slot->request, &slot->request, &pause, &SILENCE, &SILENCE};
    float out[MODEL_OUTPUT_WIDTH];
    run_model(e->voice, window, &e->targets.progress, out);
    return half_length(out, 0) + half_length(out, 1);
}

double engine_pause_ms(const voice *v, const phone_request *phones, size_t n_phones) {
    const phone_request *pause = &phones[n_phones - 1];
    if (pause->context[CONTEXT_ENDING] == CONTEXT_ENDS_PHRASE) return at_least(v->model.habits->break_ms, 1);
    phrase_progress progress = {0};
    for (const phone_request *said = phones; said < pause; said++)
        model_advance(&progress, said, v->phone_class[said->phone] == CLASS_VOWEL);
    const phone_request *window[MODEL_WINDOW] = {n_phones > 2 ? pause - 2 : &SILENCE,
                                                 n_phones > 1 ? pause - 1 : &SILENCE, pause, &SILENCE, &SILENCE};
    float out[MODEL_OUTPUT_WIDTH];
    run_model(v, window, &progress, out);
    return (half_length(out, 0) + half_length(out, 1)) / SAMPLES_PER_MS;
}

static void fill_slots(engine *e, int64_t last) {
    target_stage *stage = &e->targets;
    for (; stage->n_in_slots <= last && stage->n_in_slots < stage->n_pushed; stage->n_in_slots++) {
        const queued_phone *queued = queued_at(e, stage->n_in_slots);
        *slot_at(e, stage->n_in_slots) =
            (phone_slot){.request = queued->request,
                         .f0 = queued->f0,
                         .scale = queued->f0 ? queued->f0 + queued->request.n_f0 : NULL,
                         .is_end = stage->finished && stage->n_in_slots + 1 == stage->n_pushed};
    }
}

static bool prepare(engine *e, int64_t index) {
    target_stage *stage = &e->targets;
    if (index >= stage->n_pushed) return false;
    fill_slots(e, index + MODEL_WINDOW / 2);
    phone_slot *slot = slot_at(e, index);
    const phone_request *request = &slot->request;

    /* Nothing looks past a pause, so a pause lets everything before it be spoken. */
    const phone_request *window[MODEL_WINDOW] = {&SILENCE, &SILENCE, request, &SILENCE, &SILENCE};
    for (int i = 1; i <= 2 && i <= index; i++) window[2 - i] = &slot_at(e, index - i)->request;
    for (int i = 1; i <= 2 && window[1 + i]->phone; i++) {
        if (index + i >= stage->n_pushed) return false;
        window[2 + i] = &slot_at(e, index + i)->request;
    }
    const bool following = stage->contour_hz || request->n_f0;
    const bool ends_on_point = request->n_f0 && slot->f0[request->n_f0 - 1].position >= 1;
    curve_point next;
    if (!find_next_point(e, index, ends_on_point ? 0 : following ? MAX_CONTOUR_GAP : 2, !following, &next))
        return false;

    expression_follow_question(stage, &slot->request);
    request_positions(request, 1, &slot->position);
    predict(e, window, slot);
    expression_apply(e, slot);
    follow_contour(stage, slot, next);
    slot->place = model_place(window, &stage->progress);
    model_advance(&stage->progress, request, e->voice->phone_class[request->phone] == CLASS_VOWEL);
    return true;
}

bool targets_reach(engine *e, int64_t slot) {
    for (; e->targets.n_ready <= slot; e->targets.n_ready++)
        if (!prepare(e, e->targets.n_ready)) return false;
    return true;
}

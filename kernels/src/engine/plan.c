/* Places each chosen half-phone in time, with its melody and its gain. */
#include "engine/internal/engine_state.h"

static segment *append(engine *e, segment planned) {
    segment *placed = segment_at(e, e->plan.n_segments++);
    *placed = planned;
    placed->start = e->plan.length;
    e->plan.length += planned.length;
    return placed;
}

static void append_silence(engine *e, int64_t slot, double length, bool starts_phone) {
    const uint32_t n_marks = (uint32_t)(length / NOISE_PERIOD) + 1;
    append(e, (segment){.slot = slot,
                        .unit = NO_UNIT,
                        .starts_phone = starts_phone,
                        .joined = true,
                        .n_marks = n_marks,
                        .source_length = (float)n_marks * NOISE_PERIOD,
                        .length = length});
}

static segment side_of_unit(const voice *v, uint32_t unit, int side) {
    const voice_unit *u = &v->units[unit];
    segment s = {.unit = unit,
                 .side = (uint8_t)side,
                 .first_mark = u->first_mark,
                 .n_marks = u->n_marks[side],
                 .position = (double)u->offset / MARK_STEPS_PER_SAMPLE};
    for (int m = 0; side && m < u->n_marks[0]; m++) s.position += mark_period(v->marks[s.first_mark++]);
    for (uint32_t m = 0; m < s.n_marks; m++) s.source_length += mark_period(v->marks[s.first_mark + m]);
    return s;
}

static void draw_melody(engine *e, int64_t first_slot, segment *s) {
    const phone_slot *own = slot_at(e, s->slot), *across = slot_at(e, first_slot + 1 - s->side);
    const float middle = own->pitch_cents[1 - s->side];
    const float at_centre = (own->pitch_cents[0] + own->pitch_cents[1]) / 2;
    const float at_edge = across->request.phone ? (middle + across->pitch_cents[s->side]) / 2 : middle;
    s->pitch_cents[0] = s->side ? at_edge : at_centre;
    s->pitch_cents[1] = middle;
    s->pitch_cents[2] = s->side ? at_centre : at_edge;
    /* The edge of a pause only rings on at the pitch of the speech beside it. */
    if (!own->request.phone) s->pitch_cents[0] = s->pitch_cents[1] = s->pitch_cents[2] = across->pitch_cents[s->side];
}

/* Brings the phone towards the power predicted for the pitch that it will really have (Itoh, Hirokawa and Sato). */
static void set_power(engine *e, segment *s, half_trace *trace) {
    const phone_slot *slot = slot_at(e, s->slot);
    const voice_unit *unit = &e->voice->units[s->unit];
    float cents = (slot->pitch_cents[0] + slot->pitch_cents[1]) / 2;
    if (e->natural && unit->pitch_cents[s->side]) cents = unit->pitch_cents[s->side] + trace->shift_cents;
    if (!slot->has_contour) cents += targets_scale_cents(slot, 0.5f);
    const power_query query = {
        .previous = (uint8_t)phone_at(e, s->slot - 1),
        .phone = slot->request.phone,
        .next = (uint8_t)phone_at(e, s->slot + 1),
        .stress = slot->request.stress,
        .rising = slot->pitch_cents[1] > slot->pitch_cents[0],
        .place = slot->place,
        .f0_hz = ratio_of(clamp(cents + e->render.wanted.pitch_cents, 4000, 13000)),
    };
    trace->predicted_db = power_model_predict(&e->voice->power, &query);
    const float own_db = 0.5f * unit->power_half_db[s->side] - 48, limit_db = e->tuning.power_limit_db;
    s->gain_db = trace->gain_db = clamp(e->tuning.power_strength * (trace->predicted_db - own_db), -limit_db, limit_db);
}

static void log_half(engine *e, const unit_path *path, const segment *s, half_trace trace) {
    engine_log *log = e->log;
    if (log->n_halves >= log->capacity) return;
    const candidate *c = path->steps[0];
    trace.phone = s->slot - 1, trace.unit = s->unit, trace.side = s->side, trace.joined = s->joined;
    trace.start = s->start, trace.length = s->length, trace.scale_cents = s->scale_cents;
    if (!s->side) {
        trace.f0_cost = c->f0_cost, trace.duration_cost = c->duration_cost;
        trace.centre_cost = c->centre_cost, trace.harm_cost = c->harm_cost;
        trace.environment_cost = path->environment_cost;
        trace.spectral_gap_cost = path->spectral_gap_cost, trace.f0_gap_cost = path->f0_gap_cost;
    }
    log->halves[log->n_halves++] = trace;
}

static void plan_side(engine *e, const unit_path *path, int side) {
    const voice *v = e->voice;
    const candidate *chosen = path->steps[0];
    const int64_t index = path->first_column + side;
    const phone_slot *slot = slot_at(e, index);
    const double wanted = slot->length[1 - side];
    if (chosen->unit[side] == NO_UNIT) {
        append_silence(e, index, wanted, side);
        return;
    }

    segment s = side_of_unit(v, chosen->unit[side], side);
    s.slot = index, s.starts_phone = side, s.length = wanted;
    s.scale_cents = chosen->scale_cents, s.scale_share = chosen->scale_share;
    const double whole = slot->length[0] + slot->length[1];
    const float middle = whole > 0 ? (float)(slot->length[0] / whole) : 0.5f;
    s.phone_from = side ? 0 : middle, s.phone_to = side ? middle : 1;
    draw_melody(e, path->first_column, &s);
    /* Of a pause, only the edge is recorded. It is never stretched, and silence fills the rest. */
    const bool is_pause = !slot->request.phone;
    if (is_pause)
        s.length = fmin(floor(s.source_length), wanted);
    else if (e->natural)
        s.length = s.source_length * powf((float)wanted / s.source_length, e->tuning.duration_pull);
    if (is_pause && !side && s.length < wanted) append_silence(e, index, wanted - s.length, false);

    segment *previous = e->plan.n_segments ? segment_at(e, e->plan.n_segments - 1) : NULL;
    s.joined =
        !previous || previous->unit == NO_UNIT || s.unit != (side ? previous->unit : v->units[previous->unit].next);
    half_trace trace = {0};
    if (e->natural) intonation_shift(e, path, side, previous, &s, &trace);
    if (!is_pause) set_power(e, &s, &trace);
    log_half(e, path, append(e, s), trace);
    if (is_pause && side && s.length < wanted) append_silence(e, index, wanted - s.length, false);
}

bool plan_extend(engine *e) {
    unit_path path;
    if (e->plan.finished || !selection_choose(e, &path)) return false;
    plan_side(e, &path, 0);
    plan_side(e, &path, 1);
    e->plan.finished = slot_at(e, path.first_column + 1)->is_end;
    return true;
}

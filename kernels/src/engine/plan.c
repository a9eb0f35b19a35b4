/* Places each chosen half-phone in time, with its melody and its gain. */
#include "engine/internal/engine_state.h"

/* In diphones. Between the two, a run of units from one recording is pulled less and less towards the model. */
enum { SHORT_RUN = 3, LONG_RUN = 8 };

static const voice_weights FULL_BENDING = {.melody_pull = 1, .duration_pull = 1, .power_pull = 1, .shift = 1};

static segment *append(engine *e, segment planned, double length) {
    segment *placed = segment_at(e, e->plan.n_segments++);
    *placed = planned;
    placed->stretch = planned.length / planned.source_length;
    placed->start = e->plan.end;
    e->plan.length += length;
    placed->end = e->plan.end = (fine_time)(e->plan.length * FINE_SAMPLE + 0.5);
    return placed;
}

static void append_silence(engine *e, int64_t slot, double length, bool starts_phone) {
    const uint32_t n_marks = (uint32_t)(length / NOISE_PERIOD) + 1;
    append(e,
           (segment){.slot = slot,
                     .unit = NO_UNIT,
                     .starts_phone = starts_phone,
                     .joined = true,
                     .n_marks = n_marks,
                     .source_length = (float)n_marks * NOISE_PERIOD,
                     .length = (float)length},
           length);
}

static segment side_of_unit(const voice *v, uint32_t unit, int side) {
    const voice_unit *u = &v->units[unit];
    segment s = {.unit = unit,
                 .side = (uint8_t)side,
                 .first_mark = u->first_mark,
                 .n_marks = u->n_marks[side],
                 .position = (fine_time)u->offset * (FINE_SAMPLE / MARK_STEPS_PER_SAMPLE)};
    for (int m = 0; side && m < u->n_marks[0]; m++) s.position += fine_of(mark_period(v->marks[s.first_mark++]));
    for (uint32_t m = 0; m < s.n_marks; m++) s.source_length += mark_period(v->marks[s.first_mark + m]);
    return s;
}

/* Brings the phone towards the power predicted for the pitch that it will really have (Itoh, Hirokawa and Sato). */
static void set_power(engine *e, segment *s, half_trace *trace) {
    const phone_slot *slot = slot_at(e, s->slot);
    const voice_unit *unit = &e->voice->units[s->unit];
    float cents = (slot->pitch_cents[0] + slot->pitch_cents[1]) / 2;
    if (e->natural && unit->pitch_cents[s->side]) cents = unit->pitch_cents[s->side] + trace->shift_cents;
    cents += (s->bend_cents[0] + s->bend_cents[1]) / 2;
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
    const float strength = at_most(s->pull_share * e->tuning.power_strength * s->bending->power_pull, 1);
    const float miss_db = beyond(trace->predicted_db - own_db, s->bending->power_slack_db);
    trace->gain_db = clamp(strength * miss_db, -limit_db, limit_db);
    s->gain_db = trace->gain_db + slot->gain_db;
}

static void log_half(engine *e, const unit_path *path, const segment *s, half_trace trace) {
    engine_log *log = e->log;
    if (log->n_halves >= log->capacity) return;
    const candidate *c = path->steps[0];
    trace.phone = s->slot - 1;
    trace.unit = s->unit;
    trace.side = s->side;
    trace.joined = s->joined;
    trace.start = (double)s->start / FINE_SAMPLE;
    trace.length = (double)(s->end - s->start) / FINE_SAMPLE;
    trace.scale_cents = s->scale_cents;
    if (!s->side) {
        trace.f0_cost = c->f0_cost;
        trace.duration_cost = c->duration_cost;
        trace.centre_cost = c->centre_cost;
        trace.harm_cost = c->harm_cost;
        trace.environment_cost = path->environment_cost;
        trace.spectral_gap_cost = path->spectral_gap_cost;
        trace.f0_gap_cost = path->f0_gap_cost;
    }
    log->halves[log->n_halves++] = trace;
}

/* The chosen unit's side, with all that does not depend on its length or on the segment before. */
static segment cut_segment(engine *e, const unit_path *path, int side) {
    const candidate *chosen = path->steps[0];
    segment s = side_of_unit(e->voice, chosen->unit[side], side);
    s.slot = path->first_column + side;
    s.starts_phone = side;
    s.scale_cents = chosen->scale_cents;
    s.scale_share = chosen->scale_share;
    const phone_slot *slot = slot_at(e, s.slot);
    const double whole = slot->length[0] + slot->length[1];
    const float middle = whole > 0 ? (float)(slot->length[0] / whole) : 0.5f;
    s.phone_from = side ? 0 : middle;
    s.phone_to = side ? middle : 1;
    melody_draw(e, path->first_column, &s);
    return s;
}

/* Fits the segment's pitch and power to what came before it, and appends it. */
static void place(engine *e, const unit_path *path, segment *s, double length) {
    s->length = (float)length;
    segment *previous = e->plan.n_segments ? segment_at(e, e->plan.n_segments - 1) : NULL;
    s->joined = !previous || previous->unit == NO_UNIT ||
                s->unit != (s->side ? previous->unit : e->voice->units[previous->unit].next);
    half_trace trace = {0};
    if (e->natural) intonation_shift(e, path, s->side, previous, s, &trace);
    melody_bend(e, previous, s, trace.shift_cents);
    if (phone_at(e, s->slot)) set_power(e, s, &trace);
    log_half(e, path, append(e, *s, length), trace);
}

static bool follows(const voice *v, uint32_t before, const candidate *after) {
    return before != NO_UNIT && after->unit[0] != NO_UNIT && v->units[before].next == after->unit[0] &&
           after->unit[0] == after->unit[1];
}

/* The speaker's own rhythm and tune are better than the model's, where enough of them is heard in one piece. */
static float find_pull_share(engine *e, const unit_path *path) {
    plan_stage *plan = &e->plan;
    const uint32_t last = plan->n_segments ? segment_at(e, plan->n_segments - 1)->unit : NO_UNIT;
    plan->n_in_run = follows(e->voice, last, path->steps[0]) ? plan->n_in_run + 1 : 1;
    int n_ahead = 0;
    while (n_ahead + 1 < path->n && follows(e->voice, path->steps[n_ahead]->unit[1], path->steps[n_ahead + 1]))
        n_ahead++;
    return clamp((float)(LONG_RUN - plan->n_in_run - n_ahead) / (LONG_RUN - SHORT_RUN), 0, 1);
}

/* What the caller gave is always pulled to, and so is a question, since the run may come from a statement. */
static bool must_follow_target(const phone_slot *slot) {
    return slot->request.ms >= 0 || slot->has_contour || slot->holds_melody || slot->position & POSITION_QUESTION;
}

/* Creak and a stop's release have no period to repeat or to skip, so they are best left at their own length. */
static bool is_brittle(const engine *e, const segment *s, int kind) {
    if (kind == CLASS_STOP || kind == CLASS_VOICED_STOP) return !s->side;
    return kind != CLASS_FRICATIVE && kind != CLASS_VOICED_FRICATIVE && !e->voice->units[s->unit].pitch_cents[s->side];
}

static double natural_length(engine *e, const segment *s, double wanted) {
    const phone_request *request = &slot_at(e, s->slot)->request;
    if (request->ms < 0 && is_brittle(e, s, e->voice->phone_class[request->phone])) return s->source_length;
    const float ratio = (float)wanted / s->source_length, slack = ratio_of(100 * s->bending->duration_slack_semitones);
    const float miss = slack > 1 ? ratio / clamp(ratio, 1 / slack, slack) : ratio;
    const float pull = at_most(s->pull_share * e->tuning.duration_pull * s->bending->duration_pull, 1);
    return miss == 1 ? s->source_length : s->source_length * powf(miss, pull);
}

static void plan_side(engine *e, const unit_path *path, int side, float pull_share) {
    const int64_t index = path->first_column + side;
    const int half = 1 - side;
    double length = slot_at(e, index)->length[half];
    if (path->steps[0]->unit[side] == NO_UNIT) {
        append_silence(e, index, pace_length(e, index, half, length), side);
        return;
    }

    segment s = cut_segment(e, path, side);
    const bool is_free = e->natural && !must_follow_target(slot_at(e, index));
    s.pull_share = is_free ? pull_share : 1;
    s.bending = is_free ? e->voice->weights : &FULL_BENDING;
    if (phone_at(e, index)) {
        if (e->natural) length = natural_length(e, &s, length);
        place(e, path, &s, pace_length(e, index, half, length));
        return;
    }

    /* Of a pause, only the edge is recorded. It is never stretched, and silence fills the rest. */
    length = pace_length(e, index, half, length);
    const double recorded = fmin(floorf(s.source_length), length);
    if (!side && recorded < length) append_silence(e, index, length - recorded, false);
    place(e, path, &s, recorded);
    if (side && recorded < length) append_silence(e, index, length - recorded, false);
}

bool plan_extend(engine *e) {
    unit_path path;
    if (e->plan.finished || !selection_choose(e, &path)) return false;
    const float pull_share = find_pull_share(e, &path);
    plan_side(e, &path, 0, pull_share);
    plan_side(e, &path, 1, pull_share);
    e->plan.finished = slot_at(e, path.first_column + 1)->is_end;
    return true;
}

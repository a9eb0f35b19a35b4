/* TD-PSOLA: each step picks one pitch mark of the plan, and decides where and how its grain is laid down.
 *
 * Two things move through the segments. The clock keeps the plan's time, so lengths are exact. The cursor steps
 * from mark to mark, and repeats or skips one only when it strays from the clock, so that a unit whose length and
 * pitch already fit comes out as it was recorded.
 */
#include <string.h>

#include "dsp/internal/avx2_copy.h"
#include "engine/internal/engine_state.h"

enum {
    END_FADE = 32, /* no grain is centred this near the end, so the last one has room to die away */
    START_FADE = 32,
};
static const float STRAY_PERIODS = 0.8f, GLIDE_SAMPLES = 60, WINDOW_OVERREACH = 1.1f;
static const float LEAST_SCALE_CENTS = 25; /* PSOLA makes less just as cleanly, with a far cheaper read */
static const float LEAST_BLEND = 0.1f;     /* a smaller weight changes too little to be worth two transforms */
static const float MAX_SLIDE_SHARE = 0.7f; /* of a half-phone that SSFL may take */

typedef enum { FOUND, STARVED, PAST_END } lookup;

static lookup need_segment(engine *e, int64_t index) {
    while (index >= e->plan.n_segments)
        if (!plan_extend(e)) return e->plan.finished ? PAST_END : STARVED;
    return FOUND;
}

static uint16_t mark_of(const engine *e, const segment *s, int64_t mark) {
    return s->unit == NO_UNIT ? NOISE_PERIOD * MARK_STEPS_PER_SAMPLE : e->voice->marks[s->first_mark + mark];
}

/* How far after the clock the mark under a cursor belongs. The mark after a segment's last is the segment's end. */
static float lead_of(engine *e, source_cursor at) {
    const segment *s = segment_at(e, at.segment);
    return samples_of(s->start - e->render.plan_time) + s->stretch * at.offset;
}

static source_cursor step_from(engine *e, source_cursor at) {
    at.offset += mark_period(mark_of(e, segment_at(e, at.segment), at.mark++));
    return at;
}

static lookup enter_segment(engine *e, source_cursor *at) {
    if (at->mark < segment_at(e, at->segment)->n_marks) return FOUND;
    const lookup found = need_segment(e, at->segment + 1);
    if (found == FOUND) *at = (source_cursor){.segment = at->segment + 1};
    return found;
}

static bool is_vowel(engine *e, int64_t slot) { return e->voice->phone_class[phone_at(e, slot)] == CLASS_VOWEL; }

static bool move_cursor(engine *e, source_cursor *cursor) {
    const render_stage *r = &e->render;
    source_cursor at = r->cursor;
    bool fresh = !r->started; /* the mark under the cursor has not been used */
    if (at.segment < r->clock - MAX_STRAY) {
        at = (source_cursor){.segment = r->clock - MAX_STRAY};
        fresh = true;
    }
    const float tolerance = STRAY_PERIODS * r->last_period * r->now.rate;
    for (;;) {
        const segment *s = segment_at(e, at.segment);
        const float lead = lead_of(e, at);
        if (fresh && lead >= -tolerance && s->length > 0) break;
        /* However fast the speech, a vowel keeps the period at its centre. */
        if (fresh && !s->starts_phone && !at.mark && s->length > 0 && s->slot != r->last_slot && is_vowel(e, s->slot))
            break;
        source_cursor next = step_from(e, at);
        const float next_lead = lead_of(e, next);
        if (next_lead > fabsf(lead) && (fresh || next_lead > tolerance)) break;
        const lookup found = at.segment < r->clock + MAX_STRAY ? enter_segment(e, &next) : PAST_END;
        if (found == STARVED) return false;
        if (found == PAST_END) break;
        at = next;
        fresh = true;
    }
    *cursor = at;
    return true;
}

/* The sample of the output at which a time in the plan falls. It is seldom needed, and must round a half exactly. */
static int64_t output_sample(const render_stage *r, fine_time planned) {
    return sample_nearest(r->time + (fine_time)((double)(planned - r->plan_time) / r->now.rate));
}

/* Logs the phones that start by plan_time. Returns PAST_END once too little is left for another grain. */
static lookup move_clock(engine *e) {
    render_stage *r = &e->render;
    for (;; r->clock++) {
        const lookup found = need_segment(e, r->clock);
        if (found != FOUND) return found;
        const segment *s = segment_at(e, r->clock);
        if (r->n_announced == r->clock) {
            r->n_announced++;
            const bool is_spoken = s->starts_phone && !slot_at(e, s->slot)->is_end;
            e->log->n_started += is_spoken;
            if (is_spoken && e->log->n_starts < ENGINE_MAX_STARTS)
                e->log->starts[e->log->n_starts++] = output_sample(r, s->start);
        }
        const bool is_over =
            r->started && e->plan.finished && samples_of(e->plan.end - r->plan_time) < END_FADE * r->now.rate;
        if (!is_over && r->plan_time < s->end) return FOUND;
    }
}

/* Chooses the time to the next grain and this grain's scaling. */
static float choose_period(engine *e, source_cursor at, grain_trace *trace) {
    const render_stage *r = &e->render;
    const segment *s = segment_at(e, at.segment), *clock = segment_at(e, r->clock);
    const uint16_t mark = mark_of(e, s, at.mark);
    const float own = mark_period(mark);
    if (clock->unit == NO_UNIT) clock = s;
    const phone_slot *slot = slot_at(e, clock->slot);
    /* A period takes the pitch at its middle. */
    const float share =
        clamp((samples_of(r->plan_time - clock->start) + 0.5f * r->last_period * r->now.rate) / clock->length, 0, 1);
    const float asked_cents =
        targets_scale_cents(slot, clock->phone_from + share * (clock->phone_to - clock->phone_from));
    trace->scale_cents = asked_cents;
    if (!mark_voiced(mark)) return asked_cents ? own / ratio_of(asked_cents) : own;

    if (!e->natural || e->log->capacity) trace->target_hz = melody_target_hz(e, clock, share);
    float period =
        e->natural ? melody_natural_period(s, own, at.offset / s->source_length) : VOICE_RATE_HZ / trace->target_hz;
    const float moved_cents = r->now.pitch_cents + (slot->has_contour ? 0 : asked_cents);
    if (moved_cents) period /= ratio_of(moved_cents);
    period = clamp(period, MIN_PERIOD, MAX_OUTPUT_PERIOD);
    if (e->log->capacity) {
        trace->source_hz = VOICE_RATE_HZ / own;
        trace->output_hz = VOICE_RATE_HZ / period;
    }

    /* Scaling makes the small part of the correction, and the spacing of the grains the rest. */
    const float range_cents = e->tuning.scaling_cents;
    if (slot->request.n_scale || !range_cents) return period;
    trace->scale_cents = e->tuning.vary_scaling
                             ? clamp(s->scale_share * cents_of(own / period), -range_cents, range_cents)
                             : s->scale_cents;
    if (fabsf(trace->scale_cents) < LEAST_SCALE_CENTS) trace->scale_cents = 0;
    return period;
}

static bool is_stressed_vowel(engine *e, int64_t slot) {
    return is_vowel(e, slot) && slot_at(e, slot)->request.stress == STRESS_PRIMARY;
}

/* If the mark is near a voiced join at one end of its segment, names the period across it and its weight. */
static void choose_blend(engine *e, source_cursor at, bool at_end, grain *g) {
    static const formant_set NO_FORMANTS = {{0}, {0}};
    const segment *s = segment_at(e, at.segment);
    const int64_t after_index = at.segment + at_end;
    if (!after_index || after_index >= e->plan.n_segments) return;
    const segment *before = segment_at(e, after_index - 1), *after = segment_at(e, after_index);
    if (!after->joined || before->unit == NO_UNIT || after->unit == NO_UNIT) return;
    const uint16_t last_mark = mark_of(e, before, before->n_marks - 1);
    if (!mark_voiced(last_mark) || !mark_voiced(mark_of(e, after, 0)) || !phone_at(e, s->slot)) return;

    const bool stressed = is_stressed_vowel(e, after->slot) || (!after->side && is_stressed_vowel(e, after->slot + 1));
    const float slide_ms = stressed ? e->tuning.ssfl_stressed_ms : e->tuning.ssfl_ms;
    const float reach = at_most(slide_ms * SAMPLES_PER_MS / 2, MAX_SLIDE_SHARE * s->source_length);
    /* The join lies midway between the last mark of one unit and the first of the other. */
    const float half_period = mark_period(last_mark) / 2;
    const float distance = at_end ? s->source_length - at.offset - half_period : at.offset + half_period;
    if (distance >= reach || (at_end && at.offset < (1 - MAX_SLIDE_SHARE) * s->source_length)) return;
    const float blend = 0.5f * (1 - at_least(distance, 0) / reach);
    if (blend < LEAST_BLEND) return;
    g->blend = blend;
    g->other_position = at_end ? after->position : before->position + fine_of(before->source_length - 2 * half_period);
    /* Formants are stored for a unit's ends only, so a join between half-phones blends the spectra whole. */
    const formant_set *ending = after->side ? &NO_FORMANTS : &e->voice->units[before->unit].formants[1];
    const formant_set *starting = after->side ? &NO_FORMANTS : &e->voice->units[after->unit].formants[0];
    g->formants = at_end ? ending : starting;
    g->other_formants = at_end ? starting : ending;
}

/* Noise laid down twice would buzz, so a repeat comes from a little way off, with a random sign. */
static void scatter(render_stage *r, const segment *s, source_cursor at, grain *g) {
    r->noise_seed = r->noise_seed * 1664525u + 1013904223u;
    const float low = fmaxf(0, at.offset - 1.5f * NOISE_PERIOD);
    const float high = fminf(s->source_length - NOISE_PERIOD, at.offset + 1.5f * NOISE_PERIOD);
    if (high > low)
        g->position = s->position + fine_of(low + (high - low) * (float)(r->noise_seed >> 8 & 0xffff) / 65536);
    g->gain *= r->noise_seed >> 31 ? 1.15f : -1.15f; /* unrelated grains add in power, not in amplitude */
}

static void lay_grain(engine *e, source_cursor at, bool repeated, float period, grain_trace *trace) {
    render_stage *r = &e->render;
    const segment *s = segment_at(e, at.segment);
    const uint16_t mark = mark_of(e, s, at.mark), previous = mark_of(e, s, (int64_t)at.mark - 1);
    grain g = {.time = r->time,
               .position = s->position + fine_of(at.offset),
               .gain = 1,
               .is_noise = !mark_voiced(mark) && !mark_voiced(previous)};
    g.step = trace->scale_cents ? ratio_of(trace->scale_cents) : 1;
    /* A window much wider than the source's period would let the neighbouring pulses in. */
    g.left = at_most(WINDOW_OVERREACH * mark_period(previous) / g.step, r->last_period);
    g.right = at_most(WINDOW_OVERREACH * mark_period(mark) / g.step, period);
    g.gain = sqrtf(at_most(period / g.right, 2)); /* the gaps between lowered periods would otherwise cost power */
    if (e->plan.finished) g.right = fminf(g.right, fmaxf(1, samples_of(e->plan.end - r->plan_time) / r->now.rate));
    if (!phone_at(e, s->slot)) {
        const float along = at.offset / s->source_length;
        g.gain *= clamp(2 * (s->side ? 1 - along : along), 0, 1); /* room tone fades into the pause */
    }
    /* A vowel's echo can give a hiss pitch marks, and it is still a hiss. */
    const int kind = e->voice->phone_class[phone_at(e, s->slot)];
    if (repeated && (g.is_noise || kind == CLASS_FRICATIVE || kind == CLASS_STOP)) scatter(r, s, at, &g);
    if (mark_voiced(mark)) choose_blend(e, at, true, &g);
    if (mark_voiced(mark) && !g.blend) choose_blend(e, at, false, &g);
    trace->blend = g.blend;
    grain_add(e, &g);
}

/* Moves the samples before `end` from the mix to the ready queue. */
static void release(render_stage *r, int64_t end) {
    const int64_t room = sizeof r->ready / sizeof *r->ready, count = end - r->n_final;
    const size_t n = (size_t)(count < 0 ? 0 : count < room ? count : room);
    gain_process(&r->gain, r->mix + (r->n_final - r->mix_start), r->ready, n);
    r->n_ready = n;
    r->n_taken = 0;
    r->n_final += (int64_t)n;
    const size_t n_spent = (size_t)(r->n_final - r->mix_start);
    if (n_spent < MIX_SPENT) return;
    const size_t n_live = r->n_mixed > r->n_final ? (size_t)(r->n_mixed - r->n_final) : 0;
    memmove(r->mix, r->mix + n_spent, n_live * sizeof(float));
    memset(r->mix + n_live, 0, n_spent * sizeof(float));
    r->mix_start = r->n_final;
}

static float glide(float now, float wanted, float share, float close) {
    return fabsf(wanted - now) < close ? wanted : now + (wanted - now) * share;
}

static bool step(engine *e) {
    render_stage *r = &e->render;
    const lookup found = move_clock(e);
    if (found == STARVED) return false;
    if (found == PAST_END) {
        release(r, output_sample(r, e->plan.end));
        return r->ended = true;
    }
    source_cursor at;
    if (!move_cursor(e, &at)) return false;
    const segment *s = segment_at(e, at.segment);
    /* Towards its end a unit is smoothed into the next, so rendering waits until that one has been chosen. The first
     * grain of the segment does not wait, because it also completes the phone before. If it did, a stream would hold
     * back more than the four phones that the protocol promises. */
    const bool nears_join = s->side && s->unit != NO_UNIT && phone_at(e, s->slot) &&
                            at.offset >= (1 - MAX_SLIDE_SHARE) * s->source_length &&
                            samples_of(r->plan_time - s->start) > r->last_period * r->now.rate + 1;
    if (nears_join && need_segment(e, at.segment + 1) == STARVED) return false;

    const float share = r->last_period / (r->last_period + GLIDE_SAMPLES);
    r->now.rate = glide(r->now.rate, r->wanted.rate, share, 0.01f);
    r->now.pitch_cents = glide(r->now.pitch_cents, r->wanted.pitch_cents, share, 2);
    for (int64_t passed = at.segment; passed > r->cursor.segment && passed > at.segment - MAX_STRAY; passed--)
        if (segment_at(e, passed)->joined) {
            /* The other reader may hold this unit's start already, and ours must keep the last one's end. */
            r->reader = !r->reader;
            break;
        }

    grain_trace trace = {.at = e->log->capacity ? (double)r->time / FINE_SAMPLE : 0, .phone = s->slot - 1};
    const float period = choose_period(e, at, &trace);
    const bool repeated = r->started && at.segment == r->cursor.segment && at.mark == r->cursor.mark;
    if (s->unit != NO_UNIT) lay_grain(e, at, repeated, period, &trace);

    /* The ramp runs while this grain fades in. A pause keeps the gain of the speech that rings into it. */
    const segment *clock = segment_at(e, r->clock);
    if (phone_at(e, s->slot)) r->power_db = s->gain_db;
    if (phone_at(e, clock->slot)) r->phone_db = slot_at(e, clock->slot)->request.db;
    trace.gain_db = r->power_db + r->phone_db + r->wanted.volume_db;
    if (!r->started || trace.gain_db != r->last_gain_db)
        gain_set(&r->gain, powf(10, trace.gain_db / 20), r->started ? GAIN_RAMP_SAMPLES : START_FADE);
    release(r, sample_below(r->time));
    if (e->log->n_grains < e->log->capacity) e->log->grains[e->log->n_grains++] = trace;

    r->started = true;
    r->cursor = at;
    r->last_slot = s->slot;
    r->last_period = period;
    r->last_gain_db = trace.gain_db;
    r->time += fine_of(period);
    r->plan_time += fine_of(period * r->now.rate);
    return true;
}

AVX2_DISPATCH_QUERY(bool, render_step, step, (engine * e), (e))

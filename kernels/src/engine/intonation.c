/* Natural prosody: units keep their own pitch movement, and are shifted so that they meet.
 *
 * The paper solves a whole voiced stretch at once. Here the stretch is solved again at each new block, from the
 * block already fixed to the end of the look-ahead, so that a wholly voiced sentence streams too.
 */
#include "dsp/pitch_shift.h"
#include "engine/internal/engine_state.h"

/* The median of up to three periods from one end of a side inwards; 0 if that end is unvoiced. */
static float edge_period(const voice *v, uint32_t unit, int side, bool at_end) {
    const voice_unit *u = &v->units[unit];
    const uint16_t *marks = v->marks + u->first_mark + (side ? u->n_marks[0] : 0);
    const int n_marks = u->n_marks[side];
    float periods[3] = {0};
    int n = 0;
    for (; n < 3 && n < n_marks; n++) {
        const uint16_t mark = marks[at_end ? n_marks - 1 - n : n];
        if (!mark_voiced(mark)) break;
        periods[n] = mark_period(mark);
    }
    return n < 3 ? periods[0] : clamp(periods[0], fminf(periods[1], periods[2]), fmaxf(periods[1], periods[2]));
}

static uint32_t unit_of(const unit_path *path, int half) { return path->steps[half / 2]->unit[half % 2]; }

/* The shifting blocks from `half` to the end of its minimisation range, or of the path. */
static size_t find_blocks(engine *e, const unit_path *path, int half, float guide, shift_block *blocks) {
    const voice *v = e->voice;
    size_t n = 0;
    float voiced_length = 0;
    for (int h = half; h < 2 * path->n && unit_of(path, h) != NO_UNIT; h++) {
        const int side = h % 2;
        const uint32_t unit = unit_of(path, h);
        const float begin = edge_period(v, unit, side, false);
        if (n && !(begin && blocks[n - 1].end_period)) break;
        if (!n || unit != (side ? unit_of(path, h - 1) : v->units[unit_of(path, h - 1)].next)) {
            blocks[n++] = (shift_block){.begin_period = begin};
            voiced_length = 0;
        }
        shift_block *block = &blocks[n - 1];
        const voice_unit *u = &v->units[unit];
        block->end_period = edge_period(v, unit, side, true);
        block->duration += u->length[side];
        if (!u->pitch_cents[side]) continue;
        /* The paper holds each block to its own pitch; shift_guide moves that anchor towards the target's. */
        const float error_cents =
            slot_at(e, path->first_column + (h + 1) / 2)->pitch_cents[1 - side] - u->pitch_cents[side];
        const float period = VOICE_RATE_HZ / ratio_of(clamp(u->pitch_cents[side], 6000, 12000));
        const float wanted = period * (ratio_of(-guide * clamp(error_cents, -1200, 1200)) - 1);
        voiced_length += u->length[side];
        block->wanted_shift += (wanted - block->wanted_shift) * u->length[side] / voiced_length;
    }
    return n;
}

void intonation_shift(engine *e, const unit_path *path, int half, segment *previous, segment *planned,
                      half_trace *trace) {
    const voice *v = e->voice;
    const engine_tuning *t = &e->tuning;
    const float begin = edge_period(v, planned->unit, planned->side, false);
    const float before =
        previous && previous->unit != NO_UNIT ? edge_period(v, previous->unit, previous->side, true) : 0;
    const bool meets = begin && before;
    const uint16_t own_cents = v->units[planned->unit].pitch_cents[planned->side];
    const float period =
        begin ? begin : VOICE_RATE_HZ / ratio_of(own_cents ? clamp(own_cents, 6000, 12000) : v->median_cents);

    if (meets && !planned->joined) {
        planned->shift = previous->shift;
    } else {
        shift_block blocks[SHIFT_MAX_BLOCKS];
        float shifts[SHIFT_MAX_BLOCKS];
        const float guide = planned->pull_share * t->shift_guide * at_most(planned->bending->melody_pull, 1);
        const size_t n = find_blocks(e, path, half, guide, blocks);
        if (pitch_shift_solve(blocks, n, t->shift_k, meets ? before + previous->shift : 0, shifts)) return;
        const float limit = ratio_of(t->shift_limit_cents * planned->bending->shift);
        planned->shift = clamp(shifts[0], period / limit - period, period * limit - period);
    }
    trace->shift_cents = cents_of(period / clamp(period + planned->shift, MIN_PERIOD, MAX_OUTPUT_PERIOD));
    if (!meets || !planned->joined) return;

    const float from = clamp(before + previous->shift, MIN_PERIOD, MAX_OUTPUT_PERIOD);
    const float to = clamp(begin + planned->shift, MIN_PERIOD, MAX_OUTPUT_PERIOD);
    trace->gap_before_cents = cents_of(before / begin);
    trace->gap_after_cents = cents_of(from / to);
    if (t->spread_gaps) {
        planned->spread_in = (from - to) / 2;
        previous->spread_out = (to - from) / 2;
    }
}

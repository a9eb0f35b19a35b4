/* Overlap-add: reads one grain, windows it, slides it across a join if asked, and adds it to the mix. */
#include <string.h>

#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"
#include "engine/internal/engine_state.h"

enum { RING_SAMPLES = 48 }; /* room after a blended period for its moved formants to ring */

/* Adds the audio around `position` to sum[0..n), where sum[0] lies `lead` samples before the grain's centre. */
static void add_windowed(engine *e, const grain *g, audio_reader *reader, double position, float lead, size_t n,
                         float *sum) {
    float spare[2 * MAX_OUTPUT_PERIOD + 2];
    double start = position - (double)lead * g->step;
    if (g->is_noise && g->step == 1) start = floor(start + 0.5); /* noise needs no fraction, and keeps its top octave */
    const float *samples = reader_read(reader, e->voice, start, g->step, spare, n);
    vector_add_windowed(sum, samples, n, lead, g->left, g->right, g->gain);
}

static void add_blended(engine *e, const grain *g, float lead, size_t n, size_t size, float *mix) {
    render_stage *r = &e->render;
    _Alignas(32) float periods[2 * SSFL_MAX_SIZE];
    float *own = memset(periods, 0, 2 * size * sizeof *periods), *other = own + size;
    add_windowed(e, g, &r->readers[r->reader], g->position, lead, n, own);
    add_windowed(e, g, &r->readers[!r->reader], g->other_position, lead, n, other);
    ssfl_blend(own, other, size, g->formants, g->other_formants, g->blend, e->tuning.ssfl_slide_cents);
    vector_add_windowed(mix, own, n + RING_SAMPLES, (float)n, INFINITY, RING_SAMPLES, 1);
}

static void add_grain(engine *e, const grain *g) {
    render_stage *r = &e->render;
    int64_t first = (int64_t)ceil(g->time - g->left);
    if (first < r->n_final) first = r->n_final;
    const int64_t end = (int64_t)ceil(g->time + g->right);
    if (end <= first) return;
    const size_t n = (size_t)(end - first);
    const float lead = (float)(g->time - (double)first);
    if (r->n_mixed < end + RING_SAMPLES) r->n_mixed = end + RING_SAMPLES;
    float *mix = r->mix + (first - r->mix_start);
    if (!g->blend || n + RING_SAMPLES > SSFL_MAX_SIZE) {
        add_windowed(e, g, &r->readers[r->reader], g->position, lead, n, mix);
        return;
    }
    size_t size = 128;
    while (size < n + RING_SAMPLES) size *= 2;
    add_blended(e, g, lead, n, size, mix);
}

AVX2_DISPATCH(grain_add, add_grain, (engine * e, const grain *g), (e, g))

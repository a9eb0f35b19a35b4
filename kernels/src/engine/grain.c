/* Overlap-add: reads one grain, windows it, slides it across a join if asked, and adds it to the mix. */
#include <string.h>

#include "base/internal/sizes.h"
#include "dsp/internal/avx2_copy.h"
#include "dsp/vector.h"
#include "engine/internal/engine_state.h"

enum { RING_SAMPLES = 48 }; /* room after a blended period for its moved formants to ring */
enum { PIECE = 256 };       /* of a grain, read at once; it is on a microcontroller's stack */

/* Adds the audio around `position` to sum[0..n), where sum[0] lies `lead` samples before the grain's centre. */
static void add_windowed(engine *e, const grain *g, audio_reader *reader, fine_time position, float lead, size_t n,
                         float *sum) {
    fine_time start = position - fine_of(lead * g->step);
    /* Noise needs no fraction, and so keeps its top octave. */
    if (g->is_noise && g->step == 1) start = sample_nearest(start) * FINE_SAMPLE;
    for (size_t done = 0;; start += fine_of(PIECE * g->step)) {
        float spare[PIECE];
        const size_t count = smaller(n - done, PIECE);
        const float *samples = reader_read(reader, e->voice, start, g->step, spare, count);
        vector_add_windowed(sum + done, samples, count, lead - (float)done, g->left, g->right, g->gain);
        if ((done += count) == n) return;
    }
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
    int64_t first = sample_above(g->time - fine_of(g->left));
    if (first < r->n_final) first = r->n_final;
    const int64_t end = sample_above(g->time + fine_of(g->right));
    if (end <= first) return;
    const size_t n = (size_t)(end - first);
    const float lead = samples_of(g->time - first * FINE_SAMPLE);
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

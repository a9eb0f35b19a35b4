#include <math.h>

#include "voice/model.h"
#include "voice/internal/ranges.h"
#include "base/internal/utf8.h"
#include "voice/power_model.h"
#include "phones/request.h"
#include "voice/voice.h"

static int rises_from_zero_to(const uint32_t *offsets, size_t n, size_t last) {
    for (size_t i = 0; i < n; i++)
        if (offsets[i] > offsets[i + 1]) return 0;
    return offsets[0] == 0 && offsets[n] == last;
}

static const char *check_phones(const voice *v) {
    const size_t n = v->n_phones;
    if (n < 2 || n > VOICE_MAX_PHONES) return "it needs 2 to 255 phones";
    for (size_t p = 0; p < n; p++) {
        const svx_text name = v->phone_names[p];
        if (!name.n_bytes || voice_find_phone(v, name) != (int)p || (!p && !text_is(name, "_")))
            return "its phones are not distinct names that start with silence";
    }
    for (size_t p = 0; p < n; p++) {
        if (v->phone_class[p] >= N_CLASSES || (v->phone_class[p] == CLASS_SILENCE) != (p == 0))
            return "a phone has no valid class";
        if (v->stand_in[p] >= n || (v->stand_in[p] == 0) != (p == 0)) return "a phone has no valid stand-in";
    }
    if (!all_within(v->mean_length, n, 1.0f, 1e6f)) return "a phone's mean length is out of range";
    if (!all_within(v->phone_distance, 2 * n * n, 0.0f, 100.0f)) return "a distance between phones is out of range";
    if (!rises_from_zero_to(v->first_unit, n * n, v->n_units)) return "the diphone index is out of order";
    return NULL;
}

static const char *check_units(const voice *v) {
    /* With no early return, the compiler can check the marks a vector at a time. */
    int16_t least = INT16_MAX, most = 0;
    for (size_t m = 0; m < v->n_marks; m++) {
        const int16_t steps = (int16_t)(v->marks[m] % MARK_VOICED);
        least = steps < least ? steps : least;
        most = steps > most ? steps : most;
    }
    if (least < MIN_PERIOD * MARK_STEPS_PER_SAMPLE || most > MAX_PERIOD * MARK_STEPS_PER_SAMPLE)
        return "a pitch period is out of range";
    for (size_t u = 0; u < v->n_units; u++) {
        const voice_unit *unit = &v->units[u];
        if (!unit->first_mark || (uint64_t)unit->first_mark + unit->n_marks[0] + unit->n_marks[1] > v->n_marks)
            return "a unit points outside the pitch marks";
        if (unit->next != UINT32_MAX && unit->next >= v->n_units) return "a unit's neighbour does not exist";
        for (int side = 0; side < 2; side++) {
            if (!unit->n_marks[side] || !unit->length[side]) return "a unit is empty";
            if (unit->outer_phone[side] >= v->n_phones || unit->stress[side] > STRESS_UNKNOWN)
                return "a unit's context is out of range";
        }
    }
    return NULL;
}

static size_t total_size(const uint8_t *sizes, size_t n) {
    uint32_t total = 0;
    for (size_t i = 0; i < n; i++) total += sizes[i];
    return total;
}

/* Returns whether the frames fill the audio exactly. */
static bool index_frames(voice *v) {
    v->frame_index_shift = 0;
    while (v->n_frames >> v->frame_index_shift >= FRAME_INDEX_SIZE) v->frame_index_shift++;
    const size_t stride = (size_t)1 << v->frame_index_shift;
    size_t offset = 0;
    for (size_t first = 0; first < v->n_frames && offset <= v->n_audio_bytes; first += stride) {
        v->frame_index[first / stride] = (uint32_t)offset;
        offset += total_size(v->frame_sizes + first, v->n_frames - first < stride ? v->n_frames - first : stride);
    }
    return offset == v->n_audio_bytes;
}

const char *voice_prepare(voice *v) {
    const char *reason = check_phones(v);
    if (reason || (reason = check_units(v))) return reason;
    /* Positions need no check: audio outside the file reads as silence. */
    if (v->oversampling != 1 && (v->oversampling != 3 || v->n_frames)) return "its sample rate is not supported";
    if (IS_SMALL && v->oversampling != 1) return "its sound is stored at 48 kHz, which SEAMVOX_SMALL has no room for";
    if (v->n_frames && !index_frames(v)) return "the audio frames do not fill the audio";
    if (!all_within(&v->median_cents, 1, 5800.0f, 12000.0f)) return "its pitch is out of range";
    if (!all_within((const float *)v->weights, sizeof *v->weights / sizeof(float), 0, 100))
        return "a weight is out of range";
    if (!model_is_in_range(&v->model)) return "the prosody model is out of range";
    return power_model_check(&v->power) ? "the power model is out of range" : NULL;
}

size_t voice_frame_offset(const voice *v, size_t frame) {
    const size_t entry = frame >> v->frame_index_shift, first = entry << v->frame_index_shift;
    return v->frame_index[entry] + total_size(v->frame_sizes + first, frame - first);
}

int voice_find_phone(const voice *v, svx_text name) {
    for (size_t p = 0; p < v->n_phones; p++)
        if (texts_equal(v->phone_names[p], name)) return (int)p;
    return -1;
}

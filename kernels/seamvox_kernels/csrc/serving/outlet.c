#include <math.h>

#include "engine/engine.h"
#include "serving/outlet.h"
#include "sound/sound_ring.h"
#include "voice/internal/msgpack.h"

enum { MAX_HEADER_BYTES = 64 }; /* all of a frame but its samples, or its mark's own fields */
_Static_assert(MAX_HEADER_BYTES + 2 * OUTLET_MAX_BLOCK <= FRAME_LIST_BYTES, "an empty list has room for any frame");

static uint8_t *put(uint8_t *at, const void *bytes, size_t n) { return (uint8_t *)memcpy(at, bytes, n) + n; }

static uint8_t *put_tagged(uint8_t *at, uint8_t tag, uint64_t value, int n_bytes) {
    *at++ = tag;
    while (n_bytes--) *at++ = (uint8_t)(value >> 8 * n_bytes);
    return at;
}

static uint8_t *put_string(uint8_t *at, const char *text) {
    return put(put_tagged(at, (uint8_t)(FIXSTR + strlen(text)), 0, 0), text, strlen(text));
}

static uint8_t *put_unsigned(uint8_t *at, uint64_t value) {
    if (value < FIXMAP) return put_tagged(at, (uint8_t)value, 0, 0);
    const int size = (value > UINT8_MAX) + (value > UINT16_MAX) + (value > UINT32_MAX);
    return put_tagged(at, (uint8_t)(UINT8 + size), value, 1 << size);
}

/* Writes the fields that all events have, and returns where the others go; NULL if there is no room for n_bytes. */
static inline uint8_t *begin_event(outlet *o, const char *event, int64_t sample, unsigned n_fields, size_t n_bytes) {
    frame_list *list = o->unsent;
    const size_t n_used = list->bounds[list->n_frames];
    if (list->n_frames == FRAME_LIST_FRAMES || n_used + MAX_HEADER_BYTES + n_bytes > FRAME_LIST_BYTES) return NULL;
    uint8_t *at = put_tagged(list->bytes + n_used, (uint8_t)(FIXMAP + 3 + n_fields), 0, 0);
    at = put_string(put_string(at, "event"), event);
    at = put(put_string(at, "id"), o->packed_id, o->n_packed_id);
    return put_unsigned(put_string(at, "at"), (uint64_t)sample);
}

static void end_event(outlet *o, const uint8_t *end) {
    frame_list *list = o->unsent;
    const size_t n_used = (size_t)(end - list->bytes);
    if (list->n_frames || !o->line->is_open || !o->line->send(o->line, list->bytes, n_used))
        list->bounds[++list->n_frames] = (uint32_t)n_used;
}

static int send_next_mark(outlet *o) {
    const uint8_t *entry = o->script;
    if (o->n_script < 3) return OUTLET_BROKEN;
    const size_t n_bytes = (size_t)entry[1] << 8 | entry[2];
    if (n_bytes > MARK_MAX_BYTES || n_bytes > o->n_script - 3) return OUTLET_BROKEN;
    uint8_t *at = begin_event(o, "mark", o->log->starts[0], entry[0] % MARK_ENDS_PHONE, n_bytes);
    if (!at) return OUTLET_FULL;
    end_event(o, put(at, entry + 3, n_bytes));
    o->script += 3 + n_bytes, o->n_script -= 3 + n_bytes;
    if (entry[0] >= MARK_ENDS_PHONE) memmove(o->log->starts, o->log->starts + 1, --o->log->n_starts * sizeof(int64_t));
    return OUTLET_DONE;
}

/* Marks go early only if so many phones crowd into one pitch period that the next push could overflow the log. */
static int send_marks(outlet *o, int64_t before) {
    int status = OUTLET_DONE;
    while (!status && o->log->n_starts && (o->log->starts[0] < before || o->log->n_starts > ENGINE_PHONE_RING))
        status = send_next_mark(o);
    return status;
}

static int16_t scaled(int16_t sample, double level) { return (int16_t)lrint(sample * (level / SOUND_FADE)); }

void outlet_fade_out(int16_t *samples, size_t n, size_t level) {
    for (size_t i = 0; i < n; i++) samples[i] = scaled(samples[i], (double)(level * (n - 1 - i)) / (double)n);
}

static int send_block(outlet *o, size_t n) {
    const size_t n_bytes = n * sizeof *o->held;
    uint8_t *at = begin_event(o, "audio", o->n_sent, 1, n_bytes);
    if (!at) return OUTLET_FULL;
    if (o->n_faded) o->n_faded -= n;
    else
        for (size_t i = 0; i < n && o->level < SOUND_FADE; i++) o->held[i] = scaled(o->held[i], (double)++o->level);
    at = put_string(at, "pcm");
    at = n_bytes > UINT8_MAX ? put_tagged(at, BIN16, n_bytes, 2) : put_tagged(at, BIN8, n_bytes, 1);
    end_event(o, put(at, o->held, n_bytes));
    o->n_held -= n, o->n_sent += (int64_t)n, o->credit--;
    memmove(o->held, o->held + n, o->n_held * sizeof *o->held);
    return OUTLET_DONE;
}

/* Renders until n_wanted are held, and returns how many of them are. */
static size_t hold(outlet *o, size_t n_wanted) {
    if (o->n_held < n_wanted) o->n_held += engine_render(o->engine, o->held + o->n_held, n_wanted - o->n_held);
    return o->n_held < n_wanted ? o->n_held : n_wanted;
}

static int begin_fade(outlet *o) {
    const size_t n = hold(o, o->level);
    if (n < o->level && !engine_ended(o->engine) && !o->is_dry) {
        const int status = send_marks(o, 0);
        return status ? status : OUTLET_HUNGRY;
    }
    outlet_fade_out(o->held, n, o->level);
    if (n) o->level = 0;
    o->is_fading = false, o->n_faded = n, o->n_due = (n + o->block_samples - 1) / o->block_samples;
    return OUTLET_DONE;
}

int outlet_run(outlet *o) {
    if (!o->block_samples || o->block_samples > OUTLET_MAX_BLOCK || o->level > SOUND_FADE ||
        o->n_packed_id > sizeof o->packed_id)
        return OUTLET_BROKEN;
    int status = o->is_fading ? begin_fade(o) : OUTLET_DONE;
    while (!status && o->n_due) {
        const size_t n_wanted = o->n_faded && o->n_faded < o->block_samples ? o->n_faded : o->block_samples;
        const size_t n = hold(o, n_wanted);
        const bool is_last = n == o->n_held && engine_ended(o->engine);
        if (n && !o->n_faded && (double)o->n_sent + (double)n > o->max_samples) return OUTLET_TOO_LONG;

        /* Phones of no length may start at the very end, after the last whole block. */
        status = send_marks(o, o->n_sent + (int64_t)(is_last ? o->block_samples : n));
        if (!status && n < n_wanted && !is_last && !o->is_dry) status = OUTLET_HUNGRY;
        if (!status && n) status = send_block(o, n);
        if (status || (is_last && n)) continue;
        o->is_finished = is_last;
        o->n_due = is_last || n < n_wanted ? 0 : o->n_due - 1;
    }
    return status;
}

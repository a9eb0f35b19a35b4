#include "serving/block_sender.h"

#include <math.h>

#include "base/internal/msgpack.h"
#include "base/internal/sizes.h"
#include "dsp/g711.h"

enum { MAX_FIXSTR = 31 };
enum { MAX_HEADER_BYTES = 64 }; /* all of a frame but its samples, its phone's name or its label's fields */
enum { MAX_BODY_BYTES = FRAME_LIST_BYTES - MAX_HEADER_BYTES };
_Static_assert(2 * SENDER_MAX_BLOCK <= MAX_BODY_BYTES, "an empty list has room for any block");

static uint8_t *put(uint8_t *at, const void *bytes, size_t n) { return (uint8_t *)memcpy(at, bytes, n) + n; }

/* The tags for lengths of one, two and four bytes follow one another, for strings as for binary data. */
static uint8_t *put_length(uint8_t *at, int first_tag, size_t length) {
    const int size = (length > UINT8_MAX) + (length > UINT16_MAX);
    return put_tagged(at, (uint8_t)(first_tag + size), length, 1 << size);
}

static inline uint8_t *put_text_length(uint8_t *at, size_t n_bytes) {
    return n_bytes > MAX_FIXSTR ? put_length(at, STR8, n_bytes) : put_tagged(at, (uint8_t)(FIXSTR + n_bytes), 0, 0);
}

static inline uint8_t *put_text(uint8_t *at, const char *text, size_t n_bytes) {
    return put(put_text_length(at, n_bytes), text, n_bytes);
}

static inline uint8_t *put_string(uint8_t *at, const char *text) { return put_text(at, text, strlen(text)); }

static uint8_t *put_unsigned(uint8_t *at, uint64_t value) {
    if (value < FIXMAP) return put_tagged(at, (uint8_t)value, 0, 0);
    const int size = (value > UINT8_MAX) + (value > UINT16_MAX) + (value > UINT32_MAX);
    return put_tagged(at, (uint8_t)(UINT8 + size), value, 1 << size);
}

/* Writes the fields that all events have, and returns where the others go; NULL if there is no room for n_bytes. */
static inline uint8_t *begin_event(block_sender *s, const char *event, int64_t sample, unsigned n_fields,
                                   size_t n_bytes) {
    frame_list *list = s->unsent;
    const size_t n_used = list->bounds[list->n_frames];
    if (list->n_frames == FRAME_LIST_FRAMES || n_used + n_bytes > MAX_BODY_BYTES) return NULL;
    uint8_t *at = put_tagged(list->bytes + n_used, (uint8_t)(FIXMAP + 3 + n_fields), 0, 0);
    at = put_string(put_string(at, "event"), event);
    at = put(put_string(at, "id"), s->packed_id, s->n_packed_id);
    return put_unsigned(put_string(at, "at"), (uint64_t)sample);
}

static void end_event(block_sender *s, const uint8_t *end) {
    frame_list *list = s->unsent;
    const size_t n_used = (size_t)(end - list->bytes);
    if (list->n_frames || !s->line->is_open || !s->line->send(s->line, list->bytes, n_used))
        list->bounds[++list->n_frames] = (uint32_t)n_used;
}

static int send_name(block_sender *s, int64_t sample, const char *field, svx_text name) {
    if (name.n_bytes > MAX_BODY_BYTES) return SENDER_BROKEN;
    uint8_t *at = begin_event(s, "mark", sample, 1, (size_t)name.n_bytes);
    if (!at) return SENDER_FULL;
    end_event(s, put_text(put_string(at, field), name.bytes, (size_t)name.n_bytes));
    return SENDER_DONE;
}

static int send_word(block_sender *s, const svx_mark *mark) {
    const svx_text word = written_find_word(s->written, mark->start, mark->end);
    size_t n_bytes = 0;
    for (int i = 0; i < word.n_bytes; i++) n_bytes += (uint8_t)word.bytes[i] != WRITTEN_MARKUP;
    if (n_bytes + MAX_HEADER_BYTES > MAX_BODY_BYTES) return SENDER_BROKEN;
    uint8_t *at = begin_event(s, "mark", mark->at, 3, n_bytes + MAX_HEADER_BYTES);
    if (!at) return SENDER_FULL;
    at = put_text_length(put_string(at, "word"), n_bytes);
    for (int i = 0; i < word.n_bytes; i++)
        if ((uint8_t)word.bytes[i] != WRITTEN_MARKUP) *at++ = (uint8_t)word.bytes[i];
    at = put_unsigned(put_string(at, "start"), s->written->first_character);
    end_event(s, put_unsigned(put_string(at, "end"), s->written->word_end));
    return SENDER_DONE;
}

static int send_marks(block_sender *s, int64_t before) {
    for (; s->n_marks_sent < s->n_marks && s->marks[s->n_marks_sent].at < before; s->n_marks_sent++) {
        const svx_mark *mark = &s->marks[s->n_marks_sent];
        const bool is_label = mark->kind == SVX_MARK_LABEL;
        int status = SENDER_DONE;
        if (mark->kind == SVX_MARK_WORD)
            status = send_word(s, mark);
        else if (!is_label)
            status = send_name(s, mark->at, "phone", mark->phone);
        else if (!sound_mixer_find(s->mixer, mark))
            status = send_name(s, mark->at, "mark", label_text(mark->label));
        if (status != SENDER_DONE) return status;
        s->written->n_labels += is_label;
    }
    if (s->n_marks_sent == s->n_marks) s->n_marks = s->n_marks_sent = 0;
    return SENDER_DONE;
}

static int16_t scaled(int16_t sample, double gain) { return (int16_t)lrint(sample * gain); }

void block_fade_out(int16_t *samples, size_t n, double gain) {
    for (size_t i = 0; i < n; i++) samples[i] = scaled(samples[i], gain * (double)(n - 1 - i) / (double)n);
}

static double gain_of(const block_sender *s) { return (double)s->level / (double)s->fade_samples; }

static void fade_in(block_sender *s, size_t n) {
    for (size_t i = 0; i < n && s->level < s->fade_samples; i++) {
        s->level++;
        s->held[i] = scaled(s->held[i], gain_of(s));
    }
}

static int send_block(block_sender *s, size_t n) {
    const size_t n_bytes = s->format == SVX_FORMAT_S16 ? 2 * n : n;
    uint8_t *at = begin_event(s, "audio", s->n_sent, 1, n_bytes);
    if (!at) return SENDER_FULL;
    if (s->n_faded) {
        s->n_faded -= n;
    } else {
        fade_in(s, n);
    }
    at = put_length(put_string(at, "pcm"), BIN8, n_bytes);
    end_event(s, at + g711_encode(s->format, s->held, n, at));
    s->n_held -= n;
    s->n_sent += (int64_t)n;
    s->credit--;
    memmove(s->held, s->held + n, s->n_held * sizeof *s->held);
    return SENDER_DONE;
}

static bool has_ended(const block_sender *s) { return sound_mixer_ended(s->mixer, s->source); }

/* Renders until n_wanted samples are held, or there are no more for now. */
static int hold(block_sender *s, size_t n_wanted) {
    while (s->n_held < n_wanted || s->has_more_marks) {
        /* Marks wait for their block, unless there are too many to keep. */
        const int status = s->n_marks == SENDER_MARKS ? send_marks(s, INT64_MAX) : SENDER_DONE;
        if (status != SENDER_DONE) return status;
        size_t n_new;
        s->n_held += sound_mixer_read(s->mixer, s->source, s->held + s->n_held, n_wanted - smaller(s->n_held, n_wanted),
                                      s->marks + s->n_marks, SENDER_MARKS - s->n_marks, &n_new);
        s->n_marks += n_new;
        s->has_more_marks = s->n_marks == SENDER_MARKS;
        if (s->has_more_marks) continue;
        return s->n_held >= n_wanted || s->is_dry || has_ended(s) ? SENDER_DONE : SENDER_HUNGRY;
    }
    return SENDER_DONE;
}

static int begin_fade(block_sender *s) {
    const int status = hold(s, s->level);
    if (status != SENDER_DONE) return status;
    const size_t n = smaller(s->n_held, s->level);
    block_fade_out(s->held, n, gain_of(s));
    if (n) s->level = 0;
    s->is_fading = false;
    s->n_faded = n;
    s->n_due = (n + s->block_samples - 1) / s->block_samples;
    return SENDER_DONE;
}

/* Sends one block with its marks, or notes that there is none. */
static int take_step(block_sender *s) {
    const size_t n_wanted = s->n_faded ? smaller(s->n_faded, s->block_samples) : s->block_samples;
    int status = hold(s, n_wanted);
    if (status != SENDER_DONE) return status;
    const size_t n = smaller(s->n_held, n_wanted);
    const bool is_last = n == s->n_held && has_ended(s);
    if (n && !s->n_faded && (double)s->n_sent + (double)n > s->max_samples) return SENDER_TOO_LONG;

    /* Phones of no length may start at the very end, after the last whole block. */
    status = send_marks(s, s->n_sent + (int64_t)(is_last ? s->block_samples : n));
    if (status == SENDER_DONE && n) status = send_block(s, n);
    if (status != SENDER_DONE || (is_last && n)) return status; /* one more step sends the marks at the very end */
    s->is_finished = is_last;
    s->n_due = is_last || n < n_wanted ? 0 : s->n_due - 1;
    return SENDER_DONE;
}

static bool is_valid(const block_sender *s) {
    return s->block_samples && s->block_samples <= SENDER_MAX_BLOCK && s->fade_samples && s->level <= s->fade_samples &&
           s->n_packed_id <= sizeof s->packed_id;
}

int block_sender_run(block_sender *s) {
    if (!is_valid(s)) return SENDER_BROKEN;
    int status = s->is_fading ? begin_fade(s) : SENDER_DONE;
    while (status == SENDER_DONE && s->n_due) status = take_step(s);
    return status;
}

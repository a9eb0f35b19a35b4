/* outlet.h: an utterance as the protocol's `mark` and `audio` events, rendered only as far as its credit goes.
 *
 * Each event is one msgpack frame. It goes straight to the client while the outlet's line is open and takes it, and
 * otherwise into a list that the caller must empty after every call. No call allocates or waits. One thread for all
 * the outlets that share a list.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "engine/engine.h"

enum { OUTLET_MAX_BLOCK = 16000, FRAME_LIST_BYTES = 65536, FRAME_LIST_FRAMES = 512 };

typedef struct {
    size_t n_frames;
    uint32_t bounds[FRAME_LIST_FRAMES + 1]; /* frame i is bytes[bounds[i]] to bytes[bounds[i + 1]]; bounds[0] is 0 */
    uint8_t bytes[FRAME_LIST_BYTES];
} frame_list;

/* The way to one client. `send` returns 0 if the frame did not go. */
typedef struct client_line {
    int is_open; /* 0 while earlier frames are waiting, which later ones may not pass */
    int (*send)(const struct client_line *line, const uint8_t *frame, size_t n_bytes);
    void *context;
    const uint8_t *identity;
    size_t n_identity;
} client_line;

/* A script lists the marks to come, in order. Each has a byte that counts its own fields, plus MARK_ENDS_PHONE if it
 * is the last of its phone; two bytes, high first, for the size of those fields; and the fields, packed. */
enum { MARK_ENDS_PHONE = 128, MARK_MAX_BYTES = 8192 };

typedef struct outlet {
    /* Set once. */
    engine *engine;
    engine_log *log;
    const client_line *line;
    frame_list *unsent;
    uint8_t packed_id[9];
    size_t n_packed_id, block_samples; /* at most OUTLET_MAX_BLOCK */
    double max_samples;
    int16_t *held; /* room for a block, and for SOUND_FADE samples */

    const uint8_t *script; /* moves on as marks are sent */
    size_t n_script;
    double credit; /* blocks */
    int is_paused;

    /* The turn under way. */
    size_t n_due;  /* blocks */
    int is_fading; /* the turn is instead a fade to silence, which sets its own n_due */
    int is_dry;    /* there are no more phones for now, so a short block may go */

    size_t level; /* the gain, from 0 to SOUND_FADE; below the top only around a pause */
    size_t n_held, n_faded; /* samples rendered and not sent, and how many of those end in silence */
    int64_t n_sent;
    int is_finished;

    uint64_t id; /* these two are the relay's */
    struct outlet *next;
} outlet;

/* All but the first leave the turn unfinished, to be carried on by another call. */
enum {
    OUTLET_DONE,
    OUTLET_HUNGRY,   /* push phones and extend the script, or set is_dry; push at no other time */
    OUTLET_FULL,     /* empty the list */
    OUTLET_TOO_LONG, /* the next block would pass max_samples */
    OUTLET_BROKEN    /* the script or a size is not valid */
};

int outlet_run(outlet *o);

/* Fade samples to silence, from a level of 0 to SOUND_FADE. */
void outlet_fade_out(int16_t *samples, size_t n, size_t level);

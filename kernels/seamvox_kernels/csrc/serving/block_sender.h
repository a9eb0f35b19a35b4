/* block_sender.h: send an utterance as the protocol's `mark` and `audio` events, rendered only as far as its credit.
 *
 * Each event is one msgpack frame. It goes straight to the client while the client's line is open and takes it, and
 * otherwise into a list that the caller must empty after every call. No call allocates or waits. One thread for all
 * the senders that share a list.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "seamvox.h"
#include "serving/marks.h"
#include "serving/sound_mixer.h"

enum { SENDER_MAX_BLOCK = 48000, FRAME_LIST_BYTES = 131072, FRAME_LIST_FRAMES = 512, SENDER_MARKS = 16 };

typedef struct {
    size_t n_frames;
    uint32_t bounds[FRAME_LIST_FRAMES + 1]; /* frame i is bytes[bounds[i]] to bytes[bounds[i + 1]]; bounds[0] is 0 */
    uint8_t bytes[FRAME_LIST_BYTES];
} frame_list;

/* The way to one client. `send` returns 0 if the frame did not go. */
typedef struct client_line {
    int is_open; /* 0 while earlier frames are waiting, since later ones may not pass them */
    int (*send)(const struct client_line *line, const uint8_t *frame, size_t n_bytes);
    void *context;
    const uint8_t *identity;
    size_t n_identity;
    uint32_t n_credits; /* counted by the relay */
} client_line;

typedef struct block_sender {
    /* Set once. */
    svx_utterance *source; /* it gives SVX_FORMAT_S16, so that it can be faded */
    sound_mixer *mixer;    /* or NULL */
    written_text *written;
    svx_format format;
    client_line *line;
    frame_list *unsent;
    uint8_t packed_id[9];
    size_t n_packed_id;
    size_t block_samples, fade_samples; /* each at most SENDER_MAX_BLOCK */
    int16_t *held;                      /* room for a block, and for a fade */

    double credit; /* blocks */
    double max_samples;
    int is_paused;

    /* The turn under way. */
    size_t n_due;  /* blocks */
    int is_fading; /* the turn is instead a fade to silence, which sets its own n_due */
    int is_dry;    /* there are no more phones for now, so a short block may go */

    size_t level;   /* the gain, from 0 to fade_samples; below the top only around a pause */
    size_t n_held;  /* samples rendered and not sent */
    size_t n_faded; /* how many of those make up a fade to silence */
    int64_t n_sent;
    int is_finished;
    size_t n_marks, n_marks_sent; /* of those that have been read */
    int has_more_marks;           /* the last read filled `marks` */
    svx_mark marks[SENDER_MARKS];

    uint64_t id; /* these two are the relay's */
    struct block_sender *next;
} block_sender;

/* All but the first leave the turn unfinished, to be carried on by another call. */
enum {
    SENDER_DONE,
    SENDER_HUNGRY,   /* feed the utterance, or set is_dry */
    SENDER_FULL,     /* empty the list */
    SENDER_TOO_LONG, /* the next block would pass max_samples */
    SENDER_BROKEN    /* a word is too long, or a size is not valid */
};

int block_sender_run(block_sender *s);

/* Fade samples to silence, from a gain of 0 to 1. */
void block_fade_out(int16_t *samples, size_t n, double gain);

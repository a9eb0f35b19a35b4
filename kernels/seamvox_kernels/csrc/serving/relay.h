/* relay.h: take messages from a ZeroMQ ROUTER, and answer each plain `credit` with its block on the spot.
 *
 * This is the fast path only. Every other message, and every turn that needs more than rendering, goes back to the
 * caller. ZeroMQ is reached through pointers, so that the kernels link to nothing. No call waits. One thread.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "serving/block_sender.h"

/* The functions of these names in zmq.h. */
typedef struct {
    int (*zmq_msg_init)(void *message);
    int (*zmq_msg_close)(void *message);
    int (*zmq_msg_recv)(void *message, void *socket, int flags);
    void *(*zmq_msg_data)(void *message);
    size_t (*zmq_msg_size)(const void *message);
    int (*zmq_msg_more)(const void *message);
    int (*zmq_msg_get)(const void *message, int property);
    const char *(*zmq_msg_gets)(const void *message, const char *property);
    int (*zmq_send)(void *socket, const void *bytes, size_t n_bytes, int flags);
} zmq_functions;

/* One credit in RELAY_MAX_UNSEEN is left to the caller, so that it sees every client whose messages are whole. */
enum { RELAY_BUCKETS = 1024, RELAY_MAX_UNSEEN = 8192, RELAY_FRAMES = 8 };

typedef struct {
    const char *bytes;
    size_t n_bytes;
} relay_frame;

typedef struct {
    zmq_functions zmq;
    void *router;
    uint64_t n_answered;

    /* With RELAY_MESSAGE, and valid until the next call: the sender's identity, and then the message's frames. Of a
     * message with too many, the last one here is its last. */
    relay_frame frames[RELAY_FRAMES];
    size_t n_frames;
    int descriptor;      /* of its connection, or -1 */
    const char *user_id; /* as the ZAP handler gave it, or NULL */

    block_sender *stopped; /* with RELAY_STOPPED */

    uint64_t messages[RELAY_FRAMES][8]; /* zmq_msg_t */
    block_sender *buckets[RELAY_BUCKETS];
} relay;

enum {
    RELAY_EMPTY,   /* no message is left */
    RELAY_BUSY,    /* credits for max_samples were answered */
    RELAY_MESSAGE, /* one for the caller */
    RELAY_STOPPED, /* a sender got its credit, and has more to do, has finished, or has left frames in its list */
    RELAY_FAILED   /* see errno */
};

/* The relay starts as zeros, but for `zmq` and `router`. */
void relay_open(relay *r);
void relay_close(relay *r);

/* Make a line send through the router. */
void relay_connect(relay *r, client_line *line);

/* Answer the credits that name `id` and come from the sender's client, until it is removed. */
void relay_add(relay *r, block_sender *s, uint64_t id);
void relay_remove(relay *r, block_sender *s);

int relay_receive(relay *r, size_t max_samples);

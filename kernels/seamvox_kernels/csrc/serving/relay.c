#include <errno.h>

#include "serving/block_sender.h"
#include "serving/relay.h"
#include "base/internal/msgpack.h"

enum { ZMQ_DONTWAIT = 1, ZMQ_SNDMORE = 2, ZMQ_SRCFD = 2 };

void relay_open(relay *r) {
    for (int i = 0; i < RELAY_FRAMES; i++) r->zmq.zmq_msg_init(r->messages[i]);
}

void relay_close(relay *r) {
    for (int i = 0; i < RELAY_FRAMES; i++) r->zmq.zmq_msg_close(r->messages[i]);
}

static bool send_frame(const relay *r, const uint8_t *bytes, size_t n_bytes, int flags) {
    while (r->zmq.zmq_send(r->router, bytes, n_bytes, ZMQ_DONTWAIT | flags) < 0)
        if (errno != EINTR) return false;
    return true;
}

static bool receive_frame(const relay *r, void *frame) {
    while (r->zmq.zmq_msg_recv(frame, r->router, ZMQ_DONTWAIT) < 0)
        if (errno != EINTR) return false;
    return true;
}

/* A ROUTER refuses a message at its first frame or not at all. */
static int send_to_client(const client_line *line, const uint8_t *frame, size_t n_bytes) {
    return send_frame(line->context, line->identity, line->n_identity, ZMQ_SNDMORE) &&
           send_frame(line->context, frame, n_bytes, 0);
}

void relay_connect(relay *r, client_line *line) {
    line->send = send_to_client;
    line->context = r;
}

/* FNV-1a. The identities that ZeroMQ makes differ at their ends, so only the end is hashed. */
static block_sender **bucket_of(relay *r, const uint8_t *identity, size_t n_identity, uint64_t id) {
    uint64_t hash = 0xcbf29ce484222325u;
    for (size_t i = n_identity > 16 ? n_identity - 16 : 0; i < n_identity; i++)
        hash = (hash ^ identity[i]) * 0x100000001b3u;
    return &r->buckets[(hash + id) % RELAY_BUCKETS];
}

void relay_add(relay *r, block_sender *s, uint64_t id) {
    block_sender **bucket = bucket_of(r, s->line->identity, s->line->n_identity, id);
    s->id = id;
    s->next = *bucket;
    *bucket = s;
}

void relay_remove(relay *r, block_sender *s) {
    block_sender **link = bucket_of(r, s->line->identity, s->line->n_identity, s->id);
    while (*link && *link != s) link = &(*link)->next;
    if (*link) *link = s->next;
}

static block_sender *find(relay *r, uint64_t id) {
    const relay_frame identity = r->frames[0];
    block_sender *s = *bucket_of(r, (const uint8_t *)identity.bytes, identity.n_bytes, id);
    for (; s; s = s->next)
        if (s->id == id && s->line->n_identity == identity.n_bytes &&
            !memcmp(s->line->identity, identity.bytes, identity.n_bytes))
            break;
    return s;
}

/* Exactly {op: "credit", id, blocks}, in any order. */
static bool take_credit(cursor in, uint64_t *id, uint64_t *n_blocks) {
    uint64_t tag;
    unsigned seen = 0;
    if (!take(&in, 1, &tag) || tag != FIXMAP + 3) return false;
    for (int i = 0; i < 3; i++) {
        cursor key, op;
        if (!take_string(&in, &key)) return false;
        if (is_text(key, "op") && take_string(&in, &op) && is_text(op, "credit"))
            seen |= 1;
        else if (is_text(key, "id") && take_unsigned(&in, id))
            seen |= 2;
        else if (is_text(key, "blocks") && take_unsigned(&in, n_blocks))
            seen |= 4;
        else
            return false;
    }
    return seen == 7 && in.at == in.end;
}

static bool receive_message(relay *r) {
    for (r->n_frames = 1;; r->n_frames += r->n_frames < RELAY_FRAMES) {
        void *message = r->messages[r->n_frames - 1];
        if (!receive_frame(r, message)) return false;
        r->frames[r->n_frames - 1] = (relay_frame){r->zmq.zmq_msg_data(message), r->zmq.zmq_msg_size(message)};
        if (!r->zmq.zmq_msg_more(message)) return true;
    }
}

/* Returns the sender that the message credits, or NULL if the message is anything but a plain credit. */
static block_sender *credited(relay *r) {
    const uint8_t *content = (const uint8_t *)r->frames[1].bytes;
    uint64_t id = 0, n_blocks = 0;
    if (r->n_frames != 2 || !take_credit((cursor){content, content + r->frames[1].n_bytes}, &id, &n_blocks)) return NULL;
    block_sender *s = find(r, id);
    if (!s || !s->line->is_open || s->is_paused || s->credit + (double)n_blocks < 1) return NULL;
    if (++s->line->n_credits % RELAY_MAX_UNSEEN == 0) return NULL;
    s->credit += (double)n_blocks;
    return s;
}

int relay_receive(relay *r, size_t max_samples) {
    for (size_t n_samples = 0; n_samples < max_samples; n_samples += r->stopped->block_samples) {
        if (!receive_message(r)) return errno == EAGAIN ? RELAY_EMPTY : RELAY_FAILED;
        block_sender *s = r->stopped = credited(r);
        if (!s) {
            r->descriptor = r->zmq.zmq_msg_get(r->messages[1], ZMQ_SRCFD);
            r->user_id = r->zmq.zmq_msg_gets(r->messages[1], "User-Id");
            return RELAY_MESSAGE;
        }
        r->n_answered++;
        s->n_due = 1;
        s->is_fading = s->is_dry = false;
        if (block_sender_run(s) != SENDER_DONE || s->credit >= 1 || s->is_finished || s->unsent->n_frames)
            return RELAY_STOPPED;
    }
    return RELAY_BUSY;
}

#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <time.h>

#include "dsp/converter.h"
#include "sound/sound_ring.h"

enum { RATE_HZ = 16000, MASK = SOUND_RING_SAMPLES - 1, CHUNK = 16, MAX_FRAMES = 256, PA_OUTPUT_UNDERFLOW = 4 };
enum { FIRST = 1, LAST = 2, DROPPED = 4 };

struct sound_ring {
    _Atomic uint64_t written, played, n_callbacks, n_underflows;
    _Atomic int64_t heard_ns;
    int16_t samples[SOUND_RING_SAMPLES];
    _Atomic uint8_t flags[SOUND_RING_SAMPLES]; /* only the writer changes them */
};

struct sound_player {
    sound_ring *ring;
    double rate_hz, latency_s;
    int n_channels;
    uint64_t played, written; /* this callback's view of the ring */
    uint64_t n_since_taken;   /* samples made up since the last one from the ring */
    int level;                /* the gain, 0 to SOUND_FADE */
    bool closing;             /* a fade out has begun, and must finish before anything else sounds */
    int16_t held;
    float chunk[CHUNK]; /* made and not yet converted, from chunk_at on */
    size_t chunk_at;
    alignas(double) unsigned char converter[];
};

typedef struct {
    double input_s, now_s, output_s;
} device_times;

static unsigned flags_at(const sound_ring *ring, uint64_t position) {
    return atomic_load_explicit(&ring->flags[position & MASK], memory_order_relaxed);
}

static void set_flags(sound_ring *ring, uint64_t position, unsigned flags) {
    atomic_store_explicit(&ring->flags[position & MASK], (uint8_t)flags, memory_order_relaxed);
}

size_t sound_ring_size(void) { return sizeof(sound_ring); }

void sound_ring_init(sound_ring *ring) { memset(ring, 0, sizeof *ring); }

int sound_ring_write(sound_ring *ring, const int16_t *samples, size_t n_samples, int first) {
    uint64_t written = atomic_load(&ring->written);
    if (n_samples > SOUND_RING_SAMPLES - (written - atomic_load(&ring->played))) return -1;
    for (size_t i = 0; i < n_samples; i++) {
        ring->samples[(written + i) & MASK] = samples[i];
        set_flags(ring, written + i, first && i == 0 ? FIRST : 0);
    }
    atomic_store(&ring->written, written + n_samples);
    return 0;
}

void sound_ring_end(sound_ring *ring) {
    uint64_t last = atomic_load(&ring->written) - 1;
    set_flags(ring, last, flags_at(ring, last) | LAST);
}

void sound_ring_drop(sound_ring *ring, uint64_t from, uint64_t to) {
    uint64_t played = atomic_load(&ring->played), written = atomic_load(&ring->written);
    if (from < played) from = played;
    if (to > written) to = written;
    /* Backwards, so that a player which has met one dropped sample finds all the rest dropped too. */
    for (; to > from; to--) {
        atomic_thread_fence(memory_order_release);
        set_flags(ring, to - 1, flags_at(ring, to - 1) | DROPPED);
    }
}

void sound_ring_status(const sound_ring *ring, sound_status *status) {
    status->written = atomic_load(&ring->written);
    status->played = atomic_load(&ring->played); /* before heard_ns: a torn pair then errs on the late side */
    status->heard_ns = atomic_load(&ring->heard_ns);
    status->n_callbacks = atomic_load(&ring->n_callbacks);
    status->n_underflows = atomic_load(&ring->n_underflows);
}

size_t sound_player_size(void) { return sizeof(sound_player) + converter_size(); }

int sound_player_init(sound_player *player, sound_ring *ring, double rate_hz, int n_channels, double latency_s) {
    if (!(rate_hz >= 8000 && rate_hz <= 384000 && latency_s >= 0) || n_channels < 1 || n_channels > 64) return -1;
    *player = (sound_player){
        .ring = ring, .rate_hz = rate_hz, .latency_s = latency_s, .n_channels = n_channels, .chunk_at = CHUNK};
    return converter_init((converter *)player->converter, RATE_HZ / rate_hz, RATE_HZ / rate_hz);
}

static int16_t next_sample(sound_player *p) {
    const sound_ring *ring = p->ring;
    if (p->level == 0) {
        p->closing = false;
        for (; p->played < p->written && flags_at(ring, p->played) & DROPPED; p->played++) p->n_since_taken = 0;
    }
    uint64_t n_left = p->written - p->played;
    unsigned flags = n_left ? flags_at(ring, p->played) : 0;
    if (p->level > 0 && (flags & (DROPPED | FIRST) || !n_left)) p->closing = true;

    /* A fade runs over the dropped speech itself. Where there is none left, the last sample is held. */
    if (!n_left || (p->closing && (flags & (DROPPED | FIRST)) != DROPPED)) {
        p->n_since_taken++;
        if (p->level > 0) p->level--;
        return (int16_t)(p->held * p->level / SOUND_FADE);
    }
    p->held = ring->samples[p->played++ & MASK];
    p->n_since_taken = 0;
    bool running_dry = n_left <= (uint64_t)p->level && !(flags_at(ring, p->written - 1) & LAST);
    if (flags & FIRST) {
        p->level = SOUND_FADE;
    } else if (p->closing || running_dry) {
        p->level--;
    } else if (p->level < SOUND_FADE) {
        p->level++;
    }
    int16_t sample = (int16_t)(p->held * p->level / SOUND_FADE);
    if (flags & LAST && !p->closing) p->level = 0;
    return sample;
}

static int16_t *put_frame(const sound_player *p, int16_t *out, int16_t sample) {
    for (int channel = 0; channel < p->n_channels; channel++) *out++ = sample;
    return out;
}

static void play_converted(sound_player *p, int16_t *out, size_t n_frames) {
    const double step = RATE_HZ / p->rate_hz;
    float frames[MAX_FRAMES];
    while (n_frames) {
        if (p->chunk_at == CHUNK) {
            for (int i = 0; i < CHUNK; i++) p->chunk[i] = next_sample(p);
            p->chunk_at = 0;
        }
        size_t n_in = CHUNK - p->chunk_at, n_steps = n_frames < MAX_FRAMES ? n_frames : MAX_FRAMES;
        size_t n_out =
            converter_process((converter *)p->converter, p->chunk + p->chunk_at, &n_in, &step, 0, &n_steps, frames);
        p->chunk_at += n_in;
        n_frames -= n_out;
        for (size_t i = 0; i < n_out; i++)
            out = put_frame(p, out, (int16_t)lrintf(fminf(fmaxf(frames[i], INT16_MIN), INT16_MAX)));
    }
}

/* When the last sample taken from the ring will have been heard. */
static int64_t heard_ns(const sound_player *p, const device_times *times, size_t n_frames) {
    double wait_s = times ? times->output_s - times->now_s : 0;
    if (!(wait_s > 0 && wait_s < 5)) wait_s = p->latency_s;
    wait_s += (double)n_frames / p->rate_hz - (double)p->n_since_taken / RATE_HZ;
    if (p->rate_hz != RATE_HZ) wait_s += (double)(CHUNK + CONVERTER_REACH) / RATE_HZ;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec + (int64_t)(wait_s * 1e9);
}

int sound_player_callback(const void *input, void *output, unsigned long n_frames, const void *times,
                          unsigned long flags, void *player) {
    (void)input;
    sound_player *p = player;
    sound_ring *ring = p->ring;
    uint64_t start = p->played = atomic_load(&ring->played);
    p->written = atomic_load(&ring->written);
    int16_t *out = output;
    if (p->rate_hz == RATE_HZ) {
        for (unsigned long i = 0; i < n_frames; i++) out = put_frame(p, out, next_sample(p));
    } else {
        play_converted(p, out, n_frames);
    }
    if (p->played != start) {
        atomic_store(&ring->heard_ns, heard_ns(p, times, n_frames));
        atomic_store(&ring->played, p->played);
    }
    if (flags & PA_OUTPUT_UNDERFLOW) atomic_fetch_add(&ring->n_underflows, 1);
    atomic_fetch_add(&ring->n_callbacks, 1);
    return 0;
}

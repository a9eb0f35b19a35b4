#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <string.h>
#include <time.h>

#include "dsp/converter.h"
#include "sound/sound_ring.h"

#include "base/rate.h"

enum { RATE_HZ = VOICE_RATE_HZ, N_SLOTS = 2 * SOUND_RING_SAMPLES, MASK = N_SLOTS - 1 };
enum { CHUNK = 16, MAX_FRAMES = 256, PA_OUTPUT_UNDERFLOW = 4, MAX_WAIT_S = 5 };
enum { FIRST = 1, LAST = 2, DROPPED = 4 };

/* A device's clock may run this much slower than ours without its callbacks seeming later and later. */
static const double CLOCK_TOLERANCE = 1.005;
static const double DRAIN_S = SOUND_DRAIN_MS / 1000.0;

/* Shared counters have 32 bits and wrap. On ARMv6, wider atomics take a lock that only one process can see. */
struct sound_ring {
    uint64_t n_written; /* only the writer reads this */
    _Atomic uint32_t written, played, sounded, heard_us, next_us, n_callbacks, n_stalls, n_gaps, late_us;
    int16_t samples[N_SLOTS];
    _Atomic uint8_t flags[N_SLOTS]; /* only the writer changes them */
};

/* The player's place in the speech. */
typedef struct {
    uint32_t played;
    uint32_t sounded; /* after the last sample that it took and that was not dropped */
    int level;    /* the gain, 0 to SOUND_FADE */
    bool closing; /* a fade out has begun, and must finish before anything else sounds */
    int16_t held;
} place;

struct sound_player {
    sound_ring *ring;
    double rate_hz;
    int n_channels;
    place at, before;       /* now, and as the last callback began */
    uint32_t written;       /* as this callback began */
    uint64_t n_since_taken; /* samples made up since the last one from the ring */

    double latency_s;
    double given_s;       /* sound given to the device since it started */
    double due_s, late_s; /* when the next callback should come, and how late the last one was */
    bool is_stalled;
    double undrained_s; /* silence still to be given before a stall is reported */

    float chunk[CHUNK]; /* made and not yet converted, from chunk_at on */
    size_t chunk_at;
    alignas(double) unsigned char converter[];
};

typedef struct {
    double input_s, now_s, output_s;
} device_times;

static double clock_s(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static uint32_t wrapped_us(double seconds) { return (uint32_t)(uint64_t)(seconds * 1e6); }

static unsigned flags_at(const sound_ring *ring, uint64_t position) {
    return atomic_load_explicit(&ring->flags[position & MASK], memory_order_relaxed);
}

static void set_flags(sound_ring *ring, uint64_t position, unsigned flags) {
    atomic_store_explicit(&ring->flags[position & MASK], (uint8_t)flags, memory_order_relaxed);
}

static uint32_t n_unplayed(const sound_ring *ring) { return (uint32_t)ring->n_written - atomic_load(&ring->played); }

size_t sound_ring_size(void) { return sizeof(sound_ring); }

void sound_ring_init(sound_ring *ring) { memset(ring, 0, sizeof *ring); }

int sound_ring_write(sound_ring *ring, const int16_t *samples, size_t n_samples, int first) {
    if (n_samples > SOUND_RING_SAMPLES - n_unplayed(ring)) return -1;
    for (size_t i = 0; i < n_samples; i++) {
        ring->samples[(ring->n_written + i) & MASK] = samples[i];
        set_flags(ring, ring->n_written + i, first && i == 0 ? FIRST : 0);
    }
    ring->n_written += n_samples;
    atomic_store(&ring->written, (uint32_t)ring->n_written);
    return 0;
}

void sound_ring_end(sound_ring *ring) {
    const uint64_t last = ring->n_written - 1;
    set_flags(ring, last, flags_at(ring, last) | LAST);
}

void sound_ring_drop(sound_ring *ring, uint64_t from, uint64_t to) {
    const uint64_t played = ring->n_written - n_unplayed(ring);
    if (from < played) from = played;
    if (to > ring->n_written) to = ring->n_written;
    /* Backwards, so that a player which has met one dropped sample finds all the rest dropped too. */
    for (; to > from; to--) {
        atomic_thread_fence(memory_order_release);
        set_flags(ring, to - 1, flags_at(ring, to - 1) | DROPPED);
    }
}

uint64_t sound_ring_cut(sound_ring *ring, uint64_t from) {
    sound_ring_drop(ring, from, ring->n_written);
    /* Read after the drop, since a callback may have come during it. */
    atomic_thread_fence(memory_order_seq_cst);
    const uint64_t sounded = ring->n_written - (uint32_t)((uint32_t)ring->n_written - atomic_load(&ring->sounded));
    return sounded > from ? sounded : from;
}

static double time_until(uint32_t then_us) {
    const double left_s = 1e-6 * (uint32_t)(then_us - wrapped_us(clock_s()));
    return left_s < 2 * MAX_WAIT_S ? left_s : 0; /* a time in the past wraps to a large one */
}

void sound_ring_status(const sound_ring *ring, sound_status *status) {
    status->written = ring->n_written;
    /* Read before heard_us, so that if a callback comes between them, less seems heard rather than more. */
    status->played = ring->n_written - n_unplayed(ring);
    status->unheard_s = time_until(atomic_load(&ring->heard_us));
    status->wait_s = time_until(atomic_load(&ring->next_us));
    status->n_callbacks = atomic_load(&ring->n_callbacks);
    status->n_stalls = atomic_load(&ring->n_stalls);
    status->n_gaps = atomic_load(&ring->n_gaps);
    status->late_s = 1e-6 * atomic_load(&ring->late_us);
}

size_t sound_player_size(void) { return sizeof(sound_player) + converter_size(); }

int sound_player_init(sound_player *player, sound_ring *ring, double rate_hz, int n_channels) {
    if (!(rate_hz >= 8000 && rate_hz <= 384000) || n_channels < 1 || n_channels > 64) return -1;
    *player = (sound_player){.ring = ring, .rate_hz = rate_hz, .n_channels = n_channels, .chunk_at = CHUNK};
    player->at.played = atomic_load(&ring->played);
    player->at.sounded = atomic_load(&ring->sounded);
    sound_player_start(player, INFINITY);
    return converter_init((converter *)player->converter, RATE_HZ / rate_hz, RATE_HZ / rate_hz);
}

void sound_player_start(sound_player *player, double latency_s) {
    player->latency_s = latency_s;
    player->given_s = player->late_s = 0;
    player->is_stalled = false;
    player->before = player->at;
}

static int16_t next_sample(sound_player *p) {
    const sound_ring *ring = p->ring;
    place *at = &p->at;
    if (at->level == 0) {
        at->closing = false;
        for (; at->played != p->written && flags_at(ring, at->played) & DROPPED; at->played++) p->n_since_taken = 0;
    }
    const uint32_t n_left = p->written - at->played;
    const unsigned flags = n_left ? flags_at(ring, at->played) : 0;
    if (at->level > 0 && (flags & (DROPPED | FIRST) || !n_left)) at->closing = true;

    /* A fade runs over the dropped speech itself. Where there is none left, the last sample is held. */
    if (!n_left || (at->closing && (flags & (DROPPED | FIRST)) != DROPPED)) {
        p->n_since_taken++;
        if (at->level > 0) at->level--;
        return (int16_t)(at->held * at->level / SOUND_FADE);
    }
    at->held = ring->samples[at->played++ & MASK];
    if (!(flags & DROPPED)) at->sounded = at->played;
    p->n_since_taken = 0;
    const bool running_dry = n_left <= (uint32_t)at->level && !(flags_at(ring, p->written - 1) & LAST);
    if (flags & FIRST) {
        at->level = SOUND_FADE;
    } else if (at->closing || running_dry) {
        at->level--;
    } else if (at->level < SOUND_FADE) {
        at->level++;
    }
    const int16_t sample = (int16_t)(at->held * at->level / SOUND_FADE);
    if (flags & LAST && !at->closing) at->level = 0;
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
        size_t n_in = CHUNK - p->chunk_at;
        size_t n_steps = n_frames < MAX_FRAMES ? n_frames : MAX_FRAMES;
        const size_t n_out =
            converter_process((converter *)p->converter, p->chunk + p->chunk_at, &n_in, &step, 0, &n_steps, frames);
        p->chunk_at += n_in;
        n_frames -= n_out;
        for (size_t i = 0; i < n_out; i++)
            out = put_frame(p, out, (int16_t)lrintf(fminf(fmaxf(frames[i], INT16_MIN), INT16_MAX)));
    }
}

/* Devices often fail to say that they have run dry, so keep time ourselves. */
static void keep_time(sound_player *p, size_t n_frames, double now_s) {
    /* Until the first buffer has been played, a wait may only mean that the device is still waking. */
    p->late_s = p->given_s > 2 * p->latency_s ? fmax(now_s - p->due_s, 0) : 0;
    const double length_s = (double)n_frames / p->rate_hz;
    p->given_s += length_s;
    p->due_s = now_s - p->late_s + CLOCK_TOLERANCE * length_s;
}

static void stall(sound_player *p) {
    p->is_stalled = true;
    if (p->at.level > 0) atomic_fetch_add(&p->ring->n_gaps, 1);
    atomic_store(&p->ring->late_us, wrapped_us(fmin(p->late_s, MAX_WAIT_S)));
    p->undrained_s = p->latency_s + DRAIN_S;
}

/* A stall is reported only once the device holds nothing but silence, so that closing it discards no speech. */
static void play_silence(sound_player *p, int16_t *out, size_t n_frames) {
    memset(out, 0, n_frames * (size_t)p->n_channels * sizeof *out);
    if (p->undrained_s <= 0) return;
    p->undrained_s -= (double)n_frames / p->rate_hz;
    if (p->undrained_s <= 0) atomic_fetch_add(&p->ring->n_stalls, 1);
}

static void play(sound_player *p, int16_t *out, size_t n_frames, double now_s, double wait_s) {
    sound_ring *ring = p->ring;
    p->before = p->at;
    p->written = atomic_load(&ring->written);
    if (p->rate_hz == RATE_HZ) {
        for (size_t i = 0; i < n_frames; i++) out = put_frame(p, out, next_sample(p));
    } else {
        play_converted(p, out, n_frames);
        wait_s += (double)(CHUNK + CONVERTER_REACH) / RATE_HZ;
    }
    wait_s += (double)n_frames / p->rate_hz;
    atomic_store(&ring->next_us, wrapped_us(now_s + wait_s));
    /* The writer never sees the position go back, even while a period is being repeated. */
    if (p->written - p->at.played < p->written - atomic_load(&ring->played)) {
        atomic_store(&ring->heard_us, wrapped_us(now_s + wait_s - (double)p->n_since_taken / RATE_HZ));
        atomic_store(&ring->sounded, p->at.sounded);
        atomic_store(&ring->played, p->at.played);
    }
}

void sound_player_fill(sound_player *p, int16_t *out, size_t n_frames, double now_s, double wait_s,
                       int has_underflowed) {
    if (!p->is_stalled) {
        const bool was_on_time = p->late_s < p->latency_s / 2;
        keep_time(p, n_frames, now_s);
        const bool is_too_late = p->late_s > p->latency_s;
        /* Unless the device ran dry after the last period, it may have refused that one, so give it again. */
        if (has_underflowed && !(was_on_time && is_too_late)) p->at = p->before;
        if (has_underflowed || is_too_late) stall(p);
    }
    if (p->is_stalled) {
        play_silence(p, out, n_frames);
    } else {
        play(p, out, n_frames, now_s, wait_s);
    }
    atomic_fetch_add(&p->ring->n_callbacks, 1);
}

int sound_player_callback(const void *input, void *output, unsigned long n_frames, const void *times,
                          unsigned long flags, void *player) {
    (void)input;
    sound_player *p = player;
    const device_times *device = times;
    double wait_s = device->output_s - device->now_s;
    /* Not every device knows, and one that has just started holds only what it has been given. */
    if (!(wait_s > 0 && wait_s < MAX_WAIT_S)) wait_s = fmin(p->latency_s, p->given_s);
    sound_player_fill(p, output, n_frames, clock_s(), wait_s, flags & PA_OUTPUT_UNDERFLOW);
    return 0;
}

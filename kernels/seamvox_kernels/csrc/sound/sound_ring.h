/* sound_ring.h: carry 16 kHz speech from one writer to a sound card's callback, without a lock.
 *
 * Positions count samples since sound_ring_init. An utterance written in time is played sample for sample.
 * Wherever speech is cut instead (it is dropped, or the ring runs dry) it fades out over SOUND_FADE samples,
 * and fades in again if it goes on. A ring holds no pointer, so two processes may share one.
 * No call allocates, locks or does I/O.
 *
 * A device that has run dry may throw away what it is given next. So a player that finds itself too late stalls:
 * it gives silence and takes nothing from the ring until it is started again, normally with a larger buffer.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* The writer may be this far ahead. The ring also keeps as many played samples, in case they have to be repeated. */
enum { SOUND_RING_SAMPLES = 65536, SOUND_FADE = 80 };

/* Devices understate their latency, by up to this much. */
enum { SOUND_DRAIN_MS = 100 };

typedef struct sound_ring sound_ring;

typedef struct {
    uint64_t written; /* position of the next sample to be written */
    uint64_t played;  /* position of the next sample that the player takes */
    double unheard_s; /* from now until all before `played` has left the speaker */
    double wait_s;    /* from now until the next sample that the player takes is heard; 0 if it is not playing */
    uint32_t n_callbacks;
    uint32_t n_stalls; /* each is counted once the device holds only silence, and may be closed */
    uint32_t n_gaps;   /* stalls in the middle of speech */
    double late_s;     /* how late the callback was at the last stall */
} sound_status;

/* Bytes the caller must supply, aligned as for a double. */
size_t sound_ring_size(void);
void sound_ring_init(sound_ring *ring);

/* The writer's side. */

/* Append all n_samples and return 0, or none and return -1 if they do not fit. `first` marks the start of an
 * utterance, which is not faded in. */
int sound_ring_write(sound_ring *ring, const int16_t *samples, size_t n_samples, int first);

/* The sample written last ends its utterance, which is then not faded out. */
void sound_ring_end(sound_ring *ring);

/* Have the player skip whatever it has not yet taken of [from, to). */
void sound_ring_drop(sound_ring *ring, uint64_t from, uint64_t to);

/* Drop all from `from` on, and return where the last whole sample ends: there, or later if the player has passed it. */
uint64_t sound_ring_cut(sound_ring *ring, uint64_t from);

void sound_ring_status(const sound_ring *ring, sound_status *status);

/* The player's side: one a ring. */
typedef struct sound_player sound_player;

size_t sound_player_size(void);

/* Play at rate_hz (8,000 to 384,000) on n_channels (1 to 64) that all carry the same signal.
 * Returns 0, or -1 on a bad argument. */
int sound_player_init(sound_player *player, sound_ring *ring, double rate_hz, int n_channels);

/* Call before each start of a device, whose buffer lets a callback be latency_s late. This ends a stall. */
void sound_player_start(sound_player *player, double latency_s);

/* Make n_frames for a device that asks at now_s and will play them wait_s later. `has_underflowed` is the device's
 * own report that it ran dry since the last call. */
void sound_player_fill(sound_player *player, int16_t *out, size_t n_frames, double now_s, double wait_s,
                       int has_underflowed);

/* sound_player_fill as PortAudio's PaStreamCallback. `times` is its PaStreamCallbackTimeInfo. */
int sound_player_callback(const void *input, void *output, unsigned long n_frames, const void *times,
                          unsigned long flags, void *player);

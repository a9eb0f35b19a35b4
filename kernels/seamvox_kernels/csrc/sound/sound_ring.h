/* sound_ring.h: carry 16 kHz speech from one writer to a sound card's callback, without a lock.
 *
 * Positions count samples since sound_ring_init. An utterance written in time is played sample for sample.
 * Wherever speech is cut instead (it is dropped, or the ring runs dry) it fades out over SOUND_FADE samples,
 * and fades in again if it goes on. A ring holds no pointer, so two processes may share one.
 * No call allocates, locks or does I/O.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { SOUND_RING_SAMPLES = 32768, SOUND_FADE = 80 };

typedef struct sound_ring sound_ring;

typedef struct {
    uint64_t written;      /* position of the next sample to be written */
    uint64_t played;       /* position of the next sample that the player takes */
    int64_t heard_ns;      /* CLOCK_MONOTONIC time at which all before `played` has left the speaker */
    uint64_t n_callbacks;
    uint64_t n_underflows; /* callbacks that the device said were late */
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

void sound_ring_status(const sound_ring *ring, sound_status *status);

/* The player's side: one a ring. */
typedef struct sound_player sound_player;

size_t sound_player_size(void);

/* Play at rate_hz (8,000 to 384,000) on n_channels (1 to 64) that all carry the same signal. latency_s stands in
 * where the device does not say when a buffer will be heard. Returns 0, or -1 on a bad argument. */
int sound_player_init(sound_player *player, sound_ring *ring, double rate_hz, int n_channels, double latency_s);

/* PortAudio's PaStreamCallback for int16 output. `times` is its PaStreamCallbackTimeInfo, or NULL. */
int sound_player_callback(const void *input, void *output, unsigned long n_frames, const void *times,
                          unsigned long flags, void *player);

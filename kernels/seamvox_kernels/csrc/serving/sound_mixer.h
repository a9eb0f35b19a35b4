/* sound_mixer.h: play recorded sounds within an utterance.
 *
 * The utterance leaves a silence for each, and labels it with a zero byte and the sound's name. The sound is added from
 * that sample on, at the utterance's rate. No call allocates, locks or does I/O.
 */
#pragma once
#include "dsp/gain.h"
#include "seamvox.h"

/* Samples have full scale 1. */
typedef struct {
    svx_text name;
    const float *samples; /* at 16 kHz */
    size_t n_samples;
    const float *narrow; /* the same at 8 kHz, for rates too low for the converter to read the first */
    size_t n_narrow;
} named_sound;

typedef struct {
    const named_sound *sounds;
    size_t n_sounds;
    int rate_hz;
    gain_stage gain;
    int64_t n_read;             /* of the utterance */
    const named_sound *playing; /* or NULL */
    int64_t start, end;         /* of that sound, in the utterance */
} sound_mixer;

void sound_mixer_init(sound_mixer *m, const named_sound *sounds, size_t n_sounds, int rate_hz);
void sound_mixer_set_volume(sound_mixer *m, double volume_db);

/* The sound that a mark stands for, or NULL. With no mixer there is none. */
const named_sound *sound_mixer_find(const sound_mixer *m, const svx_mark *mark);

/* svx_read_marked and svx_ended, with the sounds. With no mixer they are just those, and with one the utterance must
 * give SVX_FORMAT_S16. If a change of rate has shortened the last silence, the utterance lasts until its sound ends. */
size_t sound_mixer_read(sound_mixer *m, svx_utterance *u, void *samples, size_t n_samples, svx_mark *marks, size_t room,
                        size_t *n_marks);
int sound_mixer_ended(const sound_mixer *m, const svx_utterance *u);

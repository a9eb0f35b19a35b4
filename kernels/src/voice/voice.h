/* voice.h: a voice as read-only pointers into flat arrays. docs/voice-format.md describes the file.
 *
 * A unit runs from the centre of one phone to the centre of the next; its two halves are its sides 0 and 1.
 * Times count samples at 16 kHz whatever the stored rate, and pitch is in cents above 1 Hz, 0 where unvoiced.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

#include "dsp/ssfl.h"
#include "base/rate.h"
#include "base/small.h"
#include "phones/classes.h"
#include "seamvox.h"
#include "voice/model.h"
#include "voice/power_model.h"
#include "voice/weights.h"

enum { VOICE_MAX_PHONES = 255, FEATURE_WIDTH = 16 };

/* A mark holds the distance to the next mark, in sixteenths of a sample, and MARK_VOICED if that is a pitch period. */
enum { MARK_STEPS_PER_SAMPLE = 16, MARK_VOICED = 32768, MIN_PERIOD = 16, MAX_PERIOD = 400 };

typedef struct {
    uint32_t first_mark;      /* at least 1: the mark before it gives the first window its width */
    uint32_t offset;          /* of the first mark in the audio, in sixteenths of a sample */
    uint32_t next;            /* the unit that followed in the recording, or 0xffffffff */
    uint16_t length[2];       /* of each side */
    uint16_t pitch_cents[2];  /* mean of each side */
    uint16_t edge_cents[2];   /* at each end */
    uint8_t n_marks[2];
    uint8_t outer_phone[2];   /* before the first phone and after the second */
    uint8_t stress[2];
    int8_t power_half_db[2];  /* of the two whole phones, in half decibels above -48 dB full scale */
    uint8_t penalty;          /* how suspect the unit is, in sixteenths */
    uint8_t position[2];      /* of the two phones: POSITION_ flags */
    uint8_t reserved;
    formant_set formants[2];  /* at each end */
} voice_unit;

/* Frames differ in size, and the place of each would take a megabyte. The index holds evenly spaced ones. */
enum { FRAME_INDEX_SIZE = UNLESS_SMALL(1024, 128) };

typedef struct {
    size_t n_phones, n_units, n_marks, n_frames, n_audio_bytes;
    const uint8_t *phone_class;   /* [n_phones] */
    const uint8_t *stand_in;      /* [n_phones]: itself, or the nearest phone that was recorded */
    const float *mean_length;     /* [n_phones] */
    const float *phone_distance;  /* [2][n_phones][n_phones]: 0 to about 1, between phones' starts, then their ends */
    const uint32_t *first_unit;   /* [n_phones * n_phones + 1]: units are sorted by their two phones */
    const voice_unit *units;
    const int8_t *centres;        /* [n_units][2][FEATURE_WIDTH]: near to what the model predicts for a side that fits */
    const int8_t *edges;          /* [n_units][2][FEATURE_WIDTH]: at each end; near to each other where they join well */
    const uint16_t *marks;
    const uint8_t *audio;         /* codec frames, or int16 samples when n_frames is 0 */
    const uint8_t *frame_sizes;   /* [n_frames] */
    int oversampling;             /* 1, or 3 for int16 at 48 kHz */
    float median_cents;
    const voice_weights *weights;
    prosody_model model;
    power_model power;

    int frame_index_shift;
    uint32_t frame_index[FRAME_INDEX_SIZE]; /* entry i is the offset of frame i << frame_index_shift */
    svx_text phone_names[VOICE_MAX_PHONES];
} voice;

/* Checks every index and range that the engine will follow, and works out the fields after `power`, all but the
 * names. Returns NULL, or the reason for refusing the voice. The caller vouches for the arrays' lengths. */
const char *voice_prepare(voice *v);

/* Where a frame starts in the audio. It must be one of the voice's. */
size_t voice_frame_offset(const voice *v, size_t frame);

/* Returns -1 if the voice has no phone of that name. */
int voice_find_phone(const voice *v, svx_text name);

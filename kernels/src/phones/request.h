/* request.h: one phone as the caller asks for it. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { CONTEXT_SIZE = 16, CONTEXT_VALUES = 16 };
enum { STRESS_NONE, STRESS_PRIMARY, STRESS_SECONDARY, STRESS_UNKNOWN };
enum { EMPHASIS_NONE, EMPHASIS_REDUCED, EMPHASIS_MODERATE, EMPHASIS_STRONG };

typedef struct {
    float position; /* 0 to 1 within the phone */
    float value;    /* Hz or cents */
} curve_point;

typedef struct {
    double ms; /* negative: the voice decides */
    float db;
    uint32_t first_point; /* the f0 points start here, and the scale points follow them */
    uint8_t n_f0, n_scale;
    uint8_t phone; /* 0 is silence */
    uint8_t stress;
    uint8_t context[CONTEXT_SIZE]; /* as in context.h; all 0 when there was no text */
    /* These three change what the voice decides, in either prosody. A given `ms` or f0 point overrules them. */
    int16_t rate_cents;  /* 1200 says the phone twice as fast, and -1200 half as fast */
    int16_t pitch_cents; /* added to the voice's melody */
    uint8_t emphasis;    /* the same on every phone of a word */
    uint8_t reserved[7]; /* 0; with these the struct has 48 bytes and no padding on any target */
} phone_request;

/* The parts of a context that selection matches. 0: there was no text. */
enum {
    POSITION_KNOWN = 1,
    POSITION_STARTS_WORD = 2,
    POSITION_ENDS_WORD = 4,
    POSITION_CODA = 8,
    POSITION_STRESSED_SYLLABLE = 16,
    POSITION_FUNCTION_WORD = 32,
    POSITION_LAST_SYLLABLE = 64,
    POSITION_QUESTION = 128 /* in a clause that asks yes or no */
};

void request_positions(const phone_request *phones, size_t n, uint8_t *positions);

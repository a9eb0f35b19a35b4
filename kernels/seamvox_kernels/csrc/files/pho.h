/* pho.h: the phone lines of MBROLA's .pho format, "name ms [percent Hz]...", turned into the protocol's phone maps.
 *
 * Scanning lists phones and pitch points. It stops at each rare thing, which the caller deals with. Packing spells
 * out whole contours, so that the engine need not look ahead for the next point.
 *
 * Any bytes are safe. No call allocates, locks or does I/O.
 */
#pragma once
#include "library/written.h"

enum { PHO_NAME_SLOTS = 512, PHO_MAX_LINE_POINTS = PHONE_MAX_POINTS - 4 };

typedef enum {
    PHO_END, /* of the text */
    /* These two lines have been taken. */
    PHO_FLUSH,
    PHO_COMMAND, /* the culprit is a comment that starts with a second comment sign, without the first */
    /* The others have not, and the next scan starts with them again. */
    PHO_FULL,
    PHO_NEW_NAME,     /* the culprit needs pho_learn */
    PHO_NOT_A_NUMBER, /* the culprit is the field */
    PHO_NO_DURATION,  /* the culprit is the name */
    PHO_HALF_A_POINT,
    PHO_TOO_LONG
} pho_stop;

typedef struct {
    double ms;
    svx_text symbol;
} pho_row;

typedef struct {
    double ms, hz; /* from the start of the stretch */
} pho_knot;

typedef struct {
    svx_text written, symbol;
} pho_name;

/* It starts as zeros but for the settings and the two arrays. The caller keeps every text alive. */
typedef struct {
    double time_ratio, pitch_ratio;
    double slowing; /* lengthens the phones and lowers the pitch */
    svx_text comment, flush;
    int is_skipping; /* lines are only counted, and a flush is the only stop */

    svx_text rest; /* whole lines that have not been taken */
    svx_text culprit;
    int64_t n_lines; /* taken */

    pho_row *rows;
    pho_knot *knots;
    size_t n_rows, n_knots, room; /* both arrays have the same room */
    size_t n_ready;               /* rows whose pitch depends on no point still to come */
    double start_ms, end_ms;      /* of the rows */
    pho_name names[PHO_NAME_SLOTS];
} pho_reader;

/* It always leaves room for another knot. */
pho_stop pho_scan(pho_reader *reader);

/* Gives a written name its symbol. An older name may be forgotten, and asked for again. */
void pho_learn(pho_reader *reader, svx_text written, svx_text symbol);

/* Enough bytes for pho_pack. */
size_t pho_packed_size(const pho_reader *reader);

/* Removes the ready rows, and writes them as a msgpack array of maps {p, ms, f0}. Returns its length. */
size_t pho_pack(pho_reader *reader, uint8_t *packed);

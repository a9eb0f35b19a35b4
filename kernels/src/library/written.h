/* written.h: check a phone as a caller wrote it, and flatten it into the engine's rows and points. */
#pragma once
#include "base/small.h"
#include "library/spelling.h"
#include "phones/request.h"
#include "seamvox.h"

enum { PHONE_MAX_POINTS = UNLESS_SMALL(64, 4) };           /* in one curve */
enum { PHONE_MAX_FLAT_POINTS = 4 * PHONE_MAX_POINTS + 2 }; /* from one written phone */

typedef enum {
    LIMIT_MS,
    LIMIT_DB,
    LIMIT_F0_POSITION,
    LIMIT_F0,
    LIMIT_SCALE_POSITION,
    LIMIT_SCALE,
    LIMIT_RATE,
    LIMIT_PITCH,
    LIMIT_VOLUME,
    LIMIT_PAUSE,
    N_LIMITS
} request_limit;

typedef struct {
    const char *name;
    double low, high;
    const char *range; /* the same in words */
} limit_range;

extern const limit_range request_limits[N_LIMITS];

/* NaN is never within a limit. */
svx_status written_check(request_limit limit, double value, svx_error *error);

typedef struct {
    phone_request *rows; /* with room for two more */
    curve_point *points; /* with room for twice the phone's points, and two more */
    size_t n_rows, n_points;
} flat_phones;

/* Adds one row, or two for a symbol such as n̩, whose phones share its time equally. A failure adds nothing, and
 * points *culprit, if that is not NULL, at the number that was out of range, or else at NULL.
 * With no `out` it only checks the phone. */
svx_status written_flatten(const svx_voice *v, const phone_alphabet *alphabet, const svx_phone *phone, flat_phones *out,
                           const double **culprit, svx_error *error);

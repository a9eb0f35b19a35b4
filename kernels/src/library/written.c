#include "library/written.h"

#include <stdbool.h>

#include "base/internal/failure.h"
#include "base/internal/utf8.h"

#define RANGE(name, low, high) \
    { name, low, high, #low " to " #high }

const limit_range request_limits[N_LIMITS] = {
    [LIMIT_MS] = RANGE("ms", 0, 60000),
    [LIMIT_DB] = RANGE("db", -96, 24),
    [LIMIT_F0_POSITION] = RANGE("f0 position", 0, 1),
    [LIMIT_F0] = RANGE("f0 in Hz", 30, 1000),
    [LIMIT_SCALE_POSITION] = RANGE("scale position", 0, 1),
    [LIMIT_SCALE] = RANGE("scale in cents", -400, 400),
    [LIMIT_RATE] = RANGE("rate", 0.25, 6),
    [LIMIT_PITCH] = RANGE("pitch", -2400, 2400),
    [LIMIT_VOLUME] = RANGE("volume", -96, 24),
    [LIMIT_PAUSE] = RANGE("a pause in ms", 0, 10000),
};

svx_status written_check(request_limit limit, double value, svx_error *error) {
    const limit_range *allowed = &request_limits[limit];
    if (value >= allowed->low && value <= allowed->high) return SVX_OK;
    return fail(error, SVX_ERROR_REQUEST, "%s must be a number from %s", allowed->name, allowed->range);
}

typedef struct {
    const double *culprit;
    svx_error *error;
} checker;

static bool is_within(checker *check, request_limit limit, const double *value) {
    if (!written_check(limit, *value, check->error)) return true;
    check->culprit = value;
    return false;
}

static bool is_curve(checker *check, request_limit limit, const svx_point *points, size_t n) {
    const char *name = limit == LIMIT_F0 ? "f0" : "scale";
    if (n && !points) return !fail(check->error, SVX_ERROR_REQUEST, "a curve has a count and no points");
    if (n > PHONE_MAX_POINTS)
        return !fail(check->error, SVX_ERROR_REQUEST, "%s has %lu points; the limit is %d in one phone", name,
                     (unsigned long)n, PHONE_MAX_POINTS);
    for (size_t i = 0; i < n; i++) {
        if (!is_within(check, limit == LIMIT_F0 ? LIMIT_F0_POSITION : LIMIT_SCALE_POSITION, &points[i].position) ||
            !is_within(check, limit, &points[i].value))
            return false;
        if (i && points[i].position < points[i - 1].position)
            return !fail(check->error, SVX_ERROR_REQUEST, "%s positions must not go backwards", name);
    }
    return true;
}

static int hex_digit(char c) {
    if (c >= '0' && c <= '9') return c - '0';
    return (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F') ? (c | 0x20) - 'a' + 10 : -1;
}

static bool read_context(svx_text hex, uint8_t context[CONTEXT_SIZE]) {
    int n_digits = 0;
    for (int i = 0; i < hex.n_bytes; i++) {
        if (hex.bytes[i] == ' ' && n_digits % 2 == 0) continue;
        const int digit = hex_digit(hex.bytes[i]);
        if (digit < 0 || n_digits == 2 * CONTEXT_SIZE) return false;
        context[n_digits / 2] = (uint8_t)(context[n_digits / 2] << 4 | digit);
        n_digits++;
    }
    return n_digits == 2 * CONTEXT_SIZE;
}

/* The part of a written phone that one row covers. */
typedef struct {
    double from, to;
} share;

static uint8_t add_points(flat_phones *out, const svx_point *points, size_t n, share part) {
    const size_t first = out->n_points;
    for (const svx_point *point = points; n--; point++)
        if (point->position >= part.from && point->position <= part.to)
            out->points[out->n_points++] =
                (curve_point){(float)((point->position - part.from) / (part.to - part.from)), (float)point->value};
    return (uint8_t)(out->n_points - first);
}

/* Scaling holds its value beyond a phone's own points. So a curve that is to be halved needs a point at its middle,
 * for each half to keep its shape. Returns how many points `pinned` then has. */
static size_t pin_middle(const svx_point *points, size_t n, svx_point pinned[PHONE_MAX_POINTS]) {
    svx_point before = points[0], after = points[n - 1];
    size_t n_pinned = 0, i = 0;
    for (; i < n && points[i].position <= 0.5; i++) {
        before = points[i];
        if (before.position < 0.5) pinned[n_pinned++] = before;
    }
    if (i < n) after = points[i];
    const double span = after.position - before.position;
    const double rise = span > 0 ? (after.value - before.value) / span * (0.5 - before.position) : 0;
    pinned[n_pinned++] = (svx_point){0.5, before.value + rise};
    while (i < n) pinned[n_pinned++] = points[i++];
    return n_pinned;
}

svx_status written_flatten(const svx_voice *v, const phone_alphabet *alphabet, const svx_phone *phone, flat_phones *out,
                           const double **culprit, svx_error *error) {
    checker check = {.error = error};
    spelled_phones found;
    const bool is_valid = !spelling_to_voice(v, alphabet, text_or_none(phone->symbol), &found, error) &&
                          is_within(&check, LIMIT_MS, &phone->ms) && is_within(&check, LIMIT_DB, &phone->db) &&
                          is_curve(&check, LIMIT_F0, phone->f0, phone->n_f0) &&
                          is_curve(&check, LIMIT_SCALE, phone->scale, phone->n_scale);
    if (culprit) *culprit = check.culprit;
    if (!is_valid) return SVX_ERROR_REQUEST;
    phone_request row = {.ms = !phone->ms                 ? -1
                               : phone->ms <= SVX_NO_TIME ? 0
                                                          : phone->ms / found.n,
                         .db = (float)phone->db};
    if (phone->context && !read_context(text_or_none(phone->context), row.context))
        return fail(error, SVX_ERROR_REQUEST,
                    "context must be the %d hex digits that --print-phones gave, or be left out", 2 * CONTEXT_SIZE);

    if (!out) return SVX_OK;

    svx_point pinned[PHONE_MAX_POINTS];
    const bool pins = found.n == 2 && phone->n_scale && phone->n_scale < PHONE_MAX_POINTS;
    const size_t n_scale = pins ? pin_middle(phone->scale, phone->n_scale, pinned) : phone->n_scale;
    for (int i = 0; i < found.n; i++) {
        const share part = {(double)i / found.n, (double)(i + 1) / found.n};
        row.phone = found.phone[i];
        row.stress = found.stress[i];
        row.first_point = (uint32_t)out->n_points;
        row.n_f0 = add_points(out, phone->f0, phone->n_f0, part);
        row.n_scale = add_points(out, pins ? pinned : phone->scale, n_scale, part);
        out->rows[out->n_rows++] = row;
    }
    return SVX_OK;
}

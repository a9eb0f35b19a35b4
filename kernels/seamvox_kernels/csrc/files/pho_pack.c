/* From rows and knots to phone maps, each with its whole contour. */
#include "files/pho.h"
#include "base/internal/msgpack.h"

enum { ARRAY_BYTES = 5, MAP_BYTES = 32, POINT_BYTES = 19 }; /* the most that each takes, without its contents */

static uint8_t *put_number(uint8_t *out, double number) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return put_tagged(out, FLOAT64, bits, sizeof bits);
}

static uint8_t *put_bytes(uint8_t *out, const char *bytes, size_t n_bytes) {
    memcpy(out, bytes, n_bytes);
    return out + n_bytes;
}

static uint8_t *put_key(uint8_t *out, const char *key) {
    return put_bytes(put_tagged(out, (uint8_t)(FIXSTR | strlen(key)), 0, 0), key, strlen(key));
}

static uint8_t *put_point(uint8_t *out, double position, double hz) {
    const limit_range *range = &request_limits[LIMIT_F0];
    out = put_number(put_tagged(out, FIXARRAY | 2, 0, 0), position < 1 ? position : 1);
    return put_number(out, hz > range->low ? (hz < range->high ? hz : range->high) : range->low);
}

static double pitch_at(double ms, const pho_knot *knot, const pho_knot *last) {
    if (ms <= knot->ms) return knot->hz;
    for (; knot < last; knot++)
        if (ms <= knot[1].ms) return knot->hz + (knot[1].hz - knot->hz) * (ms - knot->ms) / (knot[1].ms - knot->ms);
    return last->hz;
}

/* `first` is the last knot by the phone's start, if there is one. */
static uint8_t *put_contour(const pho_reader *reader, const pho_knot *first, double ms, uint8_t *out) {
    const double start_ms = reader->start_ms, end_ms = start_ms + ms;
    const pho_knot *last = first;
    while (last + 1 < reader->knots + reader->n_knots && last->ms < end_ms) last++;
    uint8_t *header = out;
    out = put_point(put_tagged(header, ARRAY16, 0, 2), 0, pitch_at(start_ms, first, last) / reader->slowing);
    uint64_t n_points = 2;
    for (const pho_knot *knot = first; knot <= last && n_points < PHONE_MAX_POINTS; knot++) {
        if (knot->ms <= start_ms || knot->ms >= end_ms) continue;
        out = put_point(out, (knot->ms - start_ms) / ms, knot->hz / reader->slowing);
        n_points++;
    }
    put_tagged(header, ARRAY16, n_points, 2);
    return put_point(out, 1, pitch_at(end_ms, first, last) / reader->slowing);
}

size_t pho_packed_size(const pho_reader *reader) {
    size_t n_bytes = ARRAY_BYTES + reader->n_knots * POINT_BYTES;
    for (size_t i = 0; i < reader->n_ready; i++)
        n_bytes += MAP_BYTES + 2 * POINT_BYTES + (size_t)reader->rows[i].symbol.n_bytes;
    return n_bytes;
}

size_t pho_pack(pho_reader *reader, uint8_t *packed) {
    uint8_t *out = put_tagged(packed, ARRAY32, reader->n_ready, 4);
    size_t first = 0;
    for (const pho_row *row = reader->rows; row < reader->rows + reader->n_ready; row++) {
        const size_t n_symbol_bytes = (size_t)row->symbol.n_bytes;
        out = put_key(put_tagged(out, FIXMAP | (reader->n_knots ? 3 : 2), 0, 0), "p");
        out = put_bytes(put_tagged(out, STR32, n_symbol_bytes, 4), row->symbol.bytes, n_symbol_bytes);
        out = put_number(put_key(out, "ms"), row->ms);
        while (first + 1 < reader->n_knots && reader->knots[first + 1].ms <= reader->start_ms) first++;
        if (reader->n_knots) out = put_contour(reader, reader->knots + first, row->ms, put_key(out, "f0"));
        reader->start_ms += row->ms;
    }
    reader->n_rows -= reader->n_ready;
    reader->n_knots -= first;
    memmove(reader->rows, reader->rows + reader->n_ready, reader->n_rows * sizeof *reader->rows);
    memmove(reader->knots, reader->knots + first, reader->n_knots * sizeof *reader->knots);
    reader->n_ready = 0;
    return (size_t)(out - packed);
}

#include "serving/phone_maps.h"

#include <math.h>

#include "base/internal/failure.h"
#include "base/internal/msgpack.h"
#include "base/internal/utf8.h"
#include "serving/marks.h"

enum { FIELD_P, FIELD_MS, FIELD_F0, FIELD_DB, FIELD_SCALE, FIELD_MARK, FIELD_CONTEXT, N_FIELDS };

/* One map as it is read. Each number keeps its place in the input, so that an error can quote it. */
typedef struct {
    svx_phone phone;
    svx_text symbol, context, mark;
    const uint8_t *ms_at, *db_at;
    svx_point points[2][PHONE_MAX_POINTS]; /* f0, then scale */
    const uint8_t *points_at[2][PHONE_MAX_POINTS][2];

    const uint8_t *culprit;
    svx_error *error;
} phone_map;

static bool refuse(phone_map *map, const uint8_t *culprit, const char *message) {
    map->culprit = culprit;
    return !fail(map->error, SVX_ERROR_REQUEST, "%s", message);
}

static bool refuse_cut_short(phone_map *map) { return refuse(map, NULL, "it is not whole msgpack"); }

/* A value of another type becomes NaN, which no limit admits. */
static bool take_any_number(cursor *in, phone_map *map, double *number, const uint8_t **at) {
    *at = in->at;
    if (take_number(in, number)) return true;
    *number = NAN;
    in->at = *at;
    return msgpack_skip(in) || refuse_cut_short(map);
}

/* A curve that is too long is only counted, and is refused later. */
static bool take_curve(cursor *in, phone_map *map, bool is_scale) {
    const char *shape =
        is_scale ? "scale must be a list of [position, cents] pairs" : "f0 must be a list of [position, Hz] pairs";
    uint64_t length, n_values;
    if (!take_array(in, &length)) return refuse(map, NULL, shape);
    for (uint64_t i = 0; i < length; i++) {
        const size_t place = i % PHONE_MAX_POINTS;
        svx_point *point = &map->points[is_scale][place];
        if (!take_array(in, &n_values) || n_values != 2) return refuse(map, NULL, shape);
        if (!take_any_number(in, map, &point->position, &map->points_at[is_scale][place][0]) ||
            !take_any_number(in, map, &point->value, &map->points_at[is_scale][place][1]))
            return false;
    }
    *(is_scale ? &map->phone.n_scale : &map->phone.n_f0) = (size_t)length;
    return true;
}

/* UTF-8 in which a lone surrogate may stand, as it may in Python. */
static bool is_python_string(svx_text text) {
    while (text.n_bytes) {
        const svx_text before = text;
        if (take_character(&text) == NOT_UTF8 &&
            !((uint8_t)*before.bytes == 0xed && before.n_bytes - text.n_bytes == 3))
            return false;
    }
    return true;
}

static bool take_mark(cursor *in, phone_map *map) {
    _Static_assert(PHONE_MAX_MARK_CHARS == 1024, "the message gives the limit");
    const uint8_t *at = in->at;
    size_t n_chars = 0;
    const bool is_string = take_text(in, &map->mark);
    for (int i = 0; is_string && i < map->mark.n_bytes; i++) n_chars += (map->mark.bytes[i] & 0xc0) != 0x80;
    if (is_string && !is_python_string(map->mark)) return refuse(map, NULL, "its mark is not UTF-8");
    return (is_string && n_chars <= PHONE_MAX_MARK_CHARS) ||
           refuse(map, at, "mark must be a string of at most 1024 characters, not {}");
}

static bool take_context(cursor *in, phone_map *map) {
    const uint8_t *at = in->at;
    if (take_text(in, &map->context)) return true;
    map->context = text_of("", 0); /* which is refused like any other wrong one */
    in->at = at;
    return msgpack_skip(in) || refuse_cut_short(map);
}

static int take_field_name(cursor *in) {
    static const svx_text names[N_FIELDS] = {{"p", 1},     {"ms", 2},   {"f0", 2},     {"db", 2},
                                             {"scale", 5}, {"mark", 4}, {"context", 7}};
    svx_text key;
    int field = take_text(in, &key) ? 0 : N_FIELDS;
    while (field < N_FIELDS && !texts_equal(key, names[field])) field++;
    return field;
}

static bool take_field(cursor *in, phone_map *map) {
    const uint8_t *key_at = in->at;
    const int field = take_field_name(in);
    const uint8_t *value_at = in->at;
    switch (field) {
        case FIELD_P:
            return take_text(in, &map->symbol) || refuse(map, value_at, "p must be a string, not {}");
        case FIELD_MS:
            if (!take_any_number(in, map, &map->phone.ms, &map->ms_at)) return false;
            if (!map->phone.ms) map->phone.ms = SVX_NO_TIME;
            return true;
        case FIELD_DB:
            return take_any_number(in, map, &map->phone.db, &map->db_at);
        case FIELD_F0:
        case FIELD_SCALE:
            return take_curve(in, map, field == FIELD_SCALE);
        case FIELD_MARK:
            return take_mark(in, map);
        case FIELD_CONTEXT:
            return take_context(in, map);
        default:
            return refuse(map, key_at, "unknown field {}; a phone has p, ms, f0, db, scale, mark, context");
    }
}

static const uint8_t *place_of(const phone_map *map, const double *number) {
    for (int curve = 0; curve < 2; curve++)
        for (size_t i = 0; i < PHONE_MAX_POINTS; i++) {
            if (number == &map->points[curve][i].position) return map->points_at[curve][i][0];
            if (number == &map->points[curve][i].value) return map->points_at[curve][i][1];
        }
    return number == &map->phone.ms ? map->ms_at : map->db_at;
}

/* A zero within it would end the string early, so it becomes a sign that no symbol or context has. */
static const char *keep_string(parsed_phones *parsed, svx_text text) {
    if (!text.bytes) return NULL;
    char *kept = parsed->strings;
    for (int i = 0; i < text.n_bytes; i++) kept[i] = text.bytes[i] ? text.bytes[i] : '\x7f';
    kept[text.n_bytes] = 0;
    parsed->strings += text.n_bytes + 1;
    return kept;
}

static const svx_point *keep_points(parsed_phones *parsed, const svx_point *points, size_t n) {
    const svx_point *kept = memcpy(parsed->points, points, n * sizeof *points);
    parsed->points += n;
    return kept;
}

static void keep_phone(parsed_phones *parsed, phone_map *map) {
    svx_phone *phone = &parsed->phones[parsed->n_phones];
    *phone = map->phone;
    phone->f0 = keep_points(parsed, phone->f0, phone->n_f0);
    phone->scale = keep_points(parsed, phone->scale, phone->n_scale);
    parsed->total_ms += phone->ms;
    if (!map->mark.bytes) return;
    phone->mark = parsed->strings;
    parsed->strings = label_write(parsed->strings, map->mark);
    parsed->n_marks++;
}

static bool take_phone(cursor *in, const svx_voice *v, const phone_alphabet *alphabet, phone_map *map,
                       parsed_phones *parsed) {
    const uint8_t *at = in->at;
    uint64_t n_fields;
    if (!take_map(in, &n_fields)) return refuse(map, at, "a phone must be a map such as {'p': 'ə', 'ms': 80}, not {}");
    map->phone = (svx_phone){.f0 = map->points[0], .scale = map->points[1]};
    map->symbol.bytes = map->context.bytes = map->mark.bytes = NULL;
    while (n_fields--)
        if (!take_field(in, map)) return false;
    if (!map->symbol.bytes) return refuse(map, NULL, "the field p is missing");
    map->phone.symbol = keep_string(parsed, map->symbol);
    map->phone.context = keep_string(parsed, map->context);
    const double *number;
    if (!written_flatten(v, alphabet, &map->phone, NULL, &number, map->error)) {
        keep_phone(parsed, map);
        return true;
    }
    map->culprit = number ? place_of(map, number) : NULL;
    if (number) failure_append(map->error, text_of(", not {}", 8));
    return false;
}

size_t phone_maps_count(const uint8_t *packed, size_t n_bytes) {
    cursor in = {packed, packed + n_bytes};
    uint64_t length;
    return take_array(&in, &length) && length <= n_bytes ? (size_t)length : 0;
}

svx_status phone_maps_parse(const svx_voice *v, const phone_alphabet *alphabet, const uint8_t *packed, size_t n_bytes,
                            parsed_phones *parsed) {
    cursor in = {packed, packed + n_bytes};
    uint64_t n_phones;
    if (n_bytes > UINT32_MAX || !take_array(&in, &n_phones) || n_phones > n_bytes)
        return fail(&parsed->error, SVX_ERROR_REQUEST, "it is not a list");
    phone_map map;
    map.error = &parsed->error;
    for (; parsed->n_phones < n_phones; parsed->n_phones++) {
        if (take_phone(&in, v, alphabet, &map, parsed)) continue;
        parsed->culprit_at = map.culprit ? (size_t)(map.culprit - packed) : 0;
        return SVX_ERROR_REQUEST;
    }
    return in.at == in.end ? SVX_OK : fail(&parsed->error, SVX_ERROR_REQUEST, "there are bytes after the list");
}

svx_status phone_symbols_parse(const svx_voice *v, const phone_alphabet *alphabet, const char *symbols, size_t n_bytes,
                               parsed_phones *parsed) {
    svx_text rest = text_of(symbols, n_bytes);
    for (svx_text symbol; (symbol = spelling_take_symbol(&rest)).n_bytes; parsed->n_phones++) {
        svx_phone *phone = &parsed->phones[parsed->n_phones];
        *phone = (svx_phone){.symbol = keep_string(parsed, symbol)};
        if (written_flatten(v, alphabet, phone, NULL, NULL, &parsed->error)) return SVX_ERROR_REQUEST;
    }
    return SVX_OK;
}

void phone_maps_flatten(const svx_voice *v, const phone_alphabet *alphabet, const svx_phone *phones, size_t n_phones,
                        flat_phones *flat, size_t *first_rows) {
    for (size_t i = 0; i < n_phones; i++) {
        first_rows[i] = flat->n_rows;
        written_flatten(v, alphabet, &phones[i], flat, NULL, NULL);
    }
}

#include "kernels.h"

#include <stdbool.h>
#include <string.h>

/* PHONE_DTYPE in batch.py. */
typedef struct {
    double ms;
    float db;
    uint32_t first_point;
    uint8_t n_f0, n_scale, phone, stress;
    uint8_t context[16];
} flat_phone;

typedef struct {
    const uint8_t *at, *end;
} cursor;

typedef struct {
    float *values;
    size_t n, capacity;
} point_list;

enum { FIXMAP = 0x80, FIXARRAY = 0x90, FIXSTR = 0xa0, STR8 = 0xd9, STR16 = 0xda, ARRAY16 = 0xdc, ARRAY32 = 0xdd };
enum { FLOAT64 = 0xcb, UINT8 = 0xcc, UINT16 = 0xcd, INT8 = 0xd0, INT16 = 0xd1, NEGATIVE_FIXINT = 0xe0 };

static bool take(cursor *in, size_t n_bytes, uint64_t *value) {
    if ((size_t)(in->end - in->at) < n_bytes) return false;
    uint64_t sum = 0;
    for (size_t i = 0; i < n_bytes; i++) sum = sum << 8 | in->at[i];
    in->at += n_bytes;
    *value = sum;
    return true;
}

static bool take_array(cursor *in, uint64_t *length) {
    uint64_t tag;
    if (!take(in, 1, &tag)) return false;
    if (tag == ARRAY16 || tag == ARRAY32) return take(in, tag == ARRAY16 ? 2 : 4, length);
    *length = tag & 0x0f;
    return (tag & 0xf0) == FIXARRAY;
}

static bool take_string(cursor *in, cursor *string) {
    uint64_t tag, length;
    if (!take(in, 1, &tag)) return false;
    if ((tag & 0xe0) == FIXSTR) length = tag & 0x1f;
    else if ((tag != STR8 && tag != STR16) || !take(in, tag == STR8 ? 1 : 2, &length)) return false;
    if ((size_t)(in->end - in->at) < length) return false;
    *string = (cursor){in->at, in->at + length};
    in->at += length;
    return true;
}

static bool take_number(cursor *in, const double range[2], double *number) {
    uint64_t tag, bits;
    if (!take(in, 1, &tag)) return false;
    if (tag == FLOAT64 && take(in, 8, &bits)) memcpy(number, &bits, sizeof bits);
    else if (tag < FIXMAP) *number = (double)tag;
    else if (tag >= NEGATIVE_FIXINT) *number = (double)tag - 256;
    else if ((tag == UINT8 || tag == UINT16) && take(in, tag == UINT8 ? 1 : 2, &bits)) *number = (double)bits;
    else if (tag == INT8 && take(in, 1, &bits)) *number = (int8_t)bits;
    else if (tag == INT16 && take(in, 2, &bits)) *number = (int16_t)bits;
    else return false;
    return *number >= range[0] && *number <= range[1]; /* false for NaN */
}

/* With no `points` the curve is only checked and passed over. */
static bool take_curve(cursor *in, const double range[2], size_t max_points, point_list *points, uint8_t *n_points) {
    uint64_t length, n_values;
    if (!take_array(in, &length) || length > max_points || length > UINT8_MAX) return false;
    if (points && length > points->capacity - points->n) return false;
    double positions[2] = {0, 1}, position, value;
    for (uint64_t i = 0; i < length; i++) {
        if (!take_array(in, &n_values) || n_values != 2) return false;
        if (!take_number(in, positions, &position) || !take_number(in, range, &value)) return false;
        positions[0] = position;
        if (points) {
            points->values[2 * points->n] = (float)position;
            points->values[2 * points->n++ + 1] = (float)value;
        }
    }
    *n_points = (uint8_t)length;
    return true;
}

static bool take_symbol(cursor *in, const phone_spelling *spellings, size_t n_spellings, flat_phone *phone) {
    cursor symbol;
    uint64_t key;
    if (!take_string(in, &symbol)) return false;
    size_t length = (size_t)(symbol.end - symbol.at);
    if (length == 0 || length > sizeof key || symbol.at[0] == 0 || !take(&symbol, length, &key)) return false;
    size_t low = 0, high = n_spellings;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (spellings[middle].key < key) low = middle + 1;
        else high = middle;
    }
    if (low == n_spellings || spellings[low].key != key) return false;
    phone->phone = spellings[low].phone;
    phone->stress = spellings[low].stress;
    return true;
}

static bool take_context(cursor *in, flat_phone *phone) {
    cursor hex;
    if (!take_string(in, &hex) || (size_t)(hex.end - hex.at) != 2 * sizeof phone->context) return false;
    for (size_t i = 0; i < 2 * sizeof phone->context; i++) {
        int letter = hex.at[i];
        int digit = letter >= '0' && letter <= '9' ? letter - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
        if (digit < 0) return false;
        phone->context[i / 2] = (uint8_t)(phone->context[i / 2] << 4 | digit);
    }
    return true;
}

static bool is(cursor string, const char *name) {
    return (size_t)(string.end - string.at) == strlen(name) && memcmp(string.at, name, strlen(name)) == 0;
}

static bool take_phone(cursor *in, const phone_spelling *spellings, size_t n_spellings, const phone_limits *limits,
                       flat_phone *phone, point_list *points, int *has_marks) {
    uint64_t tag;
    if (!take(in, 1, &tag) || (tag & 0xf0) != FIXMAP) return false;
    phone->ms = -1;
    phone->first_point = (uint32_t)points->n;
    cursor key, mark, scale = {NULL, NULL};
    bool has_symbol = false, ok = true;
    for (uint64_t n_fields = tag & 0x0f; ok && n_fields; n_fields--) {
        if (!take_string(in, &key)) return false;
        if (is(key, "p")) {
            ok = has_symbol = take_symbol(in, spellings, n_spellings, phone);
        } else if (is(key, "ms")) {
            ok = take_number(in, limits->ms, &phone->ms);
        } else if (is(key, "f0")) {
            ok = take_curve(in, limits->f0_hz, limits->max_points, points, &phone->n_f0);
        } else if (is(key, "db")) {
            double db = 0;
            ok = take_number(in, limits->db, &db);
            phone->db = ok ? (float)db : 0;
        } else if (is(key, "scale")) { /* stored after the f0 points, which may be still to come */
            scale = *in;
            ok = take_curve(in, limits->scale_cents, limits->max_points, NULL, &phone->n_scale);
        } else if (is(key, "mark")) {
            ok = take_string(in, &mark) && (size_t)(mark.end - mark.at) <= limits->max_mark_bytes;
            *has_marks = 1;
        } else {
            ok = is(key, "context") && take_context(in, phone);
        }
    }
    if (ok && scale.at) ok = take_curve(&scale, limits->scale_cents, limits->max_points, points, &phone->n_scale);
    return ok && has_symbol;
}

ptrdiff_t phone_maps_parse(const uint8_t *packed, size_t n_bytes, const phone_spelling *spellings, size_t n_spellings,
                           const phone_limits *limits, void *phones, size_t n_phones, float *points, size_t max_total,
                           int *has_marks) {
    cursor in = {packed, packed + n_bytes};
    point_list list = {points, 0, max_total};
    uint64_t length;
    *has_marks = 0;
    if (!take_array(&in, &length) || length != n_phones) return -1;
    for (size_t i = 0; i < n_phones; i++)
        if (!take_phone(&in, spellings, n_spellings, limits, (flat_phone *)phones + i, &list, has_marks)) return -1;
    return (ptrdiff_t)list.n;
}

#include "serving/phone_maps.h"
#include "voice/internal/msgpack.h"
#include "voice/request.h"

typedef struct {
    curve_point *values;
    size_t n, capacity;
} point_list;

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
        if (points) points->values[points->n++] = (curve_point){(float)position, (float)value};
    }
    *n_points = (uint8_t)length;
    return true;
}

static bool take_symbol(cursor *in, const phone_spelling *spellings, size_t n_spellings, phone_request *phone) {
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

static bool take_context(cursor *in, phone_request *phone) {
    cursor hex;
    if (!take_string(in, &hex) || (size_t)(hex.end - hex.at) != 2 * sizeof phone->context) return false;
    for (size_t i = 0; i < 2 * sizeof phone->context; i++) {
        int c = hex.at[i];
        int digit = c >= '0' && c <= '9' ? c - '0' : c >= 'a' && c <= 'f' ? c - 'a' + 10 : -1;
        if (digit < 0) return false;
        phone->context[i / 2] = (uint8_t)(phone->context[i / 2] << 4 | digit);
    }
    return true;
}

enum { FIELD_P, FIELD_MS, FIELD_F0, FIELD_DB, FIELD_SCALE, FIELD_MARK, FIELD_CONTEXT, N_FIELDS };

static int take_field(cursor *in) {
    static const char names[N_FIELDS][8] = {"p", "ms", "f0", "db", "scale", "mark", "context"};
    static const size_t lengths[N_FIELDS] = {1, 2, 2, 2, 5, 4, 7};
    cursor key;
    if (!take_string(in, &key)) return N_FIELDS;
    size_t length = (size_t)(key.end - key.at);
    int field = 0;
    while (field < N_FIELDS && (length != lengths[field] || memcmp(key.at, names[field], length) != 0)) field++;
    return field;
}

static bool take_phone(cursor *in, const phone_spelling *spellings, size_t n_spellings, const phone_limits *limits,
                       phone_request *phone, point_list *points, cursor *mark) {
    uint64_t tag;
    if (!take(in, 1, &tag) || (tag & 0xf0) != FIXMAP) return false;
    phone->ms = -1;
    phone->first_point = (uint32_t)points->n;
    cursor scale = {NULL, NULL};
    double db = 0;
    unsigned seen = 0;
    for (uint64_t n_fields = tag & 0x0f; n_fields; n_fields--) {
        int field = take_field(in);
        bool ok = false;
        switch (field) {
        case FIELD_P: ok = take_symbol(in, spellings, n_spellings, phone); break;
        case FIELD_MS: ok = take_number(in, limits->ms, &phone->ms); break;
        case FIELD_F0: ok = take_curve(in, limits->f0_hz, limits->max_points, points, &phone->n_f0); break;
        case FIELD_DB: ok = take_number(in, limits->db, &db); break;
        case FIELD_MARK: ok = take_string(in, mark) && (size_t)(mark->end - mark->at) <= limits->max_mark_bytes; break;
        case FIELD_CONTEXT: ok = take_context(in, phone); break;
        case FIELD_SCALE: /* stored after the f0 points, which may be still to come */
            scale = *in;
            ok = take_curve(in, limits->scale_cents, limits->max_points, NULL, &phone->n_scale);
        }
        if (!ok || seen & 1u << field) return false;
        seen |= 1u << field;
    }
    phone->db = (float)db;
    if (scale.at && !take_curve(&scale, limits->scale_cents, limits->max_points, points, &phone->n_scale)) return false;
    return seen & 1u << FIELD_P;
}

size_t phone_maps_count(const uint8_t *packed, size_t n_bytes) {
    enum { SHORTEST_PHONE_BYTES = 5 };
    cursor in = {packed, packed + n_bytes};
    uint64_t length;
    return take_array(&in, &length) && length <= n_bytes / SHORTEST_PHONE_BYTES ? (size_t)length : 0;
}

int phone_maps_parse(const uint8_t *packed, size_t n_bytes, const phone_spelling *spellings, size_t n_spellings,
                     const phone_limits *limits, phone_request *phones, curve_point *points, mark_span *marks,
                     size_t *n_points, size_t *n_marks) {
    cursor in = {packed, packed + n_bytes};
    point_list list = {points, 0, *n_points};
    uint64_t n_phones;
    if (n_bytes > UINT32_MAX || !take_array(&in, &n_phones) || n_phones != phone_maps_count(packed, n_bytes)) return -1;
    *n_marks = 0;
    for (size_t i = 0; i < n_phones; i++) {
        cursor mark = {NULL, NULL};
        if (!take_phone(&in, spellings, n_spellings, limits, phones + i, &list, &mark)) return -1;
        if (mark.at)
            marks[(*n_marks)++] = (mark_span){(uint32_t)i, (uint32_t)(mark.at - packed), (uint32_t)(mark.end - packed)};
    }
    *n_points = list.n;
    return in.at == in.end ? 0 : -1;
}

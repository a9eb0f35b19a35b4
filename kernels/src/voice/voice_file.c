#include "voice/voice_file.h"

#include <limits.h>
#include <math.h>

#include "dsp/crc32.h"
#include "base/internal/failure.h"
#include "base/internal/msgpack.h"
#include "base/internal/utf8.h"

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Voices are little-endian and are used in place."
#endif

#define KIND(name, type) {name, #type, sizeof(type), 1}

const array_kind voice_array_kinds[N_VOICE_ARRAYS] = {
    [ARRAY_UNITS] = KIND("units", voice_unit),
    [ARRAY_MARKS] = KIND("marks", uint16_t),
    [ARRAY_PHONE_CLASS] = KIND("phone_class", uint8_t),
    [ARRAY_STAND_IN] = KIND("stand_in", uint8_t),
    [ARRAY_AUDIO] = KIND("audio", uint8_t),
    [ARRAY_FRAME_SIZES] = KIND("frame_sizes", uint8_t),
    [ARRAY_POWER_VOICED] = KIND("power_voiced", uint8_t),
    [ARRAY_CENTRES] = KIND("centres", int8_t),
    [ARRAY_EDGES] = KIND("edges", int8_t),
    [ARRAY_MODEL_INPUTS] = KIND("model_inputs", int8_t),
    [ARRAY_MODEL_LAYERS] = KIND("model_layers", int8_t),
    [ARRAY_FIRST_UNIT] = KIND("first_unit", uint32_t),
    [ARRAY_POWER_TRIPHONES] = KIND("power_triphones", uint32_t),
    [ARRAY_MEAN_LENGTH] = KIND("mean_length", float),
    [ARRAY_PHONE_DISTANCE] = KIND("phone_distance", float),
    [ARRAY_MODEL_SCALES] = KIND("model_scales", float),
    [ARRAY_MODEL_BIASES] = KIND("model_biases", float),
    [ARRAY_POWER_F0_RANGE] = KIND("power_f0_range_hz", float),
    [ARRAY_POWER_GROUPS] = KIND("power_groups", float),
    [ARRAY_POWER_PHONE_DB] = KIND("power_phone_db", float),
    [ARRAY_POWER_NEIGHBOUR_DB] = KIND("power_neighbour_db", float),
    [ARRAY_POWER_TRIPHONE_DB] = KIND("power_triphone_db", float),
    [ARRAY_MODEL_HABITS] = {"model_habits", "float", sizeof(float), 2},
    [ARRAY_WEIGHTS] = {"weights", "float", sizeof(float), 3},
};

static const char MAGIC[8] = "SEAMVOX";
enum { VERSION_AT = 8, CHECKSUM_AT = 12, SIZE_AT = 16, DESCRIPTION_SIZE_AT = 24 };

static uint64_t little_endian(const uint8_t *bytes, size_t n) {
    uint64_t value = 0;
    while (n--) value = value << 8 | bytes[n];
    return value;
}

static svx_status damaged(svx_error *error, const char *reason) {
    return fail(error, SVX_ERROR_DAMAGED, "it is damaged: %s", reason);
}

svx_status voice_file_check_header(const uint8_t *start, uint64_t n_bytes, svx_error *error) {
    /* Messages print no long long, which a microcontroller's printf often lacks. */
    const unsigned long size = n_bytes < ULONG_MAX ? (unsigned long)n_bytes : ULONG_MAX;
    if (!size) return fail(error, SVX_ERROR_DAMAGED, "it is empty");
    if (memcmp(start, MAGIC, size < sizeof MAGIC ? (size_t)size : sizeof MAGIC))
        return fail(error, SVX_ERROR_DAMAGED, "it is not a Seamvox voice");
    if (size < VOICE_HEADER_BYTES) return fail(error, SVX_ERROR_DAMAGED, "it is cut short after %lu bytes", size);
    const uint64_t version = little_endian(start + VERSION_AT, 4), declared = little_endian(start + SIZE_AT, 8);
    if (version < 1 || version > VOICE_FORMAT_VERSION)
        return fail(error, SVX_ERROR_DAMAGED, "it has format version %lu and this Seamvox reads %d; upgrade Seamvox",
                    (unsigned long)version, VOICE_FORMAT_VERSION);
    if (n_bytes != declared)
        return fail(error, SVX_ERROR_DAMAGED, "it %s: %lu bytes instead of %lu",
                    n_bytes < declared ? "is cut short" : "has bytes after its end", size, (unsigned long)declared);
    if (size > VOICE_MAX_FILE_BYTES)
        return fail(error, SVX_ERROR_DAMAGED, "it has %lu bytes and the limit is %d", size, VOICE_MAX_FILE_BYTES);
    return SVX_OK;
}

/* Finds the value of a key in the map at `map`. */
static bool find(cursor map, const char *name, cursor *value) {
    uint64_t n_entries;
    if (!take_map(&map, &n_entries)) return false;
    for (cursor key; n_entries-- && take_string(&map, &key);) {
        *value = map;
        if (is_text(key, name)) return true;
        if (!msgpack_skip(&map)) break;
    }
    return false;
}

static bool take_utf8(cursor *in, svx_text *text) { return take_text(in, text) && is_utf8(*text); }

static bool find_text(cursor description, const char *name, svx_text *text) {
    cursor value;
    return find(description, name, &value) && take_utf8(&value, text);
}

static bool find_number(cursor description, const char *name, double *number) {
    cursor value;
    return find(description, name, &value) && take_number(&value, number);
}

static bool find_phones(cursor description, voice *v) {
    cursor list;
    uint64_t n;
    if (!find(description, "phones", &list) || !take_array(&list, &n) || n > VOICE_MAX_PHONES) return false;
    for (v->n_phones = 0; v->n_phones < n; v->n_phones++)
        if (!take_utf8(&list, &v->phone_names[v->n_phones])) return false;
    return true;
}

/* Returns NULL, or the name of a field that is missing or of the wrong type. */
static const char *read_description(cursor description, voice_file *file) {
    svx_voice_info *info = &file->info;
    double rate_hz;
    if (!find_text(description, "name", &info->name)) return "name";
    if (!find_text(description, "language", &info->language)) return "language";
    if (!find_text(description, "licence", &info->licence)) return "licence";
    if (!find_text(description, "provenance", &info->provenance)) return "provenance";
    if (!find_phones(description, &file->voice)) return "phones";
    if (!find_number(description, "median_f0_hz", &info->median_f0_hz)) return "median_f0_hz";
    if (!find_number(description, "store_rate_hz", &rate_hz)) return "store_rate_hz";
    if (rate_hz != VOICE_RATE_HZ && rate_hz != 3 * VOICE_RATE_HZ) return "store_rate_hz";
    file->store_rate_hz = (int)rate_hz;
    info->n_phones = file->voice.n_phones;
    info->phones = file->voice.phone_names;
    return NULL;
}

static bool find_arrays(cursor description, cursor body, int version, voice_array arrays[N_VOICE_ARRAYS]) {
    const uint64_t n_body = (uint64_t)(body.end - body.at);
    cursor places, place;
    if (!find(description, "arrays", &places)) return false;
    for (int i = 0; i < N_VOICE_ARRAYS; i++) {
        const array_kind *kind = &voice_array_kinds[i];
        arrays[i] = (voice_array){body.at, 0};
        if (version < kind->since_version) continue;
        uint64_t n_values, offset, n_bytes;
        if (!find(places, kind->name, &place) || !take_array(&place, &n_values) || n_values != 2 ||
            !take_unsigned(&place, &offset) || !take_unsigned(&place, &n_bytes))
            return false;
        if (offset > n_body || n_bytes > n_body - offset || offset % VOICE_ALIGNMENT || n_bytes % kind->item_bytes)
            return false;
        arrays[i] = (voice_array){body.at + offset, (size_t)n_bytes / kind->item_bytes};
    }
    return true;
}

svx_status voice_file_locate(voice_file *file, const uint8_t *bytes, size_t n_bytes, svx_error *error) {
    const svx_status status = voice_file_check_header(bytes, n_bytes, error);
    if (status) return status;
    if ((uintptr_t)bytes % 4) return fail(error, SVX_ERROR_MEMORY, "its bytes are not aligned to 4");
    if (crc32_of(bytes + VOICE_SUMMED_FROM, n_bytes - VOICE_SUMMED_FROM) != little_endian(bytes + CHECKSUM_AT, 4))
        return damaged(error, "the checksum does not match");
    file->format_version = (int)little_endian(bytes + VERSION_AT, 4);

    const uint64_t description_end = VOICE_HEADER_BYTES + little_endian(bytes + DESCRIPTION_SIZE_AT, 4);
    const uint64_t body_start = (description_end + VOICE_ALIGNMENT - 1) / VOICE_ALIGNMENT * VOICE_ALIGNMENT;
    if (body_start > n_bytes) return damaged(error, "its table of contents cannot be read");
    const cursor description = {bytes + VOICE_HEADER_BYTES, bytes + description_end};
    if (!find_arrays(description, (cursor){bytes + body_start, bytes + n_bytes}, file->format_version, file->arrays))
        return damaged(error, "its table of contents cannot be read");
    const char *missing = read_description(description, file);
    return missing ? fail(error, SVX_ERROR_DAMAGED, "it is damaged: it has no valid %s", missing) : SVX_OK;
}

static svx_status check_lengths(const voice_file *file, svx_error *error) {
    const size_t n = file->voice.n_phones, n_features = file->arrays[ARRAY_UNITS].n_items * 2 * FEATURE_WIDTH;
    const struct {
        int array;
        size_t n_items;
    } lengths[] = {
        {ARRAY_PHONE_CLASS, n},
        {ARRAY_STAND_IN, n},
        {ARRAY_MEAN_LENGTH, n},
        {ARRAY_POWER_VOICED, n},
        {ARRAY_POWER_GROUPS, n * POWER_GROUPS * sizeof(power_group) / sizeof(float)},
        {ARRAY_PHONE_DISTANCE, 2 * n * n},
        {ARRAY_FIRST_UNIT, n * n + 1},
        {ARRAY_CENTRES, n_features},
        {ARRAY_EDGES, n_features},
        {ARRAY_WEIGHTS, file->format_version < 3 ? 0 : sizeof(voice_weights) / sizeof(float)},
    };
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        const unsigned long found = (unsigned long)file->arrays[lengths[i].array].n_items;
        if (found != lengths[i].n_items)
            return fail(error, SVX_ERROR_DAMAGED, "it is damaged: %s has %lu values instead of %lu",
                        voice_array_kinds[lengths[i].array].name, found, (unsigned long)lengths[i].n_items);
    }
    return SVX_OK;
}

static power_model power_model_of(const voice_array *arrays) {
    return (power_model){
        .voiced = arrays[ARRAY_POWER_VOICED].items,
        .n_phones = arrays[ARRAY_POWER_VOICED].n_items,
        .f0_range_hz = arrays[ARRAY_POWER_F0_RANGE].items,
        .n_f0_range = arrays[ARRAY_POWER_F0_RANGE].n_items,
        .groups = arrays[ARRAY_POWER_GROUPS].items,
        .n_groups = arrays[ARRAY_POWER_GROUPS].n_items * sizeof(float) / sizeof(power_group),
        .phone_db = arrays[ARRAY_POWER_PHONE_DB].items,
        .n_phone_db = arrays[ARRAY_POWER_PHONE_DB].n_items,
        .neighbour_db = arrays[ARRAY_POWER_NEIGHBOUR_DB].items,
        .n_neighbour_db = arrays[ARRAY_POWER_NEIGHBOUR_DB].n_items,
        .triphones = arrays[ARRAY_POWER_TRIPHONES].items,
        .n_triphones = arrays[ARRAY_POWER_TRIPHONES].n_items,
        .triphone_db = arrays[ARRAY_POWER_TRIPHONE_DB].items,
        .n_triphone_db = arrays[ARRAY_POWER_TRIPHONE_DB].n_items,
    };
}

/* A voice that was shrunk keeps its model, so from format version 3 on the model may be of either version. */
static int model_version(const voice_file *file) {
    if (file->format_version < 3) return file->format_version;
    return file->arrays[ARRAY_MODEL_LAYERS].n_items == MODEL_1_WEIGHTS ? 1 : MODEL_VERSION;
}

svx_status voice_file_bind(voice_file *file, svx_error *error) {
    const svx_status status = check_lengths(file, error);
    if (status) return status;
    if (!(file->info.median_f0_hz > 0)) return damaged(error, "its pitch is out of range");
    const voice_array *arrays = file->arrays;
    voice *v = &file->voice;
    v->n_units = arrays[ARRAY_UNITS].n_items;
    v->n_marks = arrays[ARRAY_MARKS].n_items;
    v->n_frames = arrays[ARRAY_FRAME_SIZES].n_items;
    v->n_audio_bytes = arrays[ARRAY_AUDIO].n_items;
    v->phone_class = arrays[ARRAY_PHONE_CLASS].items;
    v->stand_in = arrays[ARRAY_STAND_IN].items;
    v->mean_length = arrays[ARRAY_MEAN_LENGTH].items;
    v->phone_distance = arrays[ARRAY_PHONE_DISTANCE].items;
    v->first_unit = arrays[ARRAY_FIRST_UNIT].items;
    v->units = arrays[ARRAY_UNITS].items;
    v->centres = arrays[ARRAY_CENTRES].items;
    v->edges = arrays[ARRAY_EDGES].items;
    v->marks = arrays[ARRAY_MARKS].items;
    v->audio = arrays[ARRAY_AUDIO].items;
    v->frame_sizes = arrays[ARRAY_FRAME_SIZES].items;
    v->oversampling = file->store_rate_hz / VOICE_RATE_HZ;
    v->median_cents = (float)(1200 * log2(file->info.median_f0_hz));
    v->weights = arrays[ARRAY_WEIGHTS].n_items ? arrays[ARRAY_WEIGHTS].items : &weights_of_cepstra;
    v->model = (prosody_model){.inputs = arrays[ARRAY_MODEL_INPUTS].items,
                               .layers = arrays[ARRAY_MODEL_LAYERS].items,
                               .scales = arrays[ARRAY_MODEL_SCALES].items,
                               .biases = arrays[ARRAY_MODEL_BIASES].items,
                               .habits = arrays[ARRAY_MODEL_HABITS].items,
                               .version = model_version(file)};
    if (model_set_shape(&v->model, v->n_phones, arrays[ARRAY_MODEL_INPUTS].n_items, arrays[ARRAY_MODEL_LAYERS].n_items,
                        arrays[ARRAY_MODEL_SCALES].n_items, arrays[ARRAY_MODEL_BIASES].n_items,
                        arrays[ARRAY_MODEL_HABITS].n_items))
        return damaged(error, "the prosody model has an array of the wrong length");
    v->power = power_model_of(arrays);
    const char *reason = voice_prepare(v);
    return reason ? damaged(error, reason) : SVX_OK;
}

/* voice_file.h: find a voice within the bytes of a .svx file. docs/voice-format.md has the layout.
 *
 * Nothing is copied, so the bytes must outlive the voice. Any bytes are safe. An error's message is the reason alone,
 * such as "it is empty".
 */
#pragma once
#include "seamvox.h"
#include "voice/voice.h"

enum { VOICE_FORMAT_VERSION = 3, VOICE_MAX_FILE_BYTES = 1073741824, VOICE_ALIGNMENT = 64 };

/* The header: the magic, the version, a CRC-32 of all that follows it, the file's size and the description's. */
enum { VOICE_HEADER_BYTES = 28, VOICE_SUMMED_FROM = 16 };

/* In the order in which they are written. */
enum {
    ARRAY_UNITS, ARRAY_MARKS, ARRAY_PHONE_CLASS, ARRAY_STAND_IN, ARRAY_AUDIO, ARRAY_FRAME_SIZES, ARRAY_POWER_VOICED,
    ARRAY_CENTRES, ARRAY_EDGES, ARRAY_MODEL_INPUTS, ARRAY_MODEL_LAYERS, ARRAY_FIRST_UNIT, ARRAY_POWER_TRIPHONES,
    ARRAY_MEAN_LENGTH, ARRAY_PHONE_DISTANCE, ARRAY_MODEL_SCALES, ARRAY_MODEL_BIASES, ARRAY_POWER_F0_RANGE,
    ARRAY_POWER_GROUPS, ARRAY_POWER_PHONE_DB, ARRAY_POWER_NEIGHBOUR_DB, ARRAY_POWER_TRIPHONE_DB,
    ARRAY_MODEL_HABITS, /* since version 2 */
    ARRAY_WEIGHTS,      /* since version 3 */
    N_VOICE_ARRAYS
};

/* Types come from here and never from the file. */
typedef struct {
    const char *name, *c_type;
    size_t item_bytes;
    int since_version;
} array_kind;

extern const array_kind voice_array_kinds[N_VOICE_ARRAYS];

typedef struct {
    const void *items;
    size_t n_items;
} voice_array;

typedef struct {
    svx_voice_info info;
    int format_version, store_rate_hz;
    voice_array arrays[N_VOICE_ARRAYS];
    voice voice;
} voice_file;

/* Refuses a file of n_bytes by its start, which is VOICE_HEADER_BYTES long or the whole file. */
svx_status voice_file_check_header(const uint8_t *start, uint64_t n_bytes, svx_error *error);

/* Opening takes these two steps. The first checks the sum and finds the description and the arrays. The second
 * checks them and fills in `voice`. */
svx_status voice_file_locate(voice_file *file, const uint8_t *bytes, size_t n_bytes, svx_error *error);
svx_status voice_file_bind(voice_file *file, svx_error *error);

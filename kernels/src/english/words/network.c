/* A network's section: four 16-bit sizes (the table's rows and the three layers' widths), the table, and the two dense
 * layers. Each neuron of those has a 16-bit scale, a 16-bit bias and its weights. Table and weights are signed bytes.
 */
#include <string.h>

#include "english/words/internal/data.h"
#include "english/words/internal/network.h"

enum { SIZES_BYTES = 8, NEURON_HEAD_BYTES = 4, SCALE_ONE = 1 << 20 };

static int32_t read_i16(const uint8_t *bytes) { return (int32_t)(read_u16(bytes) ^ 0x8000) - 0x8000; }

static void keep_positive(int16_t *values, size_t n) {
    for (size_t i = 0; i < n; i++) values[i] = values[i] > 0 ? values[i] : 0;
}

static void run_dense(const uint8_t *neuron, const int16_t *inputs, size_t n_inputs, int16_t *outputs, size_t n) {
    for (size_t i = 0; i < n; i++, neuron += NEURON_HEAD_BYTES + n_inputs) {
        const int8_t *weights = (const int8_t *)neuron + NEURON_HEAD_BYTES;
        int32_t sum = 0; /* at most 256 * 128 * 32767 */
        for (size_t k = 0; k < n_inputs; k++) sum += (int16_t)weights[k] * inputs[k];
        const int64_t value = (int64_t)sum * read_u16(neuron) / SCALE_ONE + read_i16(neuron + 2);
        outputs[i] = (int16_t)(value > INT16_MAX ? INT16_MAX : value < INT16_MIN ? INT16_MIN : value);
    }
}

size_t words_run_network(const words_data *data, int section, const uint16_t *rows, size_t n_rows, int16_t *outputs) {
    const uint8_t *sizes = data->section[section];
    if (data->n_bytes[section] < SIZES_BYTES) return 0;
    const size_t n_table_rows = read_u16(sizes), n_first = read_u16(sizes + 2);
    const size_t n_second = read_u16(sizes + 4), n_outputs = read_u16(sizes + 6);
    if (n_first > NETWORK_MAX_WIDTH || n_second > NETWORK_MAX_WIDTH || n_outputs > NETWORK_MAX_WIDTH) return 0;
    const size_t second_at = SIZES_BYTES + n_table_rows * n_first;
    const size_t last_at = second_at + n_second * (NEURON_HEAD_BYTES + n_first);
    if (last_at + n_outputs * (NEURON_HEAD_BYTES + n_second) != data->n_bytes[section]) return 0;

    int16_t *first = outputs, second[NETWORK_MAX_WIDTH];
    memset(first, 0, n_first * sizeof *first);
    for (size_t i = 0; i < n_rows; i++) {
        if (rows[i] >= n_table_rows) continue;
        const int8_t *row = (const int8_t *)sizes + SIZES_BYTES + rows[i] * n_first;
        for (size_t k = 0; k < n_first; k++) first[k] = (int16_t)(first[k] + row[k]);
    }
    keep_positive(first, n_first);
    run_dense(sizes + second_at, first, n_first, second, n_second);
    keep_positive(second, n_second);
    run_dense(sizes + last_at, second, n_second, outputs, n_outputs);
    return n_outputs;
}

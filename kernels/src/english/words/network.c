/* A network's section: four 16-bit sizes (the table's rows and the three layers' widths), the table, and the two dense
 * layers. Each neuron of those has a 16-bit scale, a 16-bit bias and its weights. Table and weights are signed bytes.
 */
#include <string.h>

#include "dsp/internal/routines.h"
#include "english/words/internal/data.h"
#include "english/words/internal/network.h"

enum { SIZES_BYTES = 8, NEURON_HEAD_BYTES = 4, SCALE_ONE = 1 << 20 };

static int32_t read_i16(const uint8_t *bytes) { return (int32_t)(read_u16(bytes) ^ 0x8000) - 0x8000; }

static void keep_positive(int16_t *values, size_t n) {
    for (size_t i = 0; i < n; i++) values[i] = values[i] > 0 ? values[i] : 0;
}

static int16_t output_of(const uint8_t *neuron, int32_t sum) {
    const int64_t value = (int64_t)sum * read_u16(neuron) / SCALE_ONE + read_i16(neuron + 2);
    return (int16_t)(value > INT16_MAX ? INT16_MAX : value < INT16_MIN ? INT16_MIN : value);
}

static const int8_t *weights_of(const uint8_t *neuron) { return (const int8_t *)neuron + NEURON_HEAD_BYTES; }

/* About half of the inputs are 0. A processor with no vectors does better to list the others, and to take four neurons
 * at once. Returns how many outputs it wrote. */
static size_t run_sparse(const uint8_t *neuron, const int16_t *inputs, size_t n_inputs, int16_t *outputs, size_t n) {
    struct {
        int32_t at, value;
    } listed[NETWORK_MAX_WIDTH], *end = listed;
    for (size_t k = 0; k < n_inputs; k++) {
        end->at = (int32_t)k;
        end->value = inputs[k];
        end += inputs[k] != 0;
    }
    const size_t stride = NEURON_HEAD_BYTES + n_inputs, n_pairs = (size_t)(end - listed);
    size_t i = 0;
    for (; i + 4 <= n; i += 4, neuron += 4 * stride) {
        const int8_t *a = weights_of(neuron), *b = a + stride, *c = b + stride, *d = c + stride;
        int32_t sums[4] = {0};
#pragma GCC unroll 4
        for (size_t k = 0; k < n_pairs; k++) {
            const int32_t at = listed[k].at, value = listed[k].value;
            sums[0] += a[at] * value;
            sums[1] += b[at] * value;
            sums[2] += c[at] * value;
            sums[3] += d[at] * value;
        }
        for (size_t j = 0; j < 4; j++) outputs[i + j] = output_of(neuron + j * stride, sums[j]);
    }
    return i;
}

static void run_dense(const uint8_t *neurons, const int16_t *inputs, size_t n_inputs, int16_t *outputs, size_t n) {
    for (size_t i = routines == &plain_routines ? run_sparse(neurons, inputs, n_inputs, outputs, n) : 0; i < n; i++) {
        const uint8_t *neuron = neurons + i * (NEURON_HEAD_BYTES + n_inputs);
        int32_t sum = 0; /* at most 256 * 128 * 32767 */
        for (size_t k = 0; k < n_inputs; k++) sum += (int16_t)weights_of(neuron)[k] * inputs[k];
        outputs[i] = output_of(neuron, sum);
    }
}

static void add_four_rows(int16_t *restrict sums, const int8_t *const rows[4], size_t n) {
    const int8_t *a = rows[0], *b = rows[1], *c = rows[2], *d = rows[3];
    for (size_t k = 0; k < n; k++) sums[k] = (int16_t)(sums[k] + a[k] + b[k] + c[k] + d[k]);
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
    for (size_t i = 0; i < n_rows; i += 4) {
        static const int8_t NOTHING[NETWORK_MAX_WIDTH];
        const int8_t *four[4];
        for (size_t j = 0; j < 4; j++) {
            const bool is_listed = i + j < n_rows && rows[i + j] < n_table_rows;
            four[j] = is_listed ? (const int8_t *)sizes + SIZES_BYTES + rows[i + j] * n_first : NOTHING;
        }
        add_four_rows(first, four, n_first);
    }
    keep_positive(first, n_first);
    run_dense(sizes + second_at, first, n_first, second, n_second);
    keep_positive(second, n_second);
    run_dense(sizes + last_at, second, n_second, outputs, n_outputs);
    return n_outputs;
}

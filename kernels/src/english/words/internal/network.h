/* network.h: a small network in whole numbers, so that every processor gives the same phones.
 *
 * Its first layer is the sum of some rows of a table. Two dense layers follow, each fed the positive part of the last.
 */
#pragma once
#include "english/words/words.h"

enum { NETWORK_MAX_WIDTH = 256 };

/* Returns the number of outputs, which is 0 if the section is malformed. `outputs` has room for NETWORK_MAX_WIDTH, and
 * they are logarithms of odds in WORDS_OUTPUT_UNITS_A_NAT. A row that the table lacks adds nothing. */
size_t words_run_network(const words_data *data, int section, const uint16_t *rows, size_t n_rows, int16_t *outputs);

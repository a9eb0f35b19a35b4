/* board.h: what the example needs of QEMU's MPS2 AN500. A real device would have its own versions of these. */
#pragma once
#include <stddef.h>
#include <stdint.h>

void board_print(const char *text);

/* Adds samples to the host's file speech.raw. */
void board_play(const int16_t *samples, size_t n_samples);

/* Since the start. It is right only under `-icount shift=0`, where an instruction takes a nanosecond. */
uint64_t board_instructions(void);

/* The most that has been in use so far. */
size_t board_stack_bytes(void);

/* Of the variables in RAM. */
size_t board_static_bytes(void);

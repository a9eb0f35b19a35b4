/* board.h: all that the thermostat needs of its hardware. mps2/board.c has it for an emulator. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BOARD_RATE_HZ = 16000 };

typedef struct {
    int tenths_celsius, humidity_percent, target_celsius;
} board_reading;

/* Waits until there is something to announce. The emulator returns false after a few readings. */
bool board_next_reading(board_reading *reading);

/* The handler runs in an interrupt. */
void board_on_button(void (*handler)(void));

/* Plays the buffer round and round, as DMA to a DAC or to I2S does, and interrupts after each half of it. */
void board_start_sound(const int16_t *buffer, size_t n_samples, void (*on_half_played)(void));
void board_stop_sound(void);

/* Sleeps until an interrupt has come since the last call. */
void board_sleep(void);

void board_log(const char *line);

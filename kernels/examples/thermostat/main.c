/* A thermostat that says its readings, and stops when its button is pressed. docs/firmware.md builds and runs it. */
#include <stdio.h>
#include <stdlib.h>

#include "board.h"
#include "speaker.h"

int main(void) {
    if (!speaker_open()) return 1;
    board_on_button(speaker_hush);
    for (board_reading now; board_next_reading(&now);) {
        /* The library reads the sign, the decimal point and the units. phrases.txt has examples of each sentence. */
        char text[128];
        const int tenths = abs(now.tenths_celsius);
        snprintf(text, sizeof text, "It is %s%d.%d°C, and the humidity is %d%%. %s %d°C.",
                 now.tenths_celsius < 0 ? "-" : "", tenths / 10, tenths % 10, now.humidity_percent,
                 now.tenths_celsius < 10 * now.target_celsius ? "Heating to" : "Holding at", now.target_celsius);
        board_log(text);
        if (!speaker_say(text)) return 1;
    }
    return 0;
}

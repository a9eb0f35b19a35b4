/* speaker.h: says text from the packed data in flash, through a double buffer, with no heap. */
#pragma once
#include <stdbool.h>

/* These two log the cause when they return false. */
bool speaker_open(void);

/* Returns once the text has been heard, or hushed. It is a failure if the processor did not keep up. */
bool speaker_say(const char *text);

/* Fades out whatever is being said. It may be called from an interrupt. */
void speaker_hush(void);

/* rate.h: the sample rate at which speech is stored and made. */
#pragma once

enum { VOICE_RATE_HZ = 16000 };

/* What `seamvox pack` declares, for checking the thermostat with data that never changes. */
#pragma once
#include <stddef.h>

extern const unsigned char seamvox_voice[], seamvox_english[];
extern const size_t seamvox_voice_bytes, seamvox_english_bytes;

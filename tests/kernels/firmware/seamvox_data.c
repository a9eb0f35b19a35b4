#include "seamvox_data.h"

#define FILE_IN_ROM(name, path)                                                                                 \
    __asm__(".pushsection .rodata\n .balign 8\n .global " #name ", " #name "_bytes\n" #name ": .incbin \"" path \
            "\"\n 1: .balign 4\n" #name "_bytes: .word 1b - " #name "\n .popsection")

FILE_IN_ROM(seamvox_voice, "voice.svx");
FILE_IN_ROM(seamvox_english, "english.svd");

/* classes.h: what a phone can be. A voice stores these numbers, so their order is part of the file format. */
#pragma once

enum {
    CLASS_SILENCE, CLASS_VOWEL, CLASS_NASAL, CLASS_APPROXIMANT,
    CLASS_VOICED_FRICATIVE, CLASS_FRICATIVE, CLASS_VOICED_STOP, CLASS_STOP, N_CLASSES
};

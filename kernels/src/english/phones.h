/* phones.h: the phones that every English voice has. */
#pragma once
#include <stdint.h>

#include "phones/classes.h"

/* The names are ARPAbet's. */
enum {
    EN_SILENCE,
    EN_AA, EN_AE, EN_AH, EN_AX, EN_AO, EN_AW, EN_AY, EN_EH, EN_ER, EN_EY, EN_IH, EN_IY, EN_OW, EN_OY, EN_UH, EN_UW,
    EN_B, EN_CH, EN_D, EN_DH, EN_F, EN_G, EN_HH, EN_JH, EN_K, EN_L, EN_M, EN_N, EN_NG, EN_P, EN_R, EN_S, EN_SH, EN_T,
    EN_TH, EN_V, EN_W, EN_Y, EN_Z, EN_ZH,
    N_ENGLISH_PHONES
};

typedef struct {
    char symbol[7]; /* IPA */
    uint8_t kind;
} english_phone;

extern const english_phone english_phones[N_ENGLISH_PHONES];

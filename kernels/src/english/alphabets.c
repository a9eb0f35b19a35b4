/* How each alphabet writes the English phones. */
#include "english/alphabets.h"

#include "base/internal/sizes.h"
#include "english/phones.h"

/* clang-format off */
static const phone_spelling IPA[] = {
    {"_", {EN_SILENCE}}, {"ɑ", {EN_AA}}, {"æ", {EN_AE}}, {"ʌ", {EN_AH}}, {"ə", {EN_AX}}, {"ɔ", {EN_AO}},
    {"aʊ", {EN_AW}}, {"aɪ", {EN_AY}}, {"ɛ", {EN_EH}}, {"ɚ", {EN_ER}}, {"eɪ", {EN_EY}}, {"ɪ", {EN_IH}}, {"i", {EN_IY}},
    {"oʊ", {EN_OW}}, {"ɔɪ", {EN_OY}}, {"ʊ", {EN_UH}}, {"u", {EN_UW}}, {"b", {EN_B}}, {"tʃ", {EN_CH}}, {"d", {EN_D}},
    {"ð", {EN_DH}}, {"f", {EN_F}}, {"ɡ", {EN_G}}, {"h", {EN_HH}}, {"dʒ", {EN_JH}}, {"k", {EN_K}}, {"l", {EN_L}},
    {"m", {EN_M}}, {"n", {EN_N}}, {"ŋ", {EN_NG}}, {"p", {EN_P}}, {"ɹ", {EN_R}}, {"s", {EN_S}}, {"ʃ", {EN_SH}},
    {"t", {EN_T}}, {"θ", {EN_TH}}, {"v", {EN_V}}, {"w", {EN_W}}, {"j", {EN_Y}}, {"z", {EN_Z}}, {"ʒ", {EN_ZH}},
    {"a", {EN_AA}}, {"ɒ", {EN_AA}}, {"ɐ", {EN_AX}}, {"ɘ", {EN_AX}}, {"ᵊ", {EN_AX}}, {"ᵻ", {EN_IH}}, {"ɨ", {EN_IH}},
    {"ᵿ", {EN_UH}}, {"ʉ", {EN_UW}}, {"e", {EN_EY}}, {"ej", {EN_EY}}, {"ɛɪ", {EN_EY}}, {"o", {EN_OW}}, {"əʊ", {EN_OW}},
    {"ow", {EN_OW}}, {"əw", {EN_OW}}, {"ou", {EN_OW}}, {"ei", {EN_EY}}, {"aj", {EN_AY}}, {"ai", {EN_AY}},
    {"ʌɪ", {EN_AY}}, {"ɑɪ", {EN_AY}}, {"aw", {EN_AW}}, {"au", {EN_AW}}, {"æʊ", {EN_AW}}, {"ɔj", {EN_OY}},
    {"oɪ", {EN_OY}}, {"ɔi", {EN_OY}}, {"ɝ", {EN_ER}}, {"ɜ", {EN_ER}}, {"ɜɹ", {EN_ER}}, {"ɜr", {EN_ER}},
    {"ə˞", {EN_ER}}, {"ɜ˞", {EN_ER}}, {"əɹ", {EN_ER}}, {"ər", {EN_ER}}, {"ɹ̩", {EN_ER}}, {"r̩", {EN_ER}},
    {"ɪə", {EN_IH, EN_AX}}, {"iə", {EN_IY, EN_AX}}, {"ɛə", {EN_EH, EN_AX}}, {"eə", {EN_EH, EN_AX}},
    {"ʊə", {EN_UH, EN_AX}}, {"aɪə", {EN_AY, EN_AX}}, {"aɪɚ", {EN_AY, EN_ER}}, {"aʊə", {EN_AW, EN_AX}},
    {"aʊɚ", {EN_AW, EN_ER}}, {"ju", {EN_Y, EN_UW}}, {"ɑɹ", {EN_AA, EN_R}}, {"ɔɹ", {EN_AO, EN_R}},
    {"oɹ", {EN_AO, EN_R}}, {"ɛɹ", {EN_EH, EN_R}}, {"ɪɹ", {EN_IH, EN_R}}, {"ʊɹ", {EN_UH, EN_R}}, {"əl", {EN_AX, EN_L}},
    {"l̩", {EN_AX, EN_L}}, {"ɫ̩", {EN_AX, EN_L}}, {"n̩", {EN_AX, EN_N}}, {"m̩", {EN_AX, EN_M}}, {"ŋ̩", {EN_IH, EN_NG}},
    {"g", {EN_G}}, {"ɟ", {EN_G}}, {"c", {EN_K}}, {"x", {EN_K}}, {"r", {EN_R}}, {"ɻ", {EN_R}}, {"ɾ", {EN_T}},
    {"ʔ", {EN_T}}, {"t̬", {EN_T}}, {"ɫ", {EN_L}}, {"ɬ", {EN_L}}, {"ʎ", {EN_L}}, {"ɱ", {EN_M}}, {"ɲ", {EN_N}},
    {"ç", {EN_HH}}, {"ɦ", {EN_HH}}, {"ʍ", {EN_W}}, {"hw", {EN_W}}, {"ʧ", {EN_CH}}, {"ʤ", {EN_JH}},
    {"c\u0327", {EN_HH}},
};

static const phone_spelling ARPABET[] = {
    {"aa", {EN_AA}}, {"ae", {EN_AE}}, {"ah", {EN_AH}}, {"ao", {EN_AO}}, {"aw", {EN_AW}}, {"ax", {EN_AX}},
    {"ax-h", {EN_AX}}, {"axr", {EN_ER}}, {"ay", {EN_AY}}, {"eh", {EN_EH}}, {"er", {EN_ER}}, {"ey", {EN_EY}},
    {"ih", {EN_IH}}, {"ix", {EN_IH}}, {"iy", {EN_IY}}, {"ow", {EN_OW}}, {"oy", {EN_OY}}, {"uh", {EN_UH}},
    {"uw", {EN_UW}}, {"ux", {EN_UW}}, {"b", {EN_B}}, {"ch", {EN_CH}}, {"d", {EN_D}}, {"dh", {EN_DH}}, {"dx", {EN_T}},
    {"el", {EN_AX, EN_L}}, {"em", {EN_AX, EN_M}}, {"en", {EN_AX, EN_N}}, {"eng", {EN_IH, EN_NG}}, {"f", {EN_F}},
    {"g", {EN_G}}, {"h", {EN_HH}}, {"hh", {EN_HH}}, {"hv", {EN_HH}}, {"jh", {EN_JH}}, {"k", {EN_K}}, {"l", {EN_L}},
    {"m", {EN_M}}, {"n", {EN_N}}, {"ng", {EN_NG}}, {"nx", {EN_N}}, {"p", {EN_P}}, {"q", {EN_T}}, {"r", {EN_R}},
    {"s", {EN_S}}, {"sh", {EN_SH}}, {"t", {EN_T}}, {"th", {EN_TH}}, {"v", {EN_V}}, {"w", {EN_W}}, {"wh", {EN_W}},
    {"y", {EN_Y}}, {"z", {EN_Z}}, {"zh", {EN_ZH}}, {"_", {EN_SILENCE}}, {"pau", {EN_SILENCE}}, {"sil", {EN_SILENCE}},
    {"sp", {EN_SILENCE}}, {"ssil", {EN_SILENCE}}, {"h#", {EN_SILENCE}},
};

/* An American e is eɪ, so the first entry is theirs alone. It hides the later one. */
static const phone_spelling SAMPA[] = {
    {"e", {EN_EY}}, {"_", {EN_SILENCE}}, {"p", {EN_P}}, {"b", {EN_B}}, {"t", {EN_T}}, {"d", {EN_D}}, {"k", {EN_K}},
    {"g", {EN_G}}, {"tS", {EN_CH}}, {"dZ", {EN_JH}}, {"f", {EN_F}}, {"v", {EN_V}}, {"T", {EN_TH}}, {"D", {EN_DH}},
    {"s", {EN_S}}, {"z", {EN_Z}}, {"S", {EN_SH}}, {"Z", {EN_ZH}}, {"h", {EN_HH}}, {"m", {EN_M}}, {"n", {EN_N}},
    {"N", {EN_NG}}, {"r", {EN_R}}, {"r\\", {EN_R}}, {"l", {EN_L}}, {"w", {EN_W}}, {"j", {EN_Y}}, {"W", {EN_W}},
    {"x", {EN_K}}, {"4", {EN_T}}, {"5", {EN_L}}, {"?", {EN_T}}, {"p_h", {EN_P}}, {"t_h", {EN_T}}, {"k_h", {EN_K}},
    {"l=", {EN_AX, EN_L}}, {"m=", {EN_AX, EN_M}}, {"n=", {EN_AX, EN_N}}, {"=l", {EN_AX, EN_L}}, {"=m", {EN_AX, EN_M}},
    {"=n", {EN_AX, EN_N}}, {"r=", {EN_ER}}, {"3", {EN_ER}}, {"3`", {EN_ER}}, {"@`", {EN_ER}}, {"i", {EN_IY}},
    {"I", {EN_IH}}, {"e", {EN_EH}}, {"E", {EN_EH}}, {"{", {EN_AE}}, {"a", {EN_AA}}, {"A", {EN_AA}}, {"Q", {EN_AA}},
    {"O", {EN_AO}}, {"V", {EN_AH}}, {"U", {EN_UH}}, {"u", {EN_UW}}, {"@", {EN_AX}}, {"6", {EN_AX}}, {"o", {EN_OW}},
    {"eI", {EN_EY}}, {"EI", {EN_EY}}, {"aI", {EN_AY}}, {"AI", {EN_AY}}, {"OI", {EN_OY}}, {"@U", {EN_OW}},
    {"oU", {EN_OW}}, {"aU", {EN_AW}}, {"AU", {EN_AW}}, {"I@", {EN_IH, EN_AX}}, {"e@", {EN_EH, EN_AX}},
    {"E@", {EN_EH, EN_AX}}, {"U@", {EN_UH, EN_AX}}, {"Or", {EN_AO}}, {"A~", {EN_AA}}, {"O~", {EN_AO}}, {"l#", {EN_L}},
};
/* clang-format on */

const phone_alphabet phone_alphabets[N_ALPHABETS] = {
    {"ipa", NOTATION_IPA, IPA, COUNT(IPA)},
    {"arpabet", NOTATION_ARPABET, ARPABET, COUNT(ARPABET)},
    {"sampa", NOTATION_SAMPA, SAMPA + 1, COUNT(SAMPA) - 1},
    {"us1", NOTATION_SAMPA, SAMPA, COUNT(SAMPA)},
    {"us2", NOTATION_SAMPA, SAMPA, COUNT(SAMPA)},
    {"us3", NOTATION_SAMPA, SAMPA, COUNT(SAMPA)},
    {"en1", NOTATION_SAMPA, SAMPA + 1, COUNT(SAMPA) - 1},
};

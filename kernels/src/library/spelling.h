/* spelling.h: from a phone as it is written to the one or two phones that it stands for.
 *
 * In IPA a vowel with no mark is unstressed. ARPAbet and SAMPA are often written with no stress at all, so there it
 * is STRESS_UNKNOWN.
 */
#pragma once
#include "english/alphabets.h"
#include "library/objects.h"

typedef struct {
    int n;
    uint8_t phone[2], stress[2];
} spelled_phones;

/* Letter case does not count. Returns NULL for an unknown name. */
const phone_alphabet *spelling_alphabet(svx_text name, svx_error *error);

/* Gives the numbers of english.h. */
svx_status spelling_to_english(const phone_alphabet *alphabet, svx_text symbol, spelled_phones *found,
                               svx_error *error);

/* The same for a phone of a word, which is in ARPAbet if it starts with a capital and otherwise in IPA. */
svx_status spelling_in_word(svx_text symbol, spelled_phones *found, svx_error *error);

/* One of the symbols that the voice lists, with any IPA stress mark before it. */
svx_status spelling_to_own(const voice *v, svx_text symbol, spelled_phones *found, svx_error *error);

/* Gives the voice's own numbers. A voice that is not English takes its own symbols, whatever the alphabet. */
svx_status spelling_to_voice(const svx_voice *v, const phone_alphabet *alphabet, svx_text symbol, spelled_phones *found,
                             svx_error *error);

/* Removes the first symbol, and the white space before it, from a string of them. It is empty if none was left. */
svx_text spelling_take_symbol(svx_text *symbols);

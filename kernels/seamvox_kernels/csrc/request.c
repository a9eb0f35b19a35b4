#include "kernels.h"

/* Columns of a context, as seamvox.context writes them. */
enum { SYLLABLES_LEFT = 0, IN_WORD = 1, ENDING = 2, WORD_CLASS = 4, SYLLABLE_ROLE = 10 };
enum { ENDING_QUESTION = 3 };

void request_positions(const phone_request *phones, size_t n, uint8_t *positions) {
    for (size_t i = 0; i < n; i++) {
        const uint8_t *context = phones[i].context;
        const int in_word = context[IN_WORD] - 1, role = context[SYLLABLE_ROLE] - 1;
        const int flags = POSITION_KNOWN | (in_word < 3) * POSITION_STARTS_WORD |
                          (in_word % 3 == 0) * POSITION_ENDS_WORD | (role % 3 == 2) * POSITION_CODA |
                          (role >= 3) * POSITION_STRESSED_SYLLABLE |
                          (context[WORD_CLASS] > 1) * POSITION_FUNCTION_WORD |
                          (context[SYLLABLES_LEFT] == 1) * POSITION_LAST_SYLLABLE |
                          (context[ENDING] == ENDING_QUESTION) * POSITION_QUESTION;
        positions[i] = (uint8_t)(in_word < 0 ? 0 : flags);
    }
}

#include "phones/request.h"
#include "phones/context.h"

void request_positions(const phone_request *phones, size_t n, uint8_t *positions) {
    for (size_t i = 0; i < n; i++) {
        const uint8_t *context = phones[i].context;
        const int in_word = context[CONTEXT_IN_WORD] - 1, role = context[CONTEXT_SYLLABLE_ROLE] - 1;
        const int flags = POSITION_KNOWN | (in_word < 3) * POSITION_STARTS_WORD |
                          (in_word % 3 == 0) * POSITION_ENDS_WORD | (role % 3 == 2) * POSITION_CODA |
                          (role >= 3) * POSITION_STRESSED_SYLLABLE |
                          (context[CONTEXT_WORD_CLASS] > CONTEXT_CONTENT_WORD) * POSITION_FUNCTION_WORD |
                          (context[CONTEXT_SYLLABLES_LEFT] == 1) * POSITION_LAST_SYLLABLE |
                          (context[CONTEXT_ENDING] == CONTEXT_ENDS_QUESTION) * POSITION_QUESTION;
        positions[i] = (uint8_t)(in_word < 0 ? 0 : flags);
    }
}

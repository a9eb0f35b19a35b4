/* function_words.h: the small words of English, which a voice says with less weight. */
#pragma once
#include "phones/context.h"

/* The class and identity of a word in lower case, with n_phones left 0. */
context_word english_classify(const char *letters, size_t n);

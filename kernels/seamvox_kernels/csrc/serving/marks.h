/* marks.h: what an svx_mark stands for, in the terms that Python and the protocol use. */
#pragma once
#include "seamvox.h"

/* A label is its length in two bytes, low first, and then its text. Writing one returns where it ends. */
enum { LABEL_HEAD_BYTES = 2 };
char *label_write(char *out, svx_text text);
svx_text label_text(const char *label);

/* In written text, this byte stands for one character of markup, which is no part of any word's text. */
enum { WRITTEN_MARKUP = 0xff };

/* The text that has been fed, from the last word that had a mark. */
typedef struct {
    const char *bytes;
    size_t n_bytes;
    size_t first_byte, first_character; /* how many came before it */
    size_t word_end;                    /* the characters up to the end of that word */
    size_t n_labels;                    /* reported so far. Their memory is free from then on. */
} written_text;

/* Moves the text up to the bytes start to end, and returns them. They then run from first_character to word_end. */
svx_text written_find_word(written_text *text, size_t start, size_t end);

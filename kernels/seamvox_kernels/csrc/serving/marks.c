#include "serving/marks.h"

#include "base/internal/sizes.h"
#include "base/internal/utf8.h"

char *label_write(char *out, svx_text text) {
    out[0] = (char)(text.n_bytes & 0xff);
    out[1] = (char)(text.n_bytes >> 8);
    return (char *)memcpy(out + LABEL_HEAD_BYTES, text.bytes, (size_t)text.n_bytes) + text.n_bytes;
}

svx_text label_text(const char *label) {
    return (svx_text){label + LABEL_HEAD_BYTES, (uint8_t)label[0] | (uint8_t)label[1] << 8};
}

static size_t count_characters(const char *bytes, size_t n_bytes) {
    size_t n = 0;
    for (size_t i = 0; i < n_bytes; i++) n += (bytes[i] & 0xc0) != 0x80;
    return n;
}

svx_text written_find_word(written_text *text, size_t start, size_t end) {
    const size_t n_passed = smaller(start > text->first_byte ? start - text->first_byte : 0, text->n_bytes);
    text->first_character += count_characters(text->bytes, n_passed);
    text->first_byte += n_passed;
    text->bytes += n_passed;
    text->n_bytes -= n_passed;
    const size_t n_bytes = smaller(end - start, text->n_bytes);
    text->word_end = text->first_character + count_characters(text->bytes, n_bytes);
    return text_of(text->bytes, n_bytes);
}

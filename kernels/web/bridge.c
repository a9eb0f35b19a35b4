/* What seamvox.mjs calls, so that it need not know how any struct is laid out. Each instance holds one voice. */
#include <seamvox.h>

#define EXPORT(name) __attribute__((export_name(#name))) name

__attribute__((import_module("seamvox"), import_name("mark"))) void report_mark(int is_word, double at, size_t start,
                                                                                size_t end);

static svx_voice *voice;
static svx_dictionary *dictionary;
static svx_error error;

const char *EXPORT(last_error)(void) { return error.message; }

/* Returns 0 on failure. The bytes are used in place. */
int EXPORT(load)(const void *voice_bytes, size_t n_voice_bytes, const void *english_bytes, size_t n_english_bytes) {
    voice = svx_voice_open_memory(voice_bytes, n_voice_bytes, NULL, &error);
    dictionary = voice ? svx_dictionary_open_memory(english_bytes, n_english_bytes, NULL, &error) : NULL;
    return dictionary != NULL;
}

/* A word is given by its place in the text, and a phone by the place of its name in memory. */
static void on_mark(const svx_mark *mark, void *context) {
    (void)context;
    const size_t name = (size_t)mark->phone.bytes;
    if (mark->kind == SVX_MARK_WORD) report_mark(1, (double)mark->at, mark->start, mark->end);
    if (mark->kind == SVX_MARK_PHONE) report_mark(0, (double)mark->at, name, name + (size_t)mark->phone.n_bytes);
}

/* Returns NULL on failure. The text must stay until the utterance is closed. */
svx_utterance *EXPORT(start)(const char *text, int rate_hz, double rate, double pitch_cents, double volume_db,
                             int wants_marks) {
    const svx_options options = {.sample_rate_hz = rate_hz, .on_mark = wants_marks ? on_mark : NULL};
    svx_utterance *utterance = svx_utterance_open(voice, &options, NULL, &error);
    if (!utterance || svx_set(utterance, rate, pitch_cents, volume_db, &error) ||
        svx_feed_words(utterance, dictionary, text, &error)) {
        svx_utterance_close(utterance);
        return NULL;
    }
    svx_finish(utterance);
    return utterance;
}

/* Speak on a microcontroller, with a voice and the dictionary in ROM, no heap and no operating system, and say what that took. */
#include <seamvox.h>
#include <stdio.h>

#include "board.h"

enum { RATE_HZ = 16000, BLOCK_SAMPLES = 160, POOL_BYTES = 192 * 1024 };

extern const char voice_file[], voice_file_end[], dictionary_file[], dictionary_file_end[], script_file[]; /* rom.S */

static double pool[POOL_BYTES / sizeof(double)];
static size_t n_pool_used;

/* If the pool is too small this gives NULL, and the library's attempt to allocate stops the board. */
static void *take(size_t n_bytes) {
    double *memory = pool + n_pool_used;
    n_pool_used += (n_bytes + sizeof *pool - 1) / sizeof *pool;
    return n_pool_used * sizeof *pool <= sizeof pool ? memory : NULL;
}

static void report(const char *name, uint64_t value) {
    char line[80];
    snprintf(line, sizeof line, "%10lu  %s\n", (unsigned long)value, name);
    board_print(line);
}

static int stop(const svx_error *error) {
    board_print(error->message);
    return 1;
}

int main(void) {
    svx_error error;
    const size_t n_voice_bytes = (size_t)(voice_file_end - voice_file);
    svx_voice *voice = svx_voice_open_memory(voice_file, n_voice_bytes, take(svx_voice_size()), &error);
    if (!voice) return stop(&error);
    const size_t n_dictionary_bytes = (size_t)(dictionary_file_end - dictionary_file);
    svx_dictionary *dictionary =
        svx_dictionary_open_memory(dictionary_file, n_dictionary_bytes, take(svx_dictionary_size()), &error);
    if (!dictionary) return stop(&error);
    const uint64_t opened = board_instructions();

    svx_utterance *utterance = svx_utterance_open(voice, NULL, take(svx_utterance_size()), &error);
    if (!utterance || svx_feed_words(utterance, dictionary, script_file, &error)) return stop(&error);
    svx_finish(utterance);
    int16_t block[BLOCK_SAMPLES];
    uint64_t n_samples = 0;
    for (size_t n; (n = svx_read(utterance, block, BLOCK_SAMPLES)); n_samples += n) board_play(block, n);

    report("instructions for a second of speech", (board_instructions() - opened) * RATE_HZ / n_samples);
    report("instructions to open the voice and the dictionary", opened);
    report("bytes of stack", board_stack_bytes());
    report("bytes of RAM in all", board_static_bytes() - sizeof pool + n_pool_used * sizeof *pool + board_stack_bytes());
    return 0;
}

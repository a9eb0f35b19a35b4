#include "speaker.h"

#include <seamvox.h>
#include <seamvox_data.h>
#include <string.h>

#include "board.h"

enum { HALF_SAMPLES = BOARD_RATE_HZ / 50 }; /* 20 ms */
enum { POOL_BYTES = 77 * 1024 };

static double pool[POOL_BYTES / sizeof(double)]; /* all that the library needs, besides the stack */
static double *utterance_memory;
static int16_t buffer[2 * HALF_SAMPLES];

static svx_error error;
static svx_voice *voice;
static svx_dictionary *english;
static svx_utterance *volatile speaking;
static volatile unsigned n_played; /* halves */

static bool fail(const char *cause) {
    board_log(cause);
    return false;
}

static double *after(double *memory, size_t n_bytes) { return memory + (n_bytes + sizeof *pool - 1) / sizeof *pool; }

bool speaker_open(void) {
    if (svx_voice_size() + svx_dictionary_size() + svx_utterance_size() + 2 * sizeof *pool > sizeof pool)
        return fail("POOL_BYTES is too small; was the library built with SEAMVOX_SMALL?");
    double *dictionary_memory = after(pool, svx_voice_size());
    utterance_memory = after(dictionary_memory, svx_dictionary_size());
    voice = svx_voice_open_memory(seamvox_voice, seamvox_voice_bytes, pool, &error);
    if (voice) english = svx_dictionary_open_memory(seamvox_english, seamvox_english_bytes, dictionary_memory, &error);
    return english || fail(error.message);
}

void speaker_hush(void) {
    if (speaking) svx_cancel(speaking);
}

static void count_half(void) { n_played++; }

/* Returns whether the half has any speech. The rest of it is silence. */
static bool fill(unsigned index) {
    int16_t *half = buffer + index % 2 * HALF_SAMPLES;
    const size_t n = svx_read(speaking, half, HALF_SAMPLES);
    memset(half + n, 0, (HALF_SAMPLES - n) * sizeof *half);
    return n > 0;
}

/* Each half is filled while the other plays. Returns false if one was not ready in time. */
static bool play(void) {
    bool is_in_time = true, has_speech = fill(0);
    fill(1);
    n_played = 0;
    board_start_sound(buffer, 2 * HALF_SAMPLES, count_half);
    unsigned next = 2;
    for (; has_speech; next++) {
        while (n_played + 1 < next) board_sleep(); /* other work could be done here */
        has_speech = fill(next);
        is_in_time &= n_played < next;
    }
    while (n_played + 1 < next) board_sleep();
    board_stop_sound();
    return is_in_time;
}

bool speaker_say(const char *text) {
    const svx_options options = {.sample_rate_hz = BOARD_RATE_HZ};
    svx_utterance *utterance = svx_utterance_open(voice, &options, utterance_memory, &error);
    if (!utterance || svx_feed_words(utterance, english, text, &error)) return fail(error.message);
    svx_finish(utterance);
    speaking = utterance;
    const bool is_in_time = play();
    speaking = NULL;
    svx_utterance_close(utterance);
    return is_in_time || fail("the sound had a gap: the processor is too slow for buffers of this size");
}

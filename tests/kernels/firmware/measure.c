/* Speaks the host's lines.txt on an emulated board, with its voice.svx and english.svd, and counts what that takes.
 *
 * A line is a sample rate, a space, and text. The samples go to speech.raw. For each line, counts.raw gets the
 * instructions of every read of 5 ms as 32-bit numbers, and then a zero. The first includes opening and feeding.
 * The counts are right only under `-icount shift=0`, where an instruction takes a nanosecond.
 */
#include <seamvox.h>
#include <stdio.h>
#include <stdlib.h>

#include "host.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define TIMER_CONTROL REGISTER(0x40000000)
#define TIMER_VALUE REGISTER(0x40000004)
#define TIMER_RELOAD REGISTER(0x40000008)

/* These parts of the board's memory stand in for flash. */
#define TEXT_AT ((char *)0x20080000)
#define DICTIONARY_AT ((char *)0x20100000)
#if __ARM_FP & 8 /* the Cortex-M7's board */
#define VOICE_AT ((char *)0x60000000)
#else
#define VOICE_AT ((char *)0x21000000)
#endif
enum { TEXT_ROOM = (512 << 10) - 1, DICTIONARY_ROOM = 3 << 20, VOICE_ROOM = 16 << 20 };

enum { NS_PER_TICK = 40, UNUSED_STACK = 0x5a5a5a5a, READS_A_SECOND = 200, POOL_BYTES = 256 << 10 };

extern uint32_t stack_bottom[], stack_top[], data_start[], bss_end[];

static double pool[POOL_BYTES / sizeof(double)];
static size_t n_pool_bytes;
static svx_error error;
static int16_t block[48000 / READS_A_SECOND];

static void *take(size_t n_bytes) {
    void *memory = (char *)pool + n_pool_bytes;
    n_pool_bytes += (n_bytes + sizeof *pool - 1) / sizeof *pool * sizeof *pool;
    return n_pool_bytes <= sizeof pool ? memory : NULL;
}

static size_t load(const char *name, char *to, size_t room) {
    return host_read(host_open(name, HOST_FOR_READING), to, room);
}

static uint32_t instructions_since(uint32_t ticks) { return (ticks - TIMER_VALUE + 1) * NS_PER_TICK; }

static void report(const char *name, size_t value) {
    char line[48];
    snprintf(line, sizeof line, "%s %lu\n", name, (unsigned long)value);
    host_print(line);
}

static int stop(void) {
    host_print(error.message);
    return 1;
}

int main(void) {
    for (volatile uint32_t *word = stack_bottom; word < (uint32_t *)__builtin_frame_address(0) - 64; word++)
        *word = UNUSED_STACK;
    TIMER_RELOAD = TIMER_VALUE = UINT32_MAX;
    TIMER_CONTROL = 1;
    TEXT_AT[load("lines.txt", TEXT_AT, TEXT_ROOM)] = 0;
    const size_t n_voice_bytes = load("voice.svx", VOICE_AT, VOICE_ROOM);
    const size_t n_dictionary_bytes = load("english.svd", DICTIONARY_AT, DICTIONARY_ROOM);
    const uintptr_t speech = host_open("speech.raw", HOST_FOR_WRITING);
    const uintptr_t counts = host_open("counts.raw", HOST_FOR_WRITING);

    uint32_t start = TIMER_VALUE;
    svx_voice *voice = svx_voice_open_memory(VOICE_AT, n_voice_bytes, take(svx_voice_size()), &error);
    svx_dictionary *english =
        svx_dictionary_open_memory(DICTIONARY_AT, n_dictionary_bytes, take(svx_dictionary_size()), &error);
    if (!voice || !english) return stop();
    report("opening", instructions_since(start));

    void *memory = take(svx_utterance_size());
    for (char *text = TEXT_AT, *end; (end = strchr(text, '\n')); text = end + 1) {
        *end = 0;
        const svx_options options = {.sample_rate_hz = (int)strtol(text, &text, 10)};
        start = TIMER_VALUE;
        svx_utterance *utterance = svx_utterance_open(voice, &options, memory, &error);
        if (!utterance || svx_feed_words(utterance, english, text + 1, &error)) return stop();
        svx_finish(utterance);
        for (size_t n = 1; n; start = TIMER_VALUE) {
            n = svx_read(utterance, block, (size_t)options.sample_rate_hz / READS_A_SECOND);
            const uint32_t count = n ? instructions_since(start) : 0;
            host_write(speech, block, n * sizeof *block);
            host_write(counts, &count, sizeof count);
        }
    }

    const uint32_t *deepest = stack_bottom;
    while (*deepest == UNUSED_STACK) deepest++;
    report("stack", (uintptr_t)stack_top - (uintptr_t)deepest);
    report("voice", svx_voice_size());
    report("dictionary", svx_dictionary_size());
    report("utterance", svx_utterance_size());
    report("variables", (uintptr_t)bss_end - (uintptr_t)data_start - sizeof pool - sizeof block);
    return 0;
}

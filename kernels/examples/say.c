/* svx-say: speak to a WAV file. It is also the library's tutorial, so start at main. */
#include <errno.h>
#include <seamvox.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RATE_HZ = 16000, BLOCK_SAMPLES = 4096 };

static const char USAGE[] = "usage: svx-say VOICE.svx (\"It is 21.5°C.\" | --phones \"h ə l ˈoʊ\") -o OUTPUT.wav";

static _Noreturn void stop(const char *reason) {
    fprintf(stderr, "svx-say: %s\n", reason);
    exit(1);
}

static _Noreturn void stop_writing(const char *path) {
    fprintf(stderr, "svx-say: cannot write %s: %s\n", path, strerror(errno));
    exit(1);
}

/* WAV is little-endian, as is every processor that the library runs on. */
static int write_header(FILE *file, uint32_t n_bytes) {
    const struct {
        char riff[4];
        uint32_t riff_bytes;
        char wave_fmt[8];
        uint32_t fmt_bytes;
        uint16_t coding, n_channels;
        uint32_t rate_hz, bytes_per_second;
        uint16_t bytes_per_sample, bits_per_sample;
        char data[4];
        uint32_t data_bytes;
    } header = {"RIFF", 36 + n_bytes, "WAVEfmt ", 16, 1, 1, RATE_HZ, 2 * RATE_HZ, 2, 16, "data", n_bytes};
    return fwrite(&header, sizeof header, 1, file) == 1;
}

/* A device would hand each block to its sound card instead. */
static void write_speech(svx_utterance *utterance, const char *path) {
    FILE *file = fopen(path, "wb");
    if (!file || !write_header(file, INT32_MAX)) stop_writing(path); /* the length is not known yet */
    int16_t block[BLOCK_SAMPLES];
    uint32_t n_bytes = 0;
    for (size_t n; (n = svx_read(utterance, block, BLOCK_SAMPLES)); n_bytes += (uint32_t)(n * sizeof *block))
        if (fwrite(block, sizeof *block, n, file) != n) stop_writing(path);
    if (fflush(file)) stop_writing(path);
    const int can_rewind = !fseek(file, 0, SEEK_SET); /* a pipe cannot */
    if ((can_rewind && !write_header(file, n_bytes)) || fclose(file)) stop_writing(path);
}

int main(int argc, char **argv) {
    const char *voice_path = NULL, *words = NULL, *phones = NULL, *output_path = NULL;
    for (int i = 1; i < argc; i++) {
        if (!strcmp(argv[i], "--phones") && i + 1 < argc)
            phones = argv[++i];
        else if (!strcmp(argv[i], "-o") && i + 1 < argc)
            output_path = argv[++i];
        else if (!voice_path)
            voice_path = argv[i];
        else if (!words)
            words = argv[i];
        else
            stop(USAGE);
    }
    if (!voice_path || !output_path || !words == !phones) stop(USAGE);

    /* With NULL for its memory, the library allocates each object. */
    svx_error error;
    svx_voice *voice = svx_voice_open(voice_path, SVX_FILE_MAP, NULL, &error);
    if (!voice) stop(error.message);
    svx_dictionary *dictionary = words ? svx_dictionary_open(NULL, SVX_FILE_MAP, NULL, &error) : NULL;
    if (words && !dictionary) stop(error.message);
    svx_utterance *utterance = svx_utterance_open(voice, NULL, NULL, &error);
    if (!utterance) stop(error.message);

    if (words && svx_feed_words(utterance, dictionary, words, &error)) stop(error.message);
    if (phones && svx_feed_symbols(utterance, phones, &error)) stop(error.message);
    svx_finish(utterance);
    write_speech(utterance, output_path);

    svx_utterance_close(utterance);
    svx_dictionary_close(dictionary);
    svx_voice_close(voice);
    return 0;
}

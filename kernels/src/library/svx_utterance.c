#include <stdlib.h>

#include "dsp/g711.h"
#include "library/internal/input.h"
#include "library/objects.h"
#include "base/internal/failure.h"
#include "base/internal/utf8.h"

struct svx_utterance {
    bool is_allocated, is_fed, is_finished;
    svx_options options;
    float rate, pitch_cents, volume_db;
    input input;
    utterance core; /* last, because the engine's state follows it */
};

size_t svx_utterance_size(void) { return offsetof(svx_utterance, core) + utterance_size(UTTERANCE_MAX_RATE_HZ); }

/* What is fed first decides the usual prosody, and how far selection may look ahead. */
static void start(svx_utterance *u, bool has_words) {
    const svx_prosody prosody = u->options.prosody;
    const bool is_natural = prosody == SVX_PROSODY_USUAL ? has_words : prosody == SVX_PROSODY_NATURAL;
    utterance_init(&u->core, &u->input.voice->file.voice, NULL, is_natural, has_words, u->options.sample_rate_hz);
    engine_set(u->core.engine, u->rate, u->pitch_cents, u->volume_db);
}

static svx_status check_options(const svx_options *options, svx_error *error) {
    if (options->sample_rate_hz < UTTERANCE_MIN_RATE_HZ || options->sample_rate_hz > UTTERANCE_MAX_RATE_HZ)
        return fail(error, SVX_ERROR_REQUEST, "the sample rate is %d Hz; it must be from %d to %d",
                    options->sample_rate_hz, UTTERANCE_MIN_RATE_HZ, UTTERANCE_MAX_RATE_HZ);
    if ((unsigned)options->format > SVX_FORMAT_ALAW) return fail(error, SVX_ERROR_REQUEST, "unknown sample format");
    if ((unsigned)options->prosody > SVX_PROSODY_NATURAL) return fail(error, SVX_ERROR_REQUEST, "unknown prosody");
    return SVX_OK;
}

svx_utterance *svx_utterance_open(const svx_voice *speaker, const svx_options *given, void *memory, svx_error *error) {
    svx_options options = given ? *given : (svx_options){0};
    if (!options.sample_rate_hz) options.sample_rate_hz = VOICE_RATE_HZ;
    if (check_options(&options, error)) return NULL;
    const char *name = options.alphabet ? options.alphabet : phone_alphabets[0].name;
    const phone_alphabet *alphabet = spelling_alphabet(text_of(name, strlen(name)), error);
    svx_utterance *u = alphabet ? object_memory(memory, svx_utterance_size(), error) : NULL;
    if (!u) return NULL;
    memset(u, 0, offsetof(svx_utterance, input));
    u->is_allocated = !memory;
    u->options = options;
    u->rate = 1;
    input_init(&u->input, speaker, alphabet);
    start(u, false);
    return u;
}

void svx_utterance_close(svx_utterance *u) {
    if (u && u->is_allocated) free(u);
}

static svx_status check_order(const svx_utterance *u, svx_error *error) {
    if (u->is_finished) return fail(error, SVX_ERROR_ORDER, "the utterance is finished, and takes no more input");
    if (input_is_waiting(&u->input))
        return fail(error, SVX_ERROR_ORDER, "the last input is not used up; read until fewer samples come back");
    return SVX_OK;
}

svx_status svx_feed_phones(svx_utterance *u, const svx_phone *phones, size_t n_phones, svx_error *error) {
    svx_status status = check_order(u, error);
    if (!status) status = input_take_phones(&u->input, phones, n_phones, error);
    u->is_fed |= !status;
    return status;
}

svx_status svx_feed_symbols(svx_utterance *u, const char *symbols, svx_error *error) {
    svx_status status = check_order(u, error);
    if (!status) status = input_take_symbols(&u->input, symbols, error);
    u->is_fed |= !status;
    return status;
}

svx_status svx_feed_words(svx_utterance *u, const svx_dictionary *dictionary, const char *words, svx_error *error) {
    svx_status status = check_order(u, error);
    if (!status) status = input_take_words(&u->input, dictionary ? &dictionary->data : NULL, words, error);
    if (!status && !u->is_fed) start(u, true);
    u->is_fed |= !status;
    return status;
}

void svx_finish(svx_utterance *u) { u->is_finished = true; }

svx_status svx_set(svx_utterance *u, double rate, double pitch_cents, double volume_db, svx_error *error) {
    if (written_check(LIMIT_RATE, rate, error) || written_check(LIMIT_PITCH, pitch_cents, error) ||
        written_check(LIMIT_VOLUME, volume_db, error))
        return SVX_ERROR_REQUEST;
    u->rate = (float)rate;
    u->pitch_cents = (float)pitch_cents;
    u->volume_db = (float)volume_db;
    engine_set(u->core.engine, u->rate, u->pitch_cents, u->volume_db);
    return SVX_OK;
}

static void report(const svx_utterance *u, const phone_start *started) {
    const phone_tag *tag = &u->input.tags[(uint64_t)started->index % INPUT_TAGS];
    svx_mark mark = {.at = started->at,
                     .label = tag->label,
                     .start = tag->word_start,
                     .end = tag->word_end,
                     .phone = u->input.voice->file.voice.phone_names[started->phone]};
    const bool has[] = {[SVX_MARK_LABEL] = tag->label, [SVX_MARK_WORD] = mark.start < mark.end, [SVX_MARK_PHONE] = true};
    for (int kind = SVX_MARK_LABEL; kind <= SVX_MARK_PHONE; kind++) {
        mark.kind = (svx_mark_kind)kind;
        if (has[kind]) u->options.on_mark(&mark, u->options.context);
    }
}

static void report_marks(svx_utterance *u) {
    phone_start started;
    while (utterance_take_due_starts(&u->core, &started, 1))
        if (u->options.on_mark) report(u, &started);
}

/* Tells a starved engine more. Returns false if there is nothing to tell. */
static bool refill(svx_utterance *u) {
    if (u->core.is_finished || u->core.n_phones) return false;
    if (input_feed(&u->input, &u->core, u->is_finished)) return true;
    if (u->is_finished) utterance_finish(&u->core);
    return u->is_finished;
}

size_t svx_read(svx_utterance *u, void *samples, size_t n_samples) {
    enum { CHUNK = 512 };
    uint8_t *out = samples;
    size_t n_done = 0;
    while (n_done < n_samples) {
        int16_t chunk[CHUNK];
        const size_t n_wanted = n_samples - n_done < CHUNK ? n_samples - n_done : CHUNK;
        const size_t n = utterance_read(&u->core, chunk, n_wanted);
        const bool was_crowded = utterance_is_crowded(&u->core);
        out += g711_encode(u->options.format, chunk, n, out);
        n_done += n;
        report_marks(u);
        if (n < n_wanted && !was_crowded && !refill(u)) break;
    }
    return n_done;
}

int svx_ended(const svx_utterance *u) { return utterance_ended(&u->core); }

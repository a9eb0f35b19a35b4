#include <stdatomic.h>
#include <stdlib.h>

#include "base/internal/failure.h"
#include "base/internal/sizes.h"
#include "dsp/g711.h"
#include "library/instruments.h"
#include "library/internal/input_state.h"

enum { FADES_A_SECOND = 200 };

struct svx_utterance {
    bool is_allocated, is_fed, is_finished, has_words;
    atomic_bool is_cancelled;
    size_t n_faded;              /* samples since it was cancelled */
    const svx_voice *next_voice; /* speaks once all that was fed before it has been read */
    int64_t n_earlier;           /* samples that earlier voices spoke */
    svx_options options;
    const engine_tuning *tuning;
    double rate;
    float pitch_cents, volume_db;
    bool has_start; /* a phone has started, and not all of its marks have been reported */
    phone_start start;
    input input;
    utterance core; /* last, because the engine's state follows it */
};

size_t svx_utterance_size(void) { return offsetof(svx_utterance, core) + utterance_size(UTTERANCE_MAX_RATE_HZ); }

/* What is fed first decides the usual prosody, and how far selection may look ahead. */
static void start(svx_utterance *u, bool has_words) {
    u->has_words = has_words;
    const svx_prosody prosody = u->options.prosody;
    const bool is_natural = prosody == SVX_PROSODY_USUAL ? has_words : prosody == SVX_PROSODY_NATURAL;
    utterance_init(&u->core, &u->input.voice->file.voice, u->tuning, is_natural, has_words, u->options.sample_rate_hz);
    engine_set(u->core.engine, (float)u->rate, u->pitch_cents, u->volume_db);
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
    if (!speaker) {
        fail(error, SVX_ERROR_REQUEST, "the voice is NULL");
        return NULL;
    }
    svx_options options = given ? *given : (svx_options){0};
    if (!options.sample_rate_hz) options.sample_rate_hz = VOICE_RATE_HZ;
    if (check_options(&options, error)) return NULL;
    const char *name = options.alphabet ? options.alphabet : phone_alphabets[0].name;
    const phone_alphabet *alphabet = spelling_alphabet(text_of(name, strlen(name)), error);
    svx_utterance *u = alphabet ? object_memory(memory, svx_utterance_size(), error) : NULL;
    if (!u) return NULL;
    memset(u, 0, offsetof(svx_utterance, input));
    atomic_init(&u->is_cancelled, false);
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

void instruments_tune(svx_utterance *u, const engine_tuning *tuning) {
    u->tuning = tuning;
    start(u, false);
}

utterance *instruments_core(svx_utterance *u) { return &u->core; }

static bool is_cancelled(const svx_utterance *u) {
    return atomic_load_explicit(&u->is_cancelled, memory_order_relaxed);
}

static svx_status check_order(const svx_utterance *u, svx_error *error) {
    if (!u) return fail(error, SVX_ERROR_REQUEST, "the utterance is NULL");
    if (u->is_finished || is_cancelled(u))
        return fail(error, SVX_ERROR_ORDER, "the utterance is finished, and takes no more input");
    if (input_is_borrowing(&u->input) || u->next_voice)
        return fail(error, SVX_ERROR_ORDER, "the last input is not used up; read until fewer samples come back");
    return SVX_OK;
}

static svx_status note_phones(svx_utterance *u, svx_status status) {
    u->is_fed |= input_is_borrowing(&u->input);
    return status;
}

static svx_status note_words(svx_utterance *u, svx_status status) {
    if (!status && !u->is_fed) start(u, true);
    u->is_fed |= !status;
    return status;
}

svx_status svx_feed_phones(svx_utterance *u, const svx_phone *phones, size_t n_phones, svx_error *error) {
    const svx_status status = check_order(u, error);
    return status ? status : note_phones(u, input_take_phones(&u->input, phones, n_phones, error));
}

svx_status svx_feed_symbols(svx_utterance *u, const char *symbols, svx_error *error) {
    const svx_status status = check_order(u, error);
    return status ? status : note_phones(u, input_take_symbols(&u->input, symbols, error));
}

svx_status svx_feed_words(svx_utterance *u, const svx_dictionary *dictionary, const char *words, svx_error *error) {
    const svx_status status = check_order(u, error);
    return status ? status : note_words(u, input_take_words(&u->input, dictionary, words, error));
}

svx_status svx_feed_spans(svx_utterance *u, const svx_dictionary *dictionary, const svx_span *spans, size_t n_spans,
                          svx_error *error) {
    const svx_status status = check_order(u, error);
    return status ? status : note_words(u, input_take_spans(&u->input, dictionary, spans, n_spans, error));
}

svx_status svx_use_voice(svx_utterance *u, const svx_voice *speaker, svx_error *error) {
    const svx_status status = check_order(u, error);
    if (status) return status;
    if (!speaker) return fail(error, SVX_ERROR_REQUEST, "the voice is NULL");
    u->next_voice = speaker;
    return SVX_OK;
}

void svx_use_lexicon(svx_utterance *u, const svx_lexicon *entries) { input_use_lexicon(&u->input, entries); }

svx_status svx_set_pauses(svx_utterance *u, double sentence_ms, double paragraph_ms, svx_error *error) {
    return input_set_pauses(&u->input, sentence_ms, paragraph_ms, error);
}

void svx_finish(svx_utterance *u) { u->is_finished = true; }

void svx_cancel(svx_utterance *u) { atomic_store_explicit(&u->is_cancelled, true, memory_order_relaxed); }

svx_status svx_set(svx_utterance *u, double rate, double pitch_cents, double volume_db, svx_error *error) {
    if (written_check(LIMIT_RATE, rate, error) || written_check(LIMIT_PITCH, pitch_cents, error) ||
        written_check(LIMIT_VOLUME, volume_db, error))
        return SVX_ERROR_REQUEST;
    u->rate = rate;
    u->pitch_cents = (float)pitch_cents;
    u->volume_db = (float)volume_db;
    engine_set(u->core.engine, (float)u->rate, u->pitch_cents, u->volume_db);
    return SVX_OK;
}

/* Takes the next mark that is due. If too many tags are waiting, the oldest comes early rather than never. */
static bool take_mark(svx_utterance *u, svx_mark *mark) {
    const phone_tag *tag = input_first_tag(&u->input);
    if (!u->has_start) u->has_start = utterance_take_due_starts(&u->core, &u->start, 1);
    if (!u->has_start && !input_is_crowded(&u->input)) return false;
    *mark = (svx_mark){.kind = SVX_MARK_PHONE,
                       .at = u->n_earlier + (u->has_start ? u->start.at : u->core.n_read),
                       .phone = u->input.voice->file.voice.phone_names[u->start.phone]};
    if (u->has_start && (!tag || (int32_t)(tag->phone_index - (uint32_t)u->start.index) > 0)) {
        u->has_start = false;
        return true;
    }
    mark->kind = tag->kind;
    mark->label = tag->label;
    mark->start = tag->start;
    mark->end = tag->end;
    input_drop_tag(&u->input);
    return true;
}

/* Tells a starved engine more. Returns false if there is nothing to tell. */
static bool refill(svx_utterance *u) {
    if (u->next_voice && utterance_ended(&u->core)) {
        u->n_earlier += u->core.n_read;
        u->input.voice = u->next_voice;
        u->next_voice = NULL;
        start(u, u->has_words);
    }
    if (u->core.is_finished || u->core.n_phones) return false;
    const bool is_last = u->is_finished || u->next_voice;
    input_rows rows;
    if (input_next(&u->input, is_last, u->rate, (uint32_t)u->core.n_pushed, &rows)) {
        utterance_feed(&u->core, rows.phones, rows.n_phones, rows.points, rows.n_points);
        return true;
    }
    if (is_last) utterance_finish(&u->core);
    return is_last;
}

static size_t fade_samples(const svx_utterance *u) { return (size_t)u->options.sample_rate_hz / FADES_A_SECOND; }

static size_t read_fading(svx_utterance *u, int16_t *samples, size_t n_samples) {
    const size_t n_fade = fade_samples(u);
    if (!u->core.n_read) u->n_faded = n_fade;
    const size_t n = utterance_read(&u->core, samples, smaller(n_samples, n_fade - u->n_faded));
    for (size_t i = 0; i < n; i++)
        samples[i] = (int16_t)(samples[i] * (int32_t)(n_fade - ++u->n_faded) / (int32_t)n_fade);
    return n;
}

static size_t read_marked(svx_utterance *u, void *samples, size_t n_samples, svx_mark *marks, size_t room,
                          size_t *n_marks) {
    enum { CHUNK = UNLESS_SMALL(256, 64) };
    uint8_t *out = samples;
    size_t n_done = 0;
    *n_marks = 0;
    for (bool is_starved = false;;) {
        while (*n_marks < room && take_mark(u, &marks[*n_marks])) ++*n_marks;
        if (*n_marks == room || n_done == n_samples) return n_done;
        const bool is_fading = is_cancelled(u);
        if (is_starved && (u->n_faded == fade_samples(u) || !refill(u))) {
            if (is_fading) u->n_faded = fade_samples(u);
            return n_done;
        }
        int16_t chunk[CHUNK];
        const bool is_direct = u->options.format == SVX_FORMAT_S16 && (uintptr_t)out % sizeof(int16_t) == 0;
        int16_t *to = is_direct ? (int16_t *)(void *)out : chunk;
        const size_t n_wanted = is_direct ? n_samples - n_done : smaller(n_samples - n_done, CHUNK);
        const size_t n = is_fading ? read_fading(u, to, n_wanted) : utterance_read(&u->core, to, n_wanted);
        is_starved = n < n_wanted && !utterance_is_crowded(&u->core);
        out += is_direct ? n * sizeof(int16_t) : g711_encode(u->options.format, chunk, n, out);
        n_done += n;
    }
}

/* A small processor cannot read a clause between two blocks, so it works on the next while this one is spoken. A read
 * that has started the engine on new phones has done enough. */
size_t svx_read_marked(svx_utterance *u, void *samples, size_t n_samples, svx_mark *marks, size_t room,
                       size_t *n_marks) {
    const int64_t n_pushed = u->core.n_pushed;
    const size_t n = read_marked(u, samples, n_samples, marks, room, n_marks);
    if (IS_SMALL && !u->core.n_phones && u->core.n_pushed == n_pushed && !is_cancelled(u))
        input_work_ahead(&u->input, u->is_finished || u->next_voice, 1000 * (float)n / (float)u->core.rate_hz);
    return n;
}

size_t svx_read(svx_utterance *u, void *samples, size_t n_samples) {
    const size_t sample_bytes = u->options.format == SVX_FORMAT_S16 ? sizeof(int16_t) : 1;
    svx_mark marks[8];
    size_t n_done = 0, n_marks;
    do {
        n_done += svx_read_marked(u, (uint8_t *)samples + n_done * sample_bytes, n_samples - n_done, marks,
                                  COUNT(marks), &n_marks);
        for (size_t i = 0; u->options.on_mark && i < n_marks; i++) u->options.on_mark(&marks[i], u->options.context);
    } while (n_marks == COUNT(marks));
    return n_done;
}

size_t svx_waiting(const svx_utterance *u) {
    return input_n_waiting(&u->input) + u->core.n_phones + (size_t)(u->core.n_pushed - u->core.log.n_started);
}

int svx_ended(const svx_utterance *u) {
    return (utterance_ended(&u->core) && !u->next_voice) || u->n_faded == fade_samples(u) ||
           (is_cancelled(u) && !u->core.n_read);
}

/* seamvox.h: real-time speech synthesis, from phones or English text. docs/library.md is the guide.
 *
 * Open a voice, open an utterance on it, feed it, and read samples until svx_read returns fewer than were asked for.
 * The samples depend neither on the size of a read nor on how the input was cut.
 *
 * Each object takes `memory`: either NULL, and the library allocates it, or as many bytes as its size function
 * says, aligned as for a double and not necessarily cleared. Nothing else is ever allocated, apart from the contents
 * of a file that is opened by name. No call on an utterance allocates, locks or does I/O.
 *
 * A voice or dictionary never changes, so threads may share it. An utterance is for one thread at a time.
 * Text is UTF-8. Any `error` may be NULL, and is written only on failure.
 */
#ifndef SVX_SEAMVOX_H
#define SVX_SEAMVOX_H

#include <stddef.h>
#include <stdint.h>

#if defined(SVX_BUILDING_LIBRARY) && defined(__GNUC__) && !defined(_WIN32)
#define SVX_API __attribute__((visibility("default")))
#else
#define SVX_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors ---- */

typedef enum {
    SVX_OK,
    SVX_ERROR_FILE,    /* a file cannot be read */
    SVX_ERROR_DAMAGED, /* a voice or dictionary is not whole, or is too new */
    SVX_ERROR_REQUEST, /* phones, words or settings that cannot be spoken */
    SVX_ERROR_MEMORY,  /* there is none left, or the caller's is not aligned */
    SVX_ERROR_ORDER    /* input came after svx_finish, or before the last input was used up */
} svx_status;

typedef struct {
    svx_status code;
    char message[512]; /* one line that names the cause */
} svx_error;

/* Text within other data. It has no terminating zero: print it with "%.*s". */
typedef struct {
    const char *bytes;
    int n_bytes;
} svx_text;

/* ---- Voices ---- */

typedef struct svx_voice svx_voice;

typedef enum {
    SVX_FILE_COPY, /* read it into memory, after which the file may change */
    SVX_FILE_MAP   /* faster, and shared between processes, but the file must not change while it is open */
} svx_file_access;

typedef struct {
    svx_text name, language, licence, provenance;
    double median_f0_hz;
    size_t n_phones;
    const svx_text *phones; /* silence, "_", is the first */
} svx_voice_info;

SVX_API size_t svx_voice_size(void);

/* These check the whole voice, and return NULL if it cannot be used. */
SVX_API svx_voice *svx_voice_open(const char *path, svx_file_access access, void *memory, svx_error *error);

/* `data` is a .svx file, aligned to 4 bytes. It is used in place and never written, so it may be in ROM. */
SVX_API svx_voice *svx_voice_open_memory(const void *data, size_t n_bytes, void *memory, svx_error *error);

SVX_API const svx_voice_info *svx_voice_describe(const svx_voice *voice);

/* Close a voice's utterances first. Like every close, this accepts NULL. */
SVX_API void svx_voice_close(svx_voice *voice);

/* ---- The English dictionary, which only words need ---- */

typedef struct svx_dictionary svx_dictionary;

SVX_API size_t svx_dictionary_size(void);

/* A NULL path finds english.svd beside the program, in ../share/seamvox from there, or where it was installed. */
SVX_API svx_dictionary *svx_dictionary_open(const char *path, svx_file_access access, void *memory, svx_error *error);

/* `data` is english.svd. It is used in place and never written, so it may be in ROM. */
SVX_API svx_dictionary *svx_dictionary_open_memory(const void *data, size_t n_bytes, void *memory, svx_error *error);

/* Close the utterances that were fed with it first. */
SVX_API void svx_dictionary_close(svx_dictionary *dictionary);

/* ---- Your own pronunciations, which win over every other reading ---- */

typedef struct svx_lexicon svx_lexicon;

/* Give `phones` or `alias`. If a short word or a homograph has several entries, its context chooses among them. */
typedef struct {
    const char *written; /* a word or a phrase, of up to 200 bytes */
    const char *phones;  /* up to 200, in IPA or in ARPAbet's capitals, with spaces between them */
    const char *alias;   /* other text to read in its place */
    int keeps_case;      /* if 0, it matches in any case, unless another entry has the text's own */
} svx_entry;

SVX_API size_t svx_lexicon_size(const svx_entry *entries, size_t n_entries);

/* The entries are copied. */
SVX_API svx_lexicon *svx_lexicon_open(const svx_entry *entries, size_t n_entries, void *memory, svx_error *error);

/* Close the utterances that use it first. */
SVX_API void svx_lexicon_close(svx_lexicon *lexicon);

/* ---- Utterances ---- */

typedef struct svx_utterance svx_utterance;

typedef enum { SVX_FORMAT_S16, SVX_FORMAT_ULAW, SVX_FORMAT_ALAW } svx_format;

typedef enum {
    SVX_PROSODY_USUAL,  /* exact if phones are fed first, natural if words are */
    SVX_PROSODY_EXACT,  /* lengths and pitch are as given or predicted, to the sample */
    SVX_PROSODY_NATURAL /* units keep their own movement, and the targets only guide them */
} svx_prosody;

typedef enum { SVX_MARK_LABEL, SVX_MARK_WORD, SVX_MARK_PHONE } svx_mark_kind;

/* Something that starts at a sample. Marks that share one come in the order of their kinds. */
typedef struct {
    svx_mark_kind kind;
    int64_t at;        /* samples from the start of the utterance, at its own rate */
    const char *label; /* a label: the `mark` of its svx_phone or svx_span */
    size_t start, end; /* a word: its bytes, counted through all the words that were fed */
    svx_text phone;    /* the phone that starts here, in the voice's own symbols */
} svx_mark;

/* Zeros ask for the defaults. */
typedef struct {
    int sample_rate_hz; /* 8000 to 48000; the default is 16000 */
    svx_format format;
    svx_prosody prosody;
    const char *alphabet; /* of phones: "ipa" (the default), "arpabet", "sampa", "us1", "us2", "us3" or "en1" */
    /* svx_read calls this for each mark within the samples that it is about to return. It must not feed or read. */
    void (*on_mark)(const svx_mark *mark, void *context);
    void *context;
} svx_options;

typedef struct {
    double position; /* 0 to 1 within the phone, never going backwards */
    double value;
} svx_point;

/* As a phone's `ms`, this gives it no length at all. */
#define SVX_NO_TIME 1e-30

/* Zeros leave a thing to the voice. */
typedef struct {
    const char *symbol;     /* in the utterance's alphabet, with its stress */
    double ms;              /* up to 60000 */
    double db;              /* gain, -96 to 24 */
    const svx_point *f0;    /* pitch, 30 to 1000 Hz. Lines join the points, from phone to phone. */
    size_t n_f0;            /* up to 64, or 4 with SEAMVOX_SMALL */
    const svx_point *scale; /* time-axis scaling, which moves formants and pitch together: -400 to 400 cents */
    size_t n_scale;         /* likewise */
    const char *mark;       /* never read, only handed back in an svx_mark */
    const char *context;    /* as `seamvox say --print-phones` gives it */
} svx_phone;

typedef enum { SVX_EMPHASIS_NONE, SVX_EMPHASIS_REDUCED, SVX_EMPHASIS_MODERATE, SVX_EMPHASIS_STRONG } svx_emphasis;

/* A stretch of text, and how to say it. Spans run on into one another, so a clause or a word may lie in several.
 * Zeros leave a thing as it is. */
typedef struct {
    const char *words;  /* as they were written, which is what word marks count */
    const char *alias;  /* read in their place; "" makes them silent */
    const char *phones; /* say them as one word with these, which are written as in an svx_entry */
    const char *mark;   /* never read, only handed back when the pause or the next word starts */
    double pause_ms;    /* before the words, up to 60000. After punctuation it adds to that pause. */
    svx_emphasis emphasis;
    double rate, pitch_cents, db; /* on top of svx_set's, and within its limits */
} svx_span;

/* In words, the first goes before letters that are to be said by their names, and the second is a blank at which no
 * breath is taken. */
#define SVX_SPELL "\x01"
#define SVX_TIE "\x1f"

SVX_API size_t svx_utterance_size(void);

/* `options` may be NULL. To start again in the same memory, close the utterance and open another. */
SVX_API svx_utterance *svx_utterance_open(const svx_voice *voice, const svx_options *options, void *memory,
                                          svx_error *error);

SVX_API void svx_utterance_close(svx_utterance *utterance);

/* Input is checked whole, so a call that fails has fed nothing. It is not copied: keep it as it is, and feed no more,
 * until svx_read has returned fewer samples than were asked for. */
SVX_API svx_status svx_feed_phones(svx_utterance *utterance, const svx_phone *phones, size_t n_phones,
                                   svx_error *error);

/* Phones that leave all else to the voice, with spaces between them. */
SVX_API svx_status svx_feed_symbols(svx_utterance *utterance, const char *symbols, svx_error *error);

/* English text, cut anywhere, with its numbers, times, dates, money, units and everyday short forms. An empty line or
 * a form feed ends a paragraph, and a vertical tab ends a sentence. A clause is spoken once its end is known: from
 * punctuation, twelve words, phones fed next, or svx_finish. */
SVX_API svx_status svx_feed_words(svx_utterance *utterance, const svx_dictionary *dictionary, const char *words,
                                  svx_error *error);

/* The same, with directions. With no dictionary, as for a voice that is not English, it takes only punctuation and
 * words that come with their phones, in the voice's own symbols. */
SVX_API svx_status svx_feed_spans(svx_utterance *utterance, const svx_dictionary *dictionary, const svx_span *spans,
                                  size_t n_spans, svx_error *error);

/* What is fed from now on is spoken by another voice, while marks and offsets count on. What was fed before is spoken
 * to its end first, so this counts as input: read until fewer samples come back before feeding more. */
SVX_API svx_status svx_use_voice(svx_utterance *utterance, const svx_voice *voice, svx_error *error);

/* These two apply to text that has not been read yet, so call them before the first svx_read. The lexicon takes the
 * place of any that `seamvox pack` put in the dictionary. A pause is the whole pause, from 0 to 10000 ms, and lasts as
 * long at any rate. A negative one is left to the voice. */
SVX_API void svx_use_lexicon(svx_utterance *utterance, const svx_lexicon *lexicon);
SVX_API svx_status svx_set_pauses(svx_utterance *utterance, double sentence_ms, double paragraph_ms, svx_error *error);

/* Nothing more will be fed, so what was held back may be spoken. */
SVX_API void svx_finish(svx_utterance *utterance);

/* Glide to a rate (0.25 to 6), pitch (-2400 to 2400 cents) and volume (-96 to 24 dB), from the next pitch period. */
SVX_API svx_status svx_set(svx_utterance *utterance, double rate, double pitch_cents, double volume_db,
                           svx_error *error);

/* Writes mono samples, int16_t or one byte each, and returns how many. It returns fewer than n_samples only when
 * the utterance has ended or needs more input. */
SVX_API size_t svx_read(svx_utterance *utterance, void *samples, size_t n_samples);

/* For a caller that would rather take marks than be called with them. It also returns when it has written `room`
 * marks. Call it again then, even for no samples, since more may be due. */
SVX_API size_t svx_read_marked(svx_utterance *utterance, void *samples, size_t n_samples, svx_mark *marks, size_t room,
                               size_t *n_marks);

/* The next 5 ms that are read fade to silence, and the utterance then ends. Unlike every other call, this one may come
 * from another thread or an interrupt. */
SVX_API void svx_cancel(svx_utterance *utterance);

/* The phones, and the bytes of text, that have been fed and have not begun to sound. */
SVX_API size_t svx_waiting(const svx_utterance *utterance);

SVX_API int svx_ended(const svx_utterance *utterance);

#ifdef __cplusplus
}
#endif

#endif

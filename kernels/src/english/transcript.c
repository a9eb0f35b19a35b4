#include "english/internal/transcript.h"

#include "base/internal/sizes.h"
#include "english/internal/characters.h"
#include "english/words/internal/data.h"

#define BLANKS " \n\v\f" SVX_TIE

/* One form for each of the ways to write a sign. None is longer than what it stands for. */
static const struct {
    char written[4], plain[4];
} PLAIN_FORMS[] = {
    {"\u00a0", SVX_TIE}, {"\u2007", SVX_TIE}, {"\u2009", SVX_TIE}, {"\u202f", SVX_TIE}, {"‐", "-"},  {"‑", "-"},
    {"‒", "-"},          {"–", "-"},          {"‘", "'"},          {"’", "'"},          {"ʼ", "'"},  {"“", "\""},
    {"”", "\""},         {"º", "°"},          {"˚", "°"},          {"℃", "°C"},         {"℉", "°F"}, {"μ", "µ"},
    {"\u2126", "Ω"},     {"⁄", "/"},          {"∕", "/"},          {"₀", "0"},          {"₁", "1"},  {"₂", "2"},
    {"₃", "3"},          {"₄", "4"},          {"₅", "5"},          {"₆", "6"},          {"₇", "7"},  {"₈", "8"},
    {"₉", "9"},
};

void transcript_init(transcript *t) { memset(t, 0, offsetof(transcript, guesses.list)); }

/* The speech that each step is spread over. On a Cortex-M4F a step then takes at most about 50,000 instructions for
 * each millisecond, as .ci/firmware counts them. */
static const float TOKEN_MS = 3, CLAUSE_MS = 15;

/* That is 4 ms with the whole dictionary's network, and under 1 ms with a packed one. */
static float letter_ms(const transcript *t) {
    const float ms = 0.5f + (float)t->dictionary->n_bytes[SECTION_LETTER_NETWORK] / 94000;
    return ms < CLAUSE_MS ? ms : CLAUSE_MS;
}

void transcript_allow(transcript *t, float ms) {
    /* Time that was not used is saved only up to the longest step. */
    const float most_ms = ms > CLAUSE_MS ? ms : CLAUSE_MS;
    t->allowed_ms = t->allowed_ms + ms < most_ms ? t->allowed_ms + ms : most_ms;
    t->is_paced = true;
}

static bool has_time(transcript *t, float ms) { return !(t->is_out_of_time = t->is_paced && t->allowed_ms < ms); }

static void spend(transcript *t, float ms) { t->allowed_ms -= t->is_paced ? ms : 0; }

bool transcript_has_room(transcript *t) {
    if (t->n_held == TRANSCRIPT_HELD && t->n_read > TRANSCRIPT_BEHIND) {
        const size_t n_dropped = t->n_read - TRANSCRIPT_BEHIND;
        t->n_held -= n_dropped;
        t->n_read -= n_dropped;
        memmove(t->held, t->held + n_dropped, t->n_held);
        memmove(t->origins, t->origins + n_dropped, t->n_held * sizeof *t->origins);
    }
    return t->n_held < TRANSCRIPT_HELD;
}

/* Where the last character starts. */
static size_t last_character(const transcript *t) {
    size_t at = t->n_held - 1;
    while (at > t->n_read && t->n_held - at < 4 && (t->held[at] & 0xc0) == 0x80) at--;
    return at;
}

static void make_plain(transcript *t) {
    const size_t at = last_character(t), n = t->n_held - at;
    const character found = character_at((const uint8_t *)t->held, at, t->n_held);
    if (found.n_bytes != n) return;
    const char blank[2] = {(char)found.plain}, *plain = found.type == CHARACTER_BLANK ? blank : NULL;
    for (size_t i = 0; n < 4 && i < COUNT(PLAIN_FORMS); i++)
        if (!memcmp(PLAIN_FORMS[i].written, t->held + at, n) && !PLAIN_FORMS[i].written[n])
            plain = PLAIN_FORMS[i].plain;
    if (!plain) return;
    const origin written = {t->origins[at].start, t->origins[t->n_held - 1].end};
    t->n_put -= (uint32_t)n;
    for (t->n_held = at; *plain; t->n_put++) {
        t->origins[t->n_held] = written;
        t->held[t->n_held++] = *plain++;
    }
}

void transcript_put(transcript *t, char byte, origin written) {
    t->origins[t->n_held] = written;
    t->held[t->n_held++] = byte;
    t->n_put++;
    if ((byte & 0xc0) == 0x80) make_plain(t);
}

static void add_spoken(transcript *t, char byte) {
    if (t->n_spoken < sizeof t->spoken) t->spoken[t->n_spoken++] = byte;
}

static bool is_heard(const char *bytes, size_t at, size_t n) {
    const character first = character_at((const uint8_t *)bytes, at, n);
    return first.type == CHARACTER_LETTER || first.plain == WORDS_LETTERS || first.plain == WORDS_PHONES;
}

/* Notes that what is said next stands for held[from] to held[to]. */
static void note_word(transcript *t, size_t from, size_t to) {
    while (to > from + 1 && is_one_of(t->held[to - 1], ".,")) to--;
    const origin written = {t->origins[from].start, t->origins[to - 1].end};
    const uint32_t first_place = t->n_put - (uint32_t)(t->n_held - from),
                   end_place = first_place + (uint32_t)(to - from);
    if (t->n_words < TRANSCRIPT_WORDS)
        t->words[t->n_words++] =
            (written_word){written, first_place, end_place, (uint16_t)t->n_spoken, 0, t->n_line_ends >= 2, true};
    t->n_line_ends = 0;
}

static size_t count_bytes(const char *bytes, size_t n, const char *wanted) {
    size_t count = 0;
    while (n--) count += is_one_of(*bytes++, wanted);
    return count;
}

/* Adds what a token says. Its words are tied, so that no phrase ends among them. */
static void add_token(transcript *t, const spoken_words *said, size_t n_covered) {
    const char *written = t->held + t->n_read;
    size_t heard_at = 0;
    while (heard_at < said->n_bytes && !is_heard(said->bytes, heard_at, said->n_bytes)) heard_at++;
    const bool makes_sound = heard_at < said->n_bytes;
    const bool is_copy = said->n_bytes == n_covered && !memcmp(said->bytes, written, n_covered);
    const bool is_parted =
        !is_copy && count_bytes(said->bytes, said->n_bytes, GAP) == count_bytes(written, n_covered, " " SVX_TIE);
    const size_t end = t->n_read + n_covered;
    size_t from = t->n_read, to = from;
    const bool would_join = t->n_spoken && !is_one_of(t->spoken[t->n_spoken - 1], BLANKS "(-'\".");
    if (makes_sound && would_join && (!is_copy || t->last_was_replaced)) add_spoken(t, WORDS_TIE);
    t->last_was_replaced = makes_sound && !is_copy;
    for (size_t i = 0; i < said->n_bytes; i++) {
        const char byte = said->bytes[i];
        if (makes_sound && (!i || (is_parted && byte == *GAP))) {
            for (to = from; to < end && !(is_parted && is_blank(t->held[to]));) to++;
            if (to > from) note_word(t, from, to);
            from = to + (to < end);
        }
        if (byte != *GAP) add_spoken(t, makes_sound && byte == ' ' ? WORDS_TIE : byte);
    }
}

static void add_blank(transcript *t, char blank) {
    t->n_read++;
    t->n_line_ends += blank == '\n' ? 1 : blank == '\f' ? 2 : 0;
    if (blank != ' ' && blank != WORDS_TIE) t->last = t->before_last = (token_facts){0};
    if (blank != ' ' || (t->n_spoken && t->spoken[t->n_spoken - 1] != ' ')) add_spoken(t, blank);
}

/* Returns false if the next token needs more text, or if there is none. */
static bool advance(transcript *t, bool is_final) {
    if (t->n_read == t->n_held) return false;
    const char *start = t->held + t->n_read;
    if (is_one_of(*start, BLANKS)) {
        add_blank(t, *start);
        return true;
    }
    const size_t last = last_character(t);
    const bool ends_inside_character = !is_final && !character_at((const uint8_t *)t->held, last, t->n_held).n_bytes;
    const size_t n_ahead = (ends_inside_character ? last : t->n_held) - t->n_read;
    if (!n_ahead) return false;
    token next;
    next.dictionary = t->dictionary;
    next.lexicon = t->lexicon;
    next.first = start - smaller(t->n_read, TRANSCRIPT_BEHIND);
    next.start = start;
    next.end = start + smaller(n_ahead, TRANSCRIPT_AHEAD);
    next.is_cut_short = false;
    next.last = t->last;
    next.before_last = t->before_last;
    next.facts = (token_facts){0};
    alias_progress alias = t->alias;
    const size_t n_covered = read_token(&next, &alias);
    spend(t, TOKEN_MS);
    if (next.is_cut_short && !is_final && n_ahead < TRANSCRIPT_AHEAD) return false;
    add_token(t, &next.said, n_covered);
    t->alias = alias;
    t->before_last = t->last;
    t->last = next.facts;
    t->n_read += (size_t)(next.at - start);
    return true;
}

/* Forgets what the last clause said. A written word that it said only a part of stays. */
static void drop_given(transcript *t) {
    if (!t->n_given) return;
    size_t n_dropped = 0;
    while (n_dropped + 1 < t->n_words && t->words[n_dropped + 1].spoken_at < t->n_given) n_dropped++;
    t->n_words -= n_dropped;
    memmove(t->words, t->words + n_dropped, t->n_words * sizeof *t->words);
    for (written_word *word = t->words; word < t->words + t->n_words; word++)
        word->spoken_at = (uint16_t)(word->spoken_at - smaller(word->spoken_at, t->n_given));
    t->n_spoken -= t->n_given;
    memmove(t->spoken, t->spoken + t->n_given, t->n_spoken);
    t->n_given = 0;
}

/* Makes one written word of those that touch, that share an origin, or that are said as one, like "well-known". */
static size_t gather_words(transcript *t, const words_clause *clause, written_word *words) {
    size_t n = 0, at = 0;
    for (const words_span *said = clause->words; t->n_words && said < clause->words + clause->n_words; said++) {
        while (at + 1 < t->n_words && t->words[at + 1].spoken_at <= said->start) at++;
        const written_word *word = &t->words[at];
        const bool is_new = word->is_new && (int32_t)(word->written.start - t->written_end) >= 0;
        if (!n || (is_new && word->first_place != words[n - 1].end_place)) {
            words[n] = *word;
            words[n].is_new = is_new;
            words[n++].first_phone = said->first_phone;
        }
        t->words[at].is_new = t->words[at].starts_paragraph = false;
        while (at + 1 < t->n_words && t->words[at + 1].spoken_at < said->end) t->words[++at].is_new = false;
        t->written_end = words[n - 1].written.end = t->words[at].written.end;
        words[n - 1].end_place = t->words[at].end_place;
    }
    return n;
}

/* Pronouncing is tried only where a clause could have ended, since each try reads all that waits. */
static bool may_have_clause(const transcript *t) {
    if (t->n_spoken >= WORDS_MAX_BYTES) return true;
    if (t->n_spoken < 2 || (uint8_t)t->spoken[t->n_spoken - 1] > ' ') return false;
    return t->n_words > WORDS_PHRASE_WORDS || t->spoken[t->n_spoken - 1] < ' ' || !is_lower(t->spoken[t->n_spoken - 2]);
}

static bool pronounce(transcript *t, bool is_final, const uint8_t *voice_phones, words_clause *clause) {
    words_data data = *t->dictionary;
    data.guesses = &t->guesses;
    t->guesses.may_put_off = t->is_paced;
    if (!words_read(&data, t->spoken, t->n_spoken, is_final, voice_phones, clause)) return false;
    spend(t, CLAUSE_MS);
    return true;
}

bool transcript_next(transcript *t, transcript_future future, const uint8_t *voice_phones, words_clause *clause,
                     written_word words[WORDS_MAX_WORDS], size_t *n_words) {
    for (bool has_tried = false;;) {
        drop_given(t);
        for (; words_owe_guesses(&t->guesses); spend(t, letter_ms(t))) {
            if (!has_time(t, letter_ms(t))) return false;
            words_continue_guess(t->dictionary, &t->guesses);
        }
        /* A turn that follows a try must go on, or the try would be made again for ever. */
        if (!has_tried && !has_time(t, TOKEN_MS)) return false;
        /* A token adds a few written words at most. */
        const bool is_crowded = t->n_words + 8 > TRANSCRIPT_WORDS;
        const bool has_advanced = (has_tried || !may_have_clause(t)) && !is_crowded && advance(t, future);
        const bool is_stuck = !has_advanced && (has_tried || is_crowded || !may_have_clause(t));
        has_tried = !has_advanced;
        if (has_advanced) continue;
        if (!has_time(t, CLAUSE_MS)) return false;
        if (!pronounce(t, false, voice_phones, clause)) {
            if (!is_stuck) continue;
            if (!t->n_spoken || !(future || is_crowded)) return false;
            const size_t n_real = t->n_spoken;
            for (const char *p = future == TRANSCRIPT_ENDS && !is_crowded ? "" : " ,"; *p; p++) add_spoken(t, *p);
            pronounce(t, true, voice_phones, clause);
            t->is_broken_off = clause->n_bytes > n_real;
            t->n_spoken = n_real;
            clause->n_bytes = (uint16_t)smaller(clause->n_bytes, n_real);
        } else {
            t->is_broken_off = false;
        }
        has_tried = false;
        if (words_owe_guesses(&t->guesses)) continue;
        t->guesses.n_asked = t->guesses.n_made = 0;
        t->n_given = clause->n_bytes;
        if (!clause->n_words) continue;
        *n_words = gather_words(t, clause, words);
        return true;
    }
}

size_t transcript_n_waiting(const transcript *t) { return t->n_held - t->n_read + t->n_spoken - t->n_given; }

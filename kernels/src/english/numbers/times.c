/* Times of day, and lengths of time that are written like them. */
#include "english/numbers/internal/numbers.h"

#define HALF_OF_DAY "am>|pm>|AM>|PM>|a._m>|p._m>|A._M>|P._M>"

static const char BEFORE_CLOCK[] = "at until till by since from before after around eta";
static const char LENGTH_NOUNS[] =
    "timer countdown stopwatch duration elapsed remaining uptime runtime length lap pace record";
static const char LENGTH_VERBS[] = "took takes lasted lasts ran";
static const char CHECKING_IN[] = "check checked clock clocked sign signed log logged punch punched come came get got";
static const char RATIO_WORDS[] = "ratio scale odds dilution dilute diluted mix aspect gradient slope";

typedef struct {
    svx_text hours, minutes, seconds, decimals;
} clock_time;

static svx_text take_sixtieths(token *t, const char *pattern) {
    const char *end = match_at(t, t->at, pattern);
    if (!end || end[-2] > '5' || is_digit(byte_at(t, end))) return (svx_text){0};
    t->at = end;
    return text_between(end - 2, end);
}

static void say_part(token *t, svx_text digits, svx_text decimals, const char *noun) {
    numerals_count(&t->said, digits);
    if (decimals.n_bytes) say(t, "point");
    numerals_digits(&t->said, decimals);
    say_noun(t, text_of(noun, strlen(noun)), decimals.n_bytes || value_of(digits) != 1);
}

static void say_length(token *t, clock_time time) {
    const svx_text none = {0};
    if (value_of(time.hours)) say_part(t, time.hours, none, "hour");
    if (value_of(time.minutes)) say_part(t, time.minutes, none, "minute");
    if (value_of(time.seconds) || time.decimals.n_bytes || !t->said.n_bytes)
        say_part(t, time.seconds, time.decimals, "second");
    t->facts.kind = KIND_DURATION;
}

static void say_clock(token *t, clock_time time, bool is_qualified) {
    const unsigned hours = value_of(time.hours), minutes = value_of(time.minutes);
    if (!minutes && !is_qualified && hours % 24 == 0) {
        say(t, "midnight");
    } else {
        numerals_count(&t->said, hours || !sees(t, " midnight>") ? time.hours : text_of("12", 2));
        if (minutes)
            numerals_pairs(&t->said, time.minutes);
        else if (!is_qualified)
            say(t, hours <= 12 ? "o'clock" : "hundred");
    }
    if (value_of(time.seconds) || value_of(time.decimals)) {
        say(t, "and");
        say_part(t, time.seconds, time.decimals, "second");
    }
    t->facts.kind = KIND_TIME;
}

/* "6am", "6:45 PM", "6.45 p.m." and "645 PM". */
static bool read_with_half(token *t, clock_time time) {
    if (time.hours.n_bytes > 2) {
        time.hours.n_bytes -= 2;
        time.minutes = (svx_text){time.hours.bytes + time.hours.n_bytes, 2};
    } else if ((time.minutes = take_sixtieths(t, ":##|.##")).bytes) {
        time.seconds = take_sixtieths(t, ":##");
    }
    if (value_of(time.hours) > 23 || value_of(time.minutes) > 59) return false;
    const char *end = t->at;
    if (time.minutes.bytes && time.minutes.bytes[-1] == '.' && take(t, "_-_#| to #")) { /* "7.30-9am" */
        while (take(t, "#|.#|:#")) continue;
        const bool has_half = take(t, "_") && sees(t, HALF_OF_DAY);
        t->at = end;
        if (has_half) say_clock(t, time, true);
        return has_half;
    }
    const bool has_blank = take(t, " ");
    const char *half = t->at;
    if (!take(t, HALF_OF_DAY)) return false;
    say_clock(t, time, true);
    say_gap(t, has_blank);
    say_letters(t, text_of((*half | 0x20) == 'a' ? "AM" : "PM", 2));
    if (half[1] == '.') t->facts.dot = DOT_UNLESS_CALENDAR;
    return true;
}

static bool is_length(token *t, const clock_time *time) {
    const svx_text previous = previous_word(t);
    if (t->last.kind == KIND_DATE || is_among(previous, BEFORE_CLOCK)) return false;
    if (t->last.range_from) return t->last.range_from == KIND_DURATION;
    if (sees(t, " left>| remaining>| elapsed>| long>| pace>| lap>") || follows(t, LENGTH_NOUNS, 4)) return true;
    if (follows(t, LENGTH_VERBS, 2) || (follows(t, "left", 1) && follows(t, "time", 2))) return true;
    if (is_among(previous, "in")) return !follows(t, CHECKING_IN, 2);
    const unsigned hours = value_of(time->hours);
    return time->seconds.bytes ? time->hours.n_bytes == 1 || hours > 23 : time->decimals.n_bytes;
}

static void read_zone(token *t, bool may_have_offset) {
    const char *offset = t->at;
    if (!take(t, "Z>") && !(may_have_offset && take(t, "+##:##>|-##:##>|+####>|-####>"))) return;
    say_letters(t, text_of("UTC", 3));
    if (*offset == 'Z' || !value_of(text_between(offset, t->at))) return;
    const svx_text minutes = {t->at - 2, 2};
    say(t, *offset == '+' ? "plus" : "minus");
    numerals_count(&t->said, (svx_text){offset + 1, 2});
    if (value_of(minutes)) numerals_count(&t->said, minutes);
}

bool read_time(token *t) {
    clock_time time = {.hours = take_digits(t)};
    const char *at = t->at;
    if (!time.hours.n_bytes || time.hours.n_bytes > 4) return false;
    if (read_with_half(t, time)) return true;
    t->at = at;
    if (time.hours.n_bytes <= 2 && (time.minutes = take_sixtieths(t, "h##>")).bytes) {
        if (is_among(previous_word(t), BEFORE_CLOCK))
            say_clock(t, time, false);
        else
            say_length(t, time);
        return true;
    }
    if (time.hours.n_bytes > 3 || !(time.minutes = take_sixtieths(t, ":##")).bytes) return false;
    time.seconds = take_sixtieths(t, ":##");
    if (sees(t, ".#") && t->at++) time.decimals = take_digits(t);
    if (sees(t, ":#") || follows(t, RATIO_WORDS, 3) || is_among(word_after(t), RATIO_WORDS)) return false;
    if (is_length(t, &time)) {
        say_length(t, time.seconds.bytes ? time : (clock_time){{0}, time.hours, time.minutes, time.decimals});
    } else if (value_of(time.hours) > 24 && !time.seconds.bytes && !time.decimals.n_bytes) {
        numerals_count(&t->said, time.hours);
        numerals_pairs(&t->said, time.minutes);
    } else {
        say_clock(t, time, sees(t, " o'clock>| noon>| midnight>"));
        read_zone(t, t->last.kind == KIND_DATE && time.seconds.bytes);
    }
    return true;
}

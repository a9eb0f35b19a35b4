/* From .pho lines to rows and knots. */
#include <math.h>

#include "files/pho.h"
#include "base/internal/utf8.h"

enum { N_PROBES = 8 };

typedef struct {
    const char *at, *end;
} span;

typedef struct {
    double percent, hz;
} point;

typedef struct {
    double ms;
    size_t n_numbers, n_voiced, n_points;
    point points[PHO_MAX_LINE_POINTS];
} line_fields;

/* Control characters count too: real files hold stray CRs, NULs and Ctrl-Zs. */
static bool is_blank(char c) { return (unsigned char)c <= ' '; }

static void skip_blanks(span *in) {
    while (in->at < in->end && is_blank(*in->at)) in->at++;
}

static bool take_char(span *in, char c) {
    const bool is_there = in->at < in->end && *in->at == c;
    in->at += is_there;
    return is_there;
}

static bool take_prefix(span *in, svx_text prefix) {
    const size_t n = (size_t)prefix.n_bytes;
    if (!n || (size_t)(in->end - in->at) < n || *in->at != *prefix.bytes || memcmp(in->at, prefix.bytes, n))
        return false;
    in->at += n;
    return true;
}

static svx_text take_word(span *in) {
    const char *start = in->at;
    while (in->at < in->end && !is_blank(*in->at)) in->at++;
    return text_of(start, (size_t)(in->at - start));
}

static double take_sign(span *in) {
    if (take_char(in, '-')) return -1;
    take_char(in, '+');
    return 1;
}

static bool is_at_digit(const span *in) { return in->at < in->end && *in->at >= '0' && *in->at <= '9'; }

/* Appends digits to a whole number, and returns how many. Those that a double cannot hold go to *n_dropped. */
static int take_digits(span *in, double *whole, int *n_dropped) {
    int n = 0;
    for (; is_at_digit(in); in->at++, n++) {
        if (*whole < 1e17)
            *whole = *whole * 10 + (*in->at - '0');
        else
            ++*n_dropped;
    }
    return n;
}

/* Unlike strtod, this ignores the locale, and takes no "nan", "inf" or hexadecimal. */
static bool take_decimal(span *in, double *number) {
    const double sign = take_sign(in);
    double digits = 0, exponent = 0;
    int n_dropped = 0, n_exponent_dropped = 0;
    const int n_whole = take_digits(in, &digits, &n_dropped);
    const int n_decimals = take_char(in, '.') ? take_digits(in, &digits, &n_dropped) : 0;
    if (!n_whole && !n_decimals) return false;
    if (take_char(in, 'e') || take_char(in, 'E')) {
        const double exponent_sign = take_sign(in);
        if (!take_digits(in, &exponent, &n_exponent_dropped)) return false;
        exponent *= exponent_sign;
    }
    exponent += n_dropped - n_decimals;
    if (digits && exponent > 0) digits *= pow(10, exponent);
    if (exponent < 0) digits /= exponent == -1 ? 10 : pow(10, -exponent);
    *number = sign * digits;
    return isfinite(*number);
}

/* Takes a number, or two in brackets, as in "(25, 114)". Returns how many, or 0 for anything else. */
static int take_numbers(span *in, double numbers[2]) {
    if (!take_char(in, '('))
        return take_decimal(in, &numbers[0]) && (in->at == in->end || is_blank(*in->at) || *in->at == '(');
    skip_blanks(in);
    if (!take_decimal(in, &numbers[0])) return 0;
    const char *after_first = in->at;
    skip_blanks(in);
    take_char(in, ',');
    skip_blanks(in);
    if (in->at == after_first || !take_decimal(in, &numbers[1])) return 0;
    skip_blanks(in);
    return take_char(in, ')') ? 2 : 0;
}

/* Keeps every stride-th point, in order of time. Generated files stray outside 0 to 100%, and write 0 Hz for
 * "unvoiced". */
static void add_point(line_fields *fields, double percent, double hz, size_t stride) {
    if (hz <= 0 || fields->n_voiced++ % stride || fields->n_points == PHO_MAX_LINE_POINTS) return;
    const point added = {percent < 0 ? 0 : percent > 100 ? 100 : percent, hz};
    size_t i = fields->n_points++;
    for (; i && fields->points[i - 1].percent > added.percent; i--) fields->points[i] = fields->points[i - 1];
    fields->points[i] = added;
}

static bool read_fields(span in, size_t stride, line_fields *fields, svx_text *culprit) {
    fields->n_numbers = fields->n_voiced = fields->n_points = 0;
    double percent = 0;
    for (skip_blanks(&in); in.at < in.end; skip_blanks(&in)) {
        span field = in;
        double numbers[2];
        const int n = take_numbers(&in, numbers);
        if (!n) {
            *culprit = take_word(&field);
            return false;
        }
        for (int i = 0; i < n; i++, fields->n_numbers++) {
            if (!fields->n_numbers)
                fields->ms = numbers[i];
            else if (fields->n_numbers % 2)
                percent = numbers[i];
            else
                add_point(fields, percent, numbers[i], stride);
        }
    }
    return true;
}

/* The name's own slot, or else a free one, or else the one that it should take over. */
static pho_name *slot_of(pho_reader *reader, svx_text written) {
    uint32_t hash = 0;
    for (int i = 0; i < written.n_bytes; i++) hash = hash * 37 + (uint8_t)written.bytes[i];
    for (uint32_t probe = 0;; probe++) {
        pho_name *slot = &reader->names[(hash + probe) % PHO_NAME_SLOTS];
        if (!slot->written.n_bytes || texts_equal(slot->written, written) || probe == N_PROBES) return slot;
    }
}

void pho_learn(pho_reader *reader, svx_text written, svx_text symbol) {
    *slot_of(reader, written) = (pho_name){written, symbol};
}

/* Returns PHO_END if the line was a good one. */
static pho_stop read_phone(pho_reader *reader, span line) {
    const svx_text written = reader->culprit = take_word(&line);
    line_fields fields;
    if (!read_fields(line, 1, &fields, &reader->culprit)) return PHO_NOT_A_NUMBER;
    if (fields.n_voiced > PHO_MAX_LINE_POINTS)
        read_fields(line, fields.n_voiced / PHO_MAX_LINE_POINTS + 1, &fields, &reader->culprit);
    if (fields.n_numbers % 2 == 0) return fields.n_numbers ? PHO_HALF_A_POINT : PHO_NO_DURATION;
    /* MBROLA goes on after a negative duration, and some generators write one. */
    const double ms = fields.ms > 0 ? fields.ms * (reader->time_ratio * reader->slowing) : 0;
    if (!(ms <= request_limits[LIMIT_MS].high)) return PHO_TOO_LONG;
    const pho_name *name = slot_of(reader, written);
    if (!texts_equal(name->written, written)) return PHO_NEW_NAME;

    if (fields.n_points) reader->n_ready = reader->n_rows;
    for (size_t i = 0; i < fields.n_points; i++)
        reader->knots[reader->n_knots++] =
            (pho_knot){reader->end_ms + ms * fields.points[i].percent / 100, fields.points[i].hz * reader->pitch_ratio};
    reader->rows[reader->n_rows++] = (pho_row){ms, name->symbol};
    reader->end_ms += ms;
    return PHO_END;
}

static pho_stop read_line(pho_reader *reader, span line) {
    skip_blanks(&line);
    if (take_prefix(&line, reader->flush)) return PHO_FLUSH;
    if (reader->is_skipping || line.at == line.end) return PHO_END;
    if (!take_prefix(&line, reader->comment)) return read_phone(reader, line);
    reader->culprit = text_of(line.at, (size_t)(line.end - line.at));
    return take_char(&line, ';') || take_prefix(&line, reader->comment) ? PHO_COMMAND : PHO_END;
}

pho_stop pho_scan(pho_reader *reader) {
    for (svx_text *rest = &reader->rest;;) {
        if (reader->n_rows == reader->room || reader->n_knots + PHO_MAX_LINE_POINTS >= reader->room) return PHO_FULL;
        if (!rest->n_bytes) return PHO_END;
        const char *end = rest->bytes + rest->n_bytes, *line_end = memchr(rest->bytes, '\n', (size_t)rest->n_bytes);
        const pho_stop stop = read_line(reader, (span){rest->bytes, line_end ? line_end : end});
        if (stop > PHO_COMMAND) return stop;
        *rest = line_end ? text_of(line_end + 1, (size_t)(end - line_end - 1)) : text_of(end, 0);
        reader->n_lines++;
        if (stop != PHO_END) return stop;
    }
}

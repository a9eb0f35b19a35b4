/* fft_lanes.h: the FFT over eight lanes; part of routines_lanes.h.
 *
 * The data is n / 8 rows of eight. Each lane first transforms its own column, with no shuffling at all.
 * Blocks of eight rows are then turned by their twiddle factors and transposed, and an 8-point transform
 * across the former lanes leaves the result in natural order.
 */
typedef struct {
    lanes re, im;
} complex_lanes;

INLINE complex_lanes load_row(const float *re, const float *im, size_t row) {
    return (complex_lanes){load(re + 8 * row), load(im + 8 * row)};
}

INLINE void store_row(float *re, float *im, size_t row, complex_lanes a) {
    store(re + 8 * row, a.re);
    store(im + 8 * row, a.im);
}

INLINE complex_lanes plus(complex_lanes a, complex_lanes b) {
    return (complex_lanes){add(a.re, b.re), add(a.im, b.im)};
}

INLINE complex_lanes minus(complex_lanes a, complex_lanes b) {
    return (complex_lanes){sub(a.re, b.re), sub(a.im, b.im)};
}

INLINE complex_lanes times(complex_lanes a, complex_lanes b) {
    return (complex_lanes){sub_product(mul(a.re, b.re), a.im, b.im), add_product(mul(a.re, b.im), a.im, b.re)};
}

INLINE complex_lanes turned(complex_lanes a, const fft_tables *tables, size_t turn) {
    return times(a, (complex_lanes){splat(tables->cos[turn]), splat(tables->sin[turn])});
}

INLINE void transform_4(complex_lanes x[4]) {
    complex_lanes a = plus(x[0], x[2]), b = minus(x[0], x[2]), c = plus(x[1], x[3]), d = minus(x[1], x[3]);
    x[0] = plus(a, c);
    x[1] = (complex_lanes){add(b.re, d.im), sub(b.im, d.re)};
    x[2] = minus(a, c);
    x[3] = (complex_lanes){sub(b.re, d.im), add(b.im, d.re)};
}

INLINE void transform_8(const fft_tables *tables, complex_lanes x[8]) {
    complex_lanes even[4] = {x[0], x[2], x[4], x[6]}, odd[4] = {x[1], x[3], x[5], x[7]};
    transform_4(even);
    transform_4(odd);
    for (size_t k = 0; k < 4; k++) {
        if (k) odd[k] = turned(odd[k], tables, k * FFT_MAX_SIZE / 8);
        x[k] = plus(even[k], odd[k]);
        x[k + 4] = minus(even[k], odd[k]);
    }
}

/* Decimation in frequency, which leaves the rows in bit-reversed order. The first pass moves them to `to`. */
INLINE void transform_columns(const fft_tables *tables, const float *re, const float *im, float *to_re,
                              float *to_im, size_t n_rows) {
    size_t span = n_rows;
    for (; span > 8; span /= 4, re = to_re, im = to_im)
        for (size_t k = 0, quarter = span / 4, spread = FFT_MAX_SIZE / span; k < quarter; k++)
            for (size_t row = k; row < n_rows; row += span) {
                complex_lanes x[4];
                for (size_t j = 0; j < 4; j++) x[j] = load_row(re, im, row + j * quarter);
                transform_4(x);
                store_row(to_re, to_im, row, x[0]);
                store_row(to_re, to_im, row + quarter, turned(x[2], tables, 2 * k * spread));
                store_row(to_re, to_im, row + 2 * quarter, turned(x[1], tables, k * spread));
                store_row(to_re, to_im, row + 3 * quarter, turned(x[3], tables, 3 * k * spread));
            }
    static const uint8_t reversed[8] = {0, 4, 2, 6, 1, 5, 3, 7};
    for (size_t row = 0; row < n_rows; row += span) {
        complex_lanes x[8];
        if (span == 8) {
            for (size_t j = 0; j < 8; j++) x[j] = load_row(re, im, row + j);
            transform_8(tables, x);
            for (size_t j = 0; j < 8; j++) store_row(to_re, to_im, row + reversed[j], x[j]);
        } else {
            for (size_t j = 0; j < 4; j++) x[j] = load_row(re, im, row + j);
            transform_4(x);
            for (size_t j = 0; j < 4; j++) store_row(to_re, to_im, row + reversed[j] / 2, x[j]);
        }
    }
}

ROUTINE void fft(const fft_tables *tables, float *re, float *im, size_t n) {
    _Alignas(32) float column_re[FFT_MAX_SIZE], column_im[FFT_MAX_SIZE];
    size_t n_rows = n / 8, spread = FFT_MAX_SIZE / n_rows;
    transform_columns(tables, re, im, column_re, column_im, n_rows);
    for (size_t first = 0; first < n_rows; first += 8) {
        lanes block_re[8], block_im[8];
        complex_lanes x[8];
        for (size_t j = 0; j < 8; j++) {
            x[j] = times(load_row(column_re, column_im, tables->reversed[(first + j) * spread]),
                         load_row(fft_lane_cos + n, fft_lane_sin + n, first + j));
            block_re[j] = x[j].re;
            block_im[j] = x[j].im;
        }
        transpose(block_re);
        transpose(block_im);
        for (size_t j = 0; j < 8; j++) x[j] = (complex_lanes){block_re[j], block_im[j]};
        transform_8(tables, x);
        for (size_t j = 0; j < 8; j++) store_row(re, im, (first + j * n_rows) / 8, x[j]);
    }
}

/* Every voice is summed whole before it speaks, so this uses the processor's own instructions where it has them. */
#include "dsp/crc32.h"

#include <string.h>

#include "dsp/internal/routines.h"
#include "dsp/internal/crc32_table.h"

static uint32_t update_plain(uint32_t crc, const uint8_t *bytes, size_t n) {
    for (; n >= 4; n -= 4, bytes += 4) {
        crc ^= bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
        crc = crc32_table[3][crc & 255] ^ crc32_table[2][crc >> 8 & 255] ^ crc32_table[1][crc >> 16 & 255] ^
              crc32_table[0][crc >> 24];
    }
    for (; n; n--) crc = crc >> 8 ^ crc32_table[0][(crc ^ *bytes++) & 255];
    return crc;
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

static int has_instructions(void) { return __builtin_cpu_supports("pclmul"); }

/* A block has the same remainder as its two halves times these powers of x, laid 128 bytes further on. Folding
 * forwards like that leaves 128 bytes with the checksum of all that came before. */
__attribute__((target("pclmul"))) static uint32_t update_fast(uint32_t crc, const uint8_t *bytes, size_t n) {
    enum { N_BLOCKS = 8, STRIDE = 16 * N_BLOCKS };
    if (n < STRIDE) return update_plain(crc, bytes, n);
    const __m128i powers = _mm_set_epi64x(0x14a7fe880, 0x1e88ef372); /* x^992 and x^1056, reflected */
    __m128i blocks[N_BLOCKS];
    memcpy(blocks, bytes, STRIDE);
    blocks[0] = _mm_xor_si128(blocks[0], _mm_cvtsi32_si128((int)crc));
    size_t at = STRIDE;
    for (; n - at >= STRIDE; at += STRIDE)
        for (int i = 0; i < N_BLOCKS; i++) {
            const __m128i folded = _mm_xor_si128(_mm_clmulepi64_si128(blocks[i], powers, 0x00),
                                                 _mm_clmulepi64_si128(blocks[i], powers, 0x11));
            blocks[i] = _mm_xor_si128(folded, _mm_loadu_si128((const void *)(bytes + at + 16 * i)));
        }
    uint8_t rest[STRIDE];
    memcpy(rest, blocks, STRIDE);
    return update_plain(update_plain(0, rest, STRIDE), bytes + at, n - at);
}

#elif defined(__aarch64__) && defined(__linux__) && !defined(__clang__)
#include <arm_acle.h>
#include <sys/auxv.h>

static int has_instructions(void) { return (getauxval(AT_HWCAP) & HWCAP_CRC32) != 0; }

__attribute__((target("+crc"))) static uint32_t update_fast(uint32_t crc, const uint8_t *bytes, size_t n) {
    for (; n >= 8; n -= 8, bytes += 8) {
        uint64_t word;
        memcpy(&word, bytes, sizeof word);
        crc = __crc32d(crc, word);
    }
    return update_plain(crc, bytes, n);
}

#else
static int has_instructions(void) { return 0; }
#define update_fast update_plain
#endif

uint32_t crc32_of(const uint8_t *bytes, size_t n_bytes) {
    if (routines != &plain_routines && has_instructions()) return ~update_fast(UINT32_MAX, bytes, n_bytes);
    return ~update_plain(UINT32_MAX, bytes, n_bytes);
}

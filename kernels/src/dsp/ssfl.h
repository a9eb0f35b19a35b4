/* ssfl.h: Spectrum Sliding on Formant Loci (Endo and Yajima).
 *
 * Two windowed pitch periods with spectra S1 and S2 are blended at weight a:
 *     F = (1 - a) F1 + a F2, and likewise the bandwidths
 *     S = H(F) ((1 - a) S1 / H(F1) + a S2 / H(F2))
 * H is the all-pole envelope of the formants, so S / H is the micro-structure. H keeps its minimum phase, so a
 * formant's ringing moves with it. Only formants that pair up in order enter H: one that is missing, merged or
 * crossed stays in the micro-structure and is cross-faded. The result has the blended energy of the two.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { SSFL_FORMANTS = 4, SSFL_FREQUENCY_STEP_HZ = 20, SSFL_BANDWIDTH_STEP_HZ = 4, SSFL_MAX_SIZE = 1024 };

/* In rising order, in the steps above, at 16 kHz. Frequency 0: absent. */
typedef struct {
    uint8_t frequency[SSFL_FORMANTS], bandwidth[SSFL_FORMANTS];
} formant_set;

/* Replace first[0..n) with the blend; second is used as scratch. n is a power of two from 64 to SSFL_MAX_SIZE, and
 * the periods should end in zeros, as room to ring. Formants further apart than max_slide_cents never pair. */
void ssfl_blend(float *first, float *second, size_t n, const formant_set *first_formants,
                const formant_set *second_formants, float weight, float max_slide_cents);

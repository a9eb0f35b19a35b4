/* reader.h: the voice's audio, decoded on demand. */
#pragma once
#include "codec/codec.h"
#include "engine/internal/common.h"

enum { READER_SIZE = 2560 };

typedef struct {
    size_t first_hop, n_hops; /* that `samples` holds */
    size_t next_offset;       /* in the audio, of the frame that completes the next hop */
    float overlap[CODEC_OVERLAP];
    float samples[READER_SIZE];
} audio_reader;

/* Returns n samples, of which the i-th is the voice's audio at position + i * step. They are in `spare`, or else in
 * the reader until its next read. */
const float *reader_read(audio_reader *reader, const voice *v, double position, double step, float *spare, size_t n);

/* reader.h: the voice's audio, decoded on demand. */
#pragma once
#include "codec/codec.h"
#include "engine/internal/common.h"

/* The smaller size holds the widest grain. The larger one is moved down less often. */
enum { READER_SIZE = UNLESS_SMALL(10, 5) * CODEC_HOP };

typedef struct {
    size_t first_hop, n_hops; /* that `samples` holds */
    size_t next_offset;       /* in the audio, of the frame that completes the next hop */
    float overlap[CODEC_OVERLAP];
    float samples[READER_SIZE];
} audio_reader;

/* Returns n samples, of which the i-th is the voice's audio at position + i * step. They are in `spare`, or else in
 * the reader until its next read. */
const float *reader_read(audio_reader *reader, const voice *v, fine_time position, float step, float *spare, size_t n);

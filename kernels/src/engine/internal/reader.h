/* reader.h: the voice's audio, decoded on demand. */
#pragma once
#include "engine/internal/common.h"

enum { READER_SIZE = 2560 };

typedef struct {
    int64_t first_frame, end_frame; /* samples holds the hops from first_frame, the last of them half summed */
    size_t end_offset;              /* of end_frame in the audio */
    float samples[READER_SIZE];
} audio_reader;

/* out[i] is the voice's audio at position + i * step. */
void reader_read(audio_reader *reader, const voice *v, double position, double step, float *out, size_t n);

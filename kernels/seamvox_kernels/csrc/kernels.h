/* kernels.h: every public header, each after those it needs.
 * The headers hold no preprocessor lines, so that cffi reads them unchanged; C files include this one.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Signal primitives */
#include "vector.h"
#include "fft.h"
#include "converter.h"
#include "codec.h"

#include "power_model.h"

/* The engine */
#include "request.h"
#include "gain.h"
#include "model.h"
#include "pitch_shift.h"
#include "ssfl.h"
#include "voice.h"
#include "engine.h"

/* Requests */
#include "context.h"
#include "packed_run.h"
#include "phone_maps.h"

/* Sound output */
#include "sound_ring.h"

/* Serving */
#include "outlet.h"
#include "relay.h"

/* Voice building */
#include "ssn_budget.h"
#include "ssn_graph.h"
#include "align.h"

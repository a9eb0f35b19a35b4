/* kernels.h: every public header, each after those it needs.
 * The headers hold no preprocessor lines, so that cffi reads them unchanged; C files include this one.
 */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* Signal primitives */
#include "dsp/vector.h"
#include "dsp/fft.h"
#include "dsp/converter.h"
#include "codec/codec.h"

#include "voice/power_model.h"

/* The engine */
#include "voice/request.h"
#include "dsp/gain.h"
#include "voice/model.h"
#include "dsp/pitch_shift.h"
#include "dsp/ssfl.h"
#include "voice/voice.h"
#include "engine/engine.h"

/* Requests */
#include "voice/context.h"
#include "serving/packed_run.h"
#include "serving/phone_maps.h"

/* Sound output */
#include "sound/sound_ring.h"

/* Serving */
#include "serving/outlet.h"
#include "serving/relay.h"

/* Voice building */
#include "building/ssn_budget.h"
#include "building/ssn_graph.h"
#include "building/align.h"

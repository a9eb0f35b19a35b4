/* instruments.h: what experiments and plots need of an utterance, beyond seamvox.h. */
#pragma once
#include "engine/utterance.h"
#include "seamvox.h"

/* Call this before anything is fed. The tuning must outlive the utterance. */
void instruments_tune(svx_utterance *u, const engine_tuning *tuning);

/* For a trace, and for feeding rows that a tool has made. Feeding the first words clears it. */
utterance *instruments_core(svx_utterance *u);

"""Trains the voice's small network (model.h): from a phone in context to its durations, pitch and centres."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import median_filter

from seamvox.engine.clause import Ending
from seamvox.engine.constants import RATE_HZ, STRESS_UNKNOWN
from seamvox_kernels import ffi, lib
from seamvox_kernels.vector import pointer
from seamvox_tools.build import prosody_network
from seamvox_tools.build.analysis import Analysis, positions_of
from seamvox_tools.build.learning import Floats, standardised
from seamvox_tools.build.prosody_habits import learn_habits, pack_habits
from seamvox_tools.build.prosody_network import Examples

_PITCH = slice(lib.MODEL_PITCH_CENTS, lib.MODEL_CENTRE)
_TURNS = slice(lib.MODEL_TURN_CENTS, lib.MODEL_TURN_CENTS + lib.MODEL_TURNS)
# Shares of the examples shown as text gives them, as bare phones, and as bare phones with no stress.
_VIEW_SHARES = (0.7, 0.22, 0.08)
# The errors that count alike: in log duration, in cents and in spectral features.
_LENGTH_UNIT, _PITCH_UNIT, _TURN_UNIT, _CENTRE_UNIT = 0.22, 130.0, 80.0, 20.0
_LEARNT_STEPS = 24  # of a stored feature, in one of the learnt ones
_UNVOICED_TRUST = 0.2  # there the melody is only a line between its voiced neighbours
_WORD_EDGE_STRETCH = (1.22, 1.1)  # of a word's first half-phone, and of its last
_CONTENT_VOWEL_STRETCH = 1.12
_USUAL_PAUSE_S, _SENTENCE_PAUSE_RATIO = 0.18, 1.6
_SHORTEST_SENTENCE_PAUSE_S = 0.38  # a speaker who hurries past commas must still part the sentences


class Prosody(NamedTuple):
    arrays: dict[str, NDArray[Any]]  # the voice's "model_" arrays
    predicted: Floats  # what predict_prosody gives for each row of the analysis
    centres: NDArray[np.int8]  # (rows, 2, FEATURE_WIDTH)


def _views(analysis: Analysis) -> NDArray[np.uint16]:
    bare = analysis.requests.copy()
    bare["context"] = 0
    unstressed = bare.copy()
    unstressed["stress"] = np.where(analysis.classes == "vowel", STRESS_UNKNOWN, 0)
    return np.stack([analysis.model_inputs(requests)[0] for requests in (analysis.requests, bare, unstressed)])


def _lengths(analysis: Analysis) -> NDArray[np.float64]:
    """Each half's length. The silence around a take is no pause, so it takes the length of the speaker's real ones."""
    lengths = analysis.measured["length"].astype(np.float64)
    is_pause, pause_s = analysis.requests["phone"] == 0, analysis.requests["ms"] / 1000
    changes = np.diff(analysis.take_index, prepend=-1, append=-1) != 0
    inside = is_pause & ~changes[:-1] & ~changes[1:]
    real = pause_s[inside & (pause_s > 0.08)]
    usual_s = float(np.clip(np.median(real), 0.12, 0.3)) if len(real) else _USUAL_PAUSE_S
    ending = analysis.requests["context"][:, lib.CONTEXT_ENDING]
    sentence_s = max(_SENTENCE_PAUSE_RATIO * usual_s, _SHORTEST_SENTENCE_PAUSE_S)
    outside_s = np.where(changes[1:] & (ending != Ending.CONTINUATION), sentence_s, usual_s)
    pause_s = np.where(inside, np.clip(pause_s, 0.6 * usual_s, 3 * usual_s), outside_s)
    lengths[is_pause] = pause_s[is_pause, None] * RATE_HZ / 2
    return lengths


def _enunciation(analysis: Analysis) -> NDArray[np.float64]:
    """The factor on each half's length that gives more time to the sounds that tell words apart.

    A unit is heard without the sentence that it was said in, so it must be more fully formed than the average one.
    """
    positions = positions_of(analysis.requests)
    in_content_word = positions & (lib.POSITION_KNOWN | lib.POSITION_FUNCTION_WORD) == lib.POSITION_KNOWN
    is_edge = positions[:, None] & [lib.POSITION_STARTS_WORD, lib.POSITION_ENDS_WORD] > 0
    stretch = np.where(is_edge, _WORD_EDGE_STRETCH, 1.0)
    stretch[in_content_word & (analysis.classes == "vowel")] *= _CONTENT_VOWEL_STRETCH
    return stretch


def _turns(analysis: Analysis) -> NDArray[np.float64]:
    """Shape (n, MODEL_TURNS): the melody at each phone's start, centre and end, less the means that model.h names."""
    periods = analysis.marks % lib.MARK_VOICED / lib.MARK_STEPS_PER_SAMPLE
    times, voiced = np.append(0, np.cumsum(periods)), analysis.marks >= lib.MARK_VOICED
    # The first and last periods of a voiced stretch say more about the consonant than about the tune.
    inner = voiced & np.roll(voiced, 1) & np.roll(voiced, -1)
    if not inner.any():
        return np.zeros((len(analysis.measured), lib.MODEL_TURNS))
    cents = median_filter(1200 * np.log2(RATE_HZ / periods[inner]), 3)
    first, n_marks, means = (analysis.measured[name] for name in ("first_mark", "n_marks", "melody_cents"))
    places = times[np.column_stack([first, first[:, 1] + n_marks[:, 1]])]
    melody = np.interp(places, (times[:-1] + periods / 2)[inner], cents)
    turns: NDArray[np.float64] = melody - np.column_stack([means[:, 0], means.mean(axis=1), means[:, 1]])
    return turns * (analysis.requests["phone"] > 0)[:, None]


def _examples(analysis: Analysis, centres: NDArray[np.int8]) -> tuple[Floats, Floats, Floats]:
    """The right outputs for each row, how far each is trusted, and each output's unit of error."""
    outputs, trust = np.zeros((2, len(centres), lib.MODEL_OUTPUT_WIDTH), np.float32)
    units = np.ones(lib.MODEL_OUTPUT_WIDTH, np.float32)
    voiced = np.where(analysis.measured["pitch_cents"] > 0, 1, _UNVOICED_TRUST)
    log_lengths = np.log(_lengths(analysis) * _enunciation(analysis))
    for columns, values, unit, weight in (
        (slice(lib.MODEL_LOG_SAMPLES, lib.MODEL_PITCH_CENTS), log_lengths, _LENGTH_UNIT, 1),
        (_PITCH, analysis.measured["melody_cents"], _PITCH_UNIT, voiced),
        (slice(lib.MODEL_CENTRE, lib.MODEL_TURN_CENTS), centres.reshape(len(centres), -1), _CENTRE_UNIT, 1),
        (_TURNS, _turns(analysis), _TURN_UNIT, voiced.min(axis=1, keepdims=True)),
    ):
        outputs[:, columns], units[columns], trust[:, columns] = values, unit, weight
    return outputs, trust, units


def predict_prosody(analysis: Analysis, arrays: Mapping[str, NDArray[Any]], requests: NDArray[np.void]) -> Floats:
    """Each phone's lengths, pitches and spectra, as the engine predicts them from a voice's "model_" arrays."""
    model = ffi.new("prosody_model *", {"version": lib.MODEL_VERSION})
    parts = {name: arrays[f"model_{name}"] for name in ("inputs", "layers", "scales", "biases")}
    for name, array in parts.items():
        setattr(model, name, pointer(array))
    habits = arrays["model_habits"]
    model.habits = ffi.cast("prosody_habits *", pointer(habits))
    if lib.model_set_shape(model, len(analysis.phones), *map(len, parts.values()), len(habits)):
        raise ValueError("the arrays are not those of a model for these phones")
    outputs = np.empty((len(requests), lib.MODEL_OUTPUT_WIDTH), np.float32)
    rows, median_cents = analysis.model_inputs(requests)[0], 1200 * np.log2(analysis.median_f0_hz)
    first_row, first_output = ffi.from_buffer("uint16_t[]", rows), pointer(outputs)
    for phone in range(len(requests)):
        output = first_output + phone * lib.MODEL_OUTPUT_WIDTH
        lib.model_predict(model, first_row + phone * lib.MODEL_FEATURES, output)
        lib.model_widen(model, median_cents, 1, output)
    return outputs[:, : lib.MODEL_TURN_CENTS]


def train_prosody(analysis: Analysis, spectra: NDArray[np.int8], seed: int) -> Prosody:
    """``spectra`` is (rows, 2, FEATURE_WIDTH), with the most telling features first."""
    outputs, trust, units = _examples(analysis, spectra)
    means, learnt = outputs.mean(axis=0, dtype=np.float64).astype(np.float32), prosody_network.learnt_columns()
    units[learnt], means[learnt] = _LEARNT_STEPS, 0
    thirds, phones = analysis.measured["thirds"], analysis.requests["phone"].astype(np.intp)
    sounds = standardised(thirds.reshape(len(thirds), 2, -1))
    examples = Examples(_views(analysis), _VIEW_SHARES, phones, sounds, (outputs - means) / units, trust)
    network, heard = prosody_network.train(examples, len(analysis.phones), seed)
    network.weights[-1], network.biases[-1] = network.weights[-1] * units, network.biases[-1] * units + means
    arrays = prosody_network.quantise(network.weights, network.biases)
    unwidened = predict_prosody(analysis, {**arrays, "model_habits": pack_habits((1, 1), 0)}, analysis.requests)
    arrays["model_habits"] = learn_habits(analysis, unwidened[:, _PITCH])
    centres = spectra.copy()
    centres[..., lib.FEATURE_WIDTH - heard.shape[-1] :] = np.rint(np.clip(_LEARNT_STEPS * heard, -127, 127))
    return Prosody(arrays, predict_prosody(analysis, arrays, analysis.requests), centres)

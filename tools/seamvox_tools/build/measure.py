"""Everything that is measured on one take: its marks, and each phone's cut, pitch, spectrum and power."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from seamvox.engine.constants import RATE_HZ
from seamvox_kernels import lib
from seamvox_tools.build import pitch, spectra
from seamvox_tools.build.cleaning import PADDING
from seamvox_tools.build.periods import N_FEATURES, TIMBRE, describe_periods
from seamvox_tools.corpus import Take
from seamvox_tools.corpus.cache import Arrays

VOWEL_LEVEL_DB = -20.0

_PAUSE_TAIL, _PAUSE_LEAD = 1440, 400  # samples of a pause kept after speech, and before it
_N_SLOPES = 4
_AROUND_CUT = (-3, -1, 0, 2)  # marks
_STEPS = lib.MARK_STEPS_PER_SAMPLE

# Fields of shape (2,) hold a phone's first half and then its second.
MEASURED_DTYPE = np.dtype(
    [
        ("first_mark", "i8", 2),
        ("n_marks", "i4", 2),
        ("position", "i8", 2),  # of the first mark, in sixteenths of a sample of the padded take
        ("length", "f4", 2),  # samples
        ("pitch_cents", "f4", 2),  # 0: mostly unvoiced
        ("melody_cents", "f4", 2),  # carried across unvoiced sounds
        ("roughness", "f4", 2),  # mean change between periods, in cents
        ("centre", "f4", (2, spectra.N_CEPSTRA)),  # the lowest cepstra's mean, and the slope of the first few
        ("thirds", "f2", (2, 3, len(TIMBRE))),
        ("around_cut", "f2", (len(_AROUND_CUT), N_FEATURES)),
        ("edge", "f4", spectra.N_CEPSTRA),  # these three are at the cut between the halves
        ("edge_cents", "f4"),
        ("formants", "u1", (2, lib.SSFL_FORMANTS)),
        ("power_db", "f4"),
    ]
)


def _cut_times(
    bounds: NDArray[np.float64], classes: NDArray[np.str_], loudness: NDArray[np.float32]
) -> NDArray[np.float64]:
    """Shape (n, 4): where each half starts and stops. The halves meet, except in a long pause."""
    starts, ends = bounds[:-1], bounds[1:]
    cuts = (starts + ends) / 2
    for index in np.flatnonzero(np.isin(classes, ("stop", "voiced_stop"))):
        # In the closure, so that a burst stays whole and with the phone that colours it.
        first, last = (np.array([0.2, 0.6]) * (ends[index] - starts[index]) + starts[index]) // spectra.HOP
        cuts[index] = (first + np.argmin(loudness[int(first) : int(last) + 1])) * spectra.HOP
    pause = classes == "silence"
    cuts[0], cuts[-1] = ends[0] - _PAUSE_LEAD, starts[-1] + _PAUSE_TAIL
    first_end = np.where(pause, np.minimum(cuts, starts + _PAUSE_TAIL), cuts)
    return np.stack([starts, first_end, np.where(pause, np.maximum(cuts, ends - _PAUSE_LEAD), cuts), ends], axis=1)


def _snap(times: NDArray[np.float64], mark_times: NDArray[np.float64]) -> NDArray[np.int64]:
    """Move _cut_times to marks, leaving every half at least one."""
    # A mark's window reaches half a period either way, so a boundary belongs just before one.
    wanted = np.searchsorted(mark_times, times.ravel())
    least = np.cumsum(np.tile([0, 1, 0, 1], len(times)))
    index = np.maximum.accumulate(np.maximum(wanted - least, 1))
    return (np.minimum(index, len(mark_times) - 1 - least[-1]) + least).reshape(-1, 4)


def _mean_between(
    values: NDArray[np.floating], start: NDArray[np.floating], stop: NDArray[np.floating]
) -> NDArray[np.float64]:
    """The mean of (frames, d) values between two times in samples, for arrays of times."""
    summed = np.concatenate([np.zeros((1, values.shape[1])), np.cumsum(values, axis=0, dtype=np.float64)])

    def integral(time: NDArray[np.floating]) -> NDArray[np.float64]:
        frame = np.clip(time / spectra.HOP + 0.5, 0, len(values) - 1e-6)
        return summed[frame.astype(int)] + (frame % 1)[..., None] * values[frame.astype(int)]

    return (integral(stop) - integral(start)) / ((stop - start) / spectra.HOP)[..., None]


def _measure_pitch(
    phones: NDArray[np.void], periods: NDArray[np.float64], voiced: NDArray[np.bool_], times: NDArray[np.float64]
) -> None:
    first, end = phones["first_mark"], phones["first_mark"] + phones["n_marks"]

    def total(values: NDArray[np.floating]) -> NDArray[np.float64]:
        summed = np.append(0, np.cumsum(values))
        return summed[end] - summed[first]

    cents = 1200 * np.log2(RATE_HZ / periods)
    voiced_length = total(periods * voiced)
    phones["pitch_cents"] = (
        total(cents * periods * voiced) / np.maximum(voiced_length, 1) * (voiced_length > 0.4 * phones["length"])
    )
    steady = voiced & np.roll(voiced, 1)
    phones["roughness"] = total(np.abs(cents - np.roll(cents, 1)) * steady) / np.maximum(total(1.0 * steady), 1)
    # The first and last periods of a voiced stretch say more about the consonant than about the tune.
    inner = steady & np.roll(voiced, -1)
    if inner.any():
        phones["melody_cents"] = total(np.interp(times, times[inner], cents[inner]) * periods) / phones["length"]
    cut = first[:, 1]
    around = np.clip(cut[:, None] + np.arange(-2, 2), 0, len(cents) - 1)
    mean_cents = (cents * voiced)[around].sum(axis=1) / np.maximum(voiced[around].sum(axis=1), 1)
    phones["edge_cents"] = mean_cents * (voiced[cut] & voiced[cut - 1])


def _measure_periods(phones: NDArray[np.void], features: NDArray[np.float32]) -> None:
    first, n_marks = phones["first_mark"][..., None], phones["n_marks"][..., None]
    starts = first + n_marks * np.arange(3) // 3
    stops = np.maximum(first + n_marks * np.arange(1, 4) // 3, starts + 1)
    summed = np.cumsum(np.pad(features[:, TIMBRE], ((1, 0), (0, 0))), axis=0, dtype=np.float64)
    phones["thirds"] = (summed[stops] - summed[starts]) / (stops - starts)[..., None]
    phones["around_cut"] = features.take(first[:, 1] + _AROUND_CUT, axis=0, mode="clip")


def measure_take(
    take: Take,
    samples: NDArray[np.float32],
    f0_hz: NDArray[np.float64],
    speaker: pitch.Speaker,
    phone_classes: Mapping[str, str],
) -> Arrays:
    """Return "phones" (MEASURED_DTYPE, as bytes), "marks" (as a voice stores them) and "gain".

    The gain evens out level and polarity; everything is measured after it.
    """
    classes = np.array([phone_classes[phone] for phone in take.phones])
    bounds = np.concatenate(
        [[0], np.minimum(take.ends_s[:-1] * RATE_HZ + PADDING, len(samples) - PADDING), [len(samples)]]
    )
    energy = np.diff(np.append(0, np.cumsum(samples.astype(np.float64) ** 2))[bounds.astype(int)])
    loud = classes == "vowel" if "vowel" in classes else classes != "silence"
    gain = 10 ** (VOWEL_LEVEL_DB / 20) / np.sqrt(energy[loud].sum() / max(np.diff(bounds)[loud].sum(), 1) + 1e-12)
    steps, voiced, polarity = pitch.place_marks(samples, f0_hz, speaker)
    samples = samples * np.float32(gain)
    cepstra = spectra.mel_cepstra(samples)
    times = steps / _STEPS
    index = _snap(_cut_times(bounds, classes, cepstra[:, 0]), times)
    if index.min() < 1:
        return {}  # more phones than the audio has room for

    phones = np.zeros(len(classes), MEASURED_DTYPE)
    phones["first_mark"], phones["n_marks"] = index[:, ::2], index[:, 1::2] - index[:, ::2]
    phones["position"], phones["length"] = steps[index[:, ::2]], times[index[:, 1::2]] - times[index[:, ::2]]
    phones["power_db"] = 10 * np.log10(gain**2 * energy / np.maximum(np.diff(bounds), 1) + 1e-10)
    _measure_pitch(phones, np.diff(times), voiced[:-1], times[:-1])
    usual_hz = (speaker.floor_hz * speaker.ceiling_hz) ** 0.5
    _measure_periods(phones, describe_periods(samples * np.float32(polarity), times, voiced, usual_hz))

    heard = (times[index - 1] + times[index]) / 2  # where one mark's window gives way to the next
    start, stop = heard[:, ::2], heard[:, 1::2]
    early, late = _mean_between(cepstra, start, (start + stop) / 2), _mean_between(cepstra, (start + stop) / 2, stop)
    phones["centre"] = np.concatenate(
        [(early + late)[..., :-_N_SLOPES] / 2, (late - early)[..., :_N_SLOPES] / 2], axis=-1
    )
    phones["edge"] = _mean_between(cepstra, heard[:, 2] - spectra.HOP, heard[:, 2] + spectra.HOP)
    has_pitch = phones["edge_cents"] > 0
    phones["formants"][has_pitch] = spectra.formants_at(samples, heard[has_pitch, 2].astype(int))
    marks = (np.diff(steps) + lib.MARK_VOICED * voiced[:-1]).astype(np.uint16)
    return {"phones": phones.view(np.uint8), "marks": marks, "gain": np.array(gain * polarity)}

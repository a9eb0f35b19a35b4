"""Sample-rate conversion with fixed filters, at a ratio that may change at every sample. See dsp/converter.h."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seamvox_kernels import ffi, lib
from seamvox_kernels.vector import pointer

_MAX_STEP = 7


class Converter:
    """A mono stream from ``from_hz`` to ``to_hz``, at most 64 times up or 7 times down.

    The output is not delayed, and is the same however the input is split: ``process`` holds back the last few
    milliseconds until it sees what follows, and ``flush`` gives them up.
    ``speed_range`` bounds the speeds that ``process`` will be given; 2 plays twice as fast, an octave higher.

    >>> card = Converter(16_000, 48_000)
    >>> len(card.process(np.zeros(160))) + len(card.flush())
    480
    """

    def __init__(self, from_hz: float, to_hz: float, speed_range: tuple[float, float] = (1.0, 1.0)) -> None:
        _check_rates(from_hz, to_hz)
        self._step = from_hz / to_hz
        self._speed_range = speed_range
        self._memory = ffi.new("double[]", lib.converter_size() // 8 + 1)
        self._stream = ffi.cast("converter *", self._memory)
        self.reset()

    def reset(self) -> None:
        """Forget everything heard so far."""
        slowest, fastest = self._speed_range
        if lib.converter_init(self._stream, self._step * slowest, self._step * fastest):
            raise ValueError(
                f"cannot take {self._step * slowest:g} to {self._step * fastest:g} input samples for each output "
                "sample; need a range within 1/64 to 4 or within 2 to 7"
            )
        self._input = np.empty(0, np.float32)
        self._speeds = np.empty(0)
        self._speed = self._last_queued = min(max(1.0, slowest), fastest)  # _speed is 0 while speeds are queued
        self._n_ahead = 0.0  # input samples beyond the steps taken
        self._n_owed = 0  # steps taken whose output is yet to come

    def process(self, samples: ArrayLike, speed: ArrayLike | None = None) -> NDArray[np.float32]:
        """Take more input and return the output that it completes.

        ``speed`` is one number, which holds from now on, or an array with a speed for each output sample to come.
        Arrays queue up, and the output waits where they run out.
        """
        samples = _mono(samples)
        if speed is not None:
            self._set_speed(np.asarray(speed, np.float64))
        self._n_ahead += len(samples)
        self._input = np.concatenate([self._input, samples]) if len(self._input) else samples
        if self._speed:
            return self._run(np.array([self._speed]), math.ceil(self._n_ahead / (self._step * self._speed)) + 1)
        return self._run(self._speeds, len(self._speeds))

    def flush(self) -> NDArray[np.float32]:
        """Return the rest of the output, up to the end of the input, and reset. The last speed holds to the end."""
        last_speed = self._speed or self._last_queued
        passed = np.cumsum(self._speeds) * self._step
        n_left = int(np.searchsorted(passed, self._n_ahead - 1e-6)) + 1
        if n_left > len(passed):
            rest = self._n_ahead - (passed[-1] if len(passed) else 0)
            n_left = len(passed) + max(0, math.ceil(rest / (self._step * last_speed) - 1e-6))
        n_wanted = self._n_owed + n_left
        n_steps = n_left + lib.converter_lag(self._stream)
        speeds = np.concatenate([self._speeds, np.full(n_steps, last_speed)])[:n_steps]
        silence = np.zeros(math.ceil(speeds.sum() * self._step) + lib.CONVERTER_REACH, np.float32)
        self._input = np.concatenate([self._input, silence])
        output = self._run(speeds, n_steps)[:n_wanted]
        self.reset()
        return output

    def _set_speed(self, speed: NDArray[np.float64]) -> None:
        slowest, fastest = self._speed_range
        bad = speed[~((speed >= slowest) & (speed <= fastest))]
        if bad.size:
            raise ValueError(f"speed {bad[0]:g} is outside this converter's range, {slowest:g} to {fastest:g}")
        if speed.ndim == 0:
            self._speed, self._speeds = float(speed), np.empty(0)
        elif speed.size:
            self._speeds = np.concatenate([self._speeds, speed])
            self._speed, self._last_queued = 0.0, float(speed[-1])

    def _run(self, speeds: NDArray[np.float64], n_steps: int) -> NDArray[np.float32]:
        """Take up to ``n_steps`` steps; a single speed serves for all of them."""
        steps, fixed = speeds * self._step, len(speeds) != n_steps
        output = np.empty(n_steps, np.float32)
        counts = ffi.new("size_t[]", [len(self._input), n_steps])
        n_out = lib.converter_process(
            self._stream, pointer(self._input), counts, pointer(steps), not fixed, counts + 1, pointer(output)
        )
        n_in, n_taken = counts
        self._input = self._input[n_in:].copy()
        self._speeds = self._speeds[n_taken:]
        self._n_ahead -= steps[0] * n_taken if fixed else steps[:n_taken].sum()
        self._n_owed += n_taken - n_out
        return output[:n_out]


def resample(samples: ArrayLike, from_hz: float, to_hz: float) -> NDArray[np.float32]:
    """Convert a whole mono signal, with no delay, to ``ceil(len(samples) * to_hz / from_hz)`` samples.

    From 32 kHz or more down to 16 kHz, this is the paper's two-stage converter.
    """
    _check_rates(from_hz, to_hz)
    samples = _mono(samples)
    if from_hz == to_hz:
        return samples.copy()
    n_out = math.ceil(len(samples) * to_hz / from_hz)
    if from_hz > _MAX_STEP * to_hz:
        return resample(resample(samples, from_hz, from_hz / 3), from_hz / 3, to_hz)[:n_out]
    converter = Converter(from_hz, to_hz)
    return np.concatenate([converter.process(samples), converter.flush()])


def read(source: ArrayLike, position: float, step: float, n_samples: int, *, wide: bool = False) -> NDArray[np.float32]:
    """Return ``source(position + i * step)`` as the engine reads it; ``wide`` triples the step, for 48 kHz."""
    source = _mono(source)
    output = np.empty(n_samples, np.float32)
    routine = lib.converter_read_wide if wide else lib.converter_read
    routine(pointer(source), len(source), position, step, pointer(output), n_samples)
    return output


def _mono(samples: ArrayLike) -> NDArray[np.float32]:
    array = np.ascontiguousarray(samples, np.float32)
    if array.ndim != 1:
        raise ValueError(f"samples have shape {array.shape}; need one channel, of shape (n_samples,)")
    return array


def _check_rates(*rates_hz: float) -> None:
    for rate_hz in rates_hz:
        if not 0 < rate_hz < math.inf:
            raise ValueError(f"sample rate is {rate_hz} Hz; need finite and > 0")

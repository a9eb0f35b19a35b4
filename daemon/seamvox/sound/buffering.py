"""How much sound the device should hold: little, so that speech stops at once, unless the machine needs more."""

import os
from collections.abc import Callable

MAX_LATENCY_S = 1.0

_BUSY_LATENCY_S = 0.25
_STALLED_LATENCY_S = 0.5  # enough that a first gap is also the last
_LATENCY_PER_LATENESS = 4
_FIRST_CALM_S = 60.0
_MAX_CALM_S = 3600.0
_LOOK_EVERY_S = 1.0


def machine_is_busy() -> bool:
    """Whether every core has other work, both now and on average. Only Linux says."""
    try:
        with open("/proc/loadavg", encoding="ascii") as file:
            average, _, _, tasks, _ = file.read().split()
        n_others = int(tasks.partition("/")[0]) - 1
        return min(float(average) + 0.5, n_others) >= (os.cpu_count() or 1)
    except (OSError, ValueError):
        return False


class Buffering:
    """Grows the buffer on a busy machine and after a stall, and gives it up again after a calm spell."""

    def __init__(self, least_s: float, is_busy: Callable[[], bool] = machine_is_busy) -> None:
        self._least_s = least_s
        self._is_busy = is_busy
        self._latency_s = least_s
        self._calm_s = _FIRST_CALM_S  # the spell that the next stall will ask for
        self._keep_until_s = self._next_look_s = float("-inf")

    def latency_s(self, now_s: float) -> float:
        """The buffer that a device should have if it is opened now."""
        if now_s >= self._next_look_s:
            self._next_look_s = now_s + _LOOK_EVERY_S
            if self._is_busy():
                self._latency_s = max(self._latency_s, _BUSY_LATENCY_S)
            elif now_s >= self._keep_until_s:
                self._latency_s = self._least_s
        return self._latency_s

    def stalled(self, late_s: float, now_s: float) -> None:
        """A callback came ``late_s`` late, which was too late."""
        wanted_s = max(_STALLED_LATENCY_S, 2 * self._latency_s, _LATENCY_PER_LATENESS * late_s)
        self._latency_s = min(wanted_s, MAX_LATENCY_S)
        self._keep_until_s = now_s + self._calm_s
        self._calm_s = min(10 * self._calm_s, _MAX_CALM_S)

"""Counters and recent timings."""

from collections import deque
from typing import Any

_N_RECENT = 1000


class Stats:
    def __init__(self, now_s: float) -> None:
        self.counts = dict.fromkeys(("requests", "refused", "started", "done", "cancelled", "failed", "abandoned"), 0)
        self.n_samples = 0
        self.first_block_s: deque[float] = deque(maxlen=_N_RECENT)
        self._start_s = now_s

    def report(self, now_s: float) -> dict[str, Any]:
        recent_ms = sorted(1000 * seconds for seconds in self.first_block_s)
        shares = {"p50": 0.5, "p90": 0.9, "p99": 0.99, "max": 1.0}
        return {
            "uptime_s": now_s - self._start_s,
            **self.counts,
            "samples": self.n_samples,
            "first_block_ms": {
                name: recent_ms[round(share * (len(recent_ms) - 1))] if recent_ms else None
                for name, share in shares.items()
            },
        }

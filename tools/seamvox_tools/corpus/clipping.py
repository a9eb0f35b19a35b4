"""Find clipping at whatever level the gain has since put it, even once resampling or lossy coding has blurred it."""

import numpy as np
from numpy.typing import NDArray

MAX_CLIPPED_SHARE = 0.002

_N_LEVELS = 100
# Each band's width in hundredths of the peak, and the least share of the samples that counts in it. They suit the
# ripple that resampling leaves, that lossy coding does, and that it does after heavy clipping.
_BANDS = ((3, 0.0), (6, 0.0), (10, 0.015))
_LOWEST_CEILING = 70  # ripple can overshoot the level of the clipping by this much
_MIN_PILE = 2.0  # clean speech measures up to about 1.5, and speech through a hard limiter 1.8
_MIN_PLATEAU_S = 0.00025
_MIN_PLATEAU_SHARE = 0.4


def clipped_share(samples: NDArray[np.float32], rate_hz: int) -> float:
    """The share of samples that lie in flat tops, above or below."""
    sides = [side for side in (samples, -samples) if side.max() > 0]
    return sum(max(_n_flat(side), _n_rippled(side, rate_hz)) for side in sides) / len(samples)


def _n_flat(samples: NDArray[np.float32]) -> int:
    """Unclipped speech thins out towards its peak, so the top 2% of the range holds fewer samples than the next 8%."""
    peak = samples.max()
    top = samples > 0.98 * peak
    if 2 * np.count_nonzero(top) <= np.count_nonzero(samples > 0.9 * peak):
        return 0
    return int(np.count_nonzero(top[1:] & top[:-1]))  # a limiter leaves equal peaks, but not flat ones


def _n_rippled(samples: NDArray[np.float32], rate_hz: int) -> int:
    """The samples in a narrow band of levels that is far fuller than the levels below it, and has little above it."""
    peak = np.abs(samples).max()  # the weaker side of a voice can be flat by nature
    counts = np.histogram(samples[samples > peak / 2], _N_LEVELS, (0, peak))[0]
    n_under = np.append(0, counts.cumsum())
    ceilings = np.arange(_LOWEST_CEILING, _N_LEVELS + 1)
    n_above = n_under[-1] - n_under[ceilings]
    n_clipped = 0
    for width, least_share in _BANDS:
        n_within = n_under[ceilings] - n_under[ceilings - width]
        n_usual = (n_under[ceilings - width] - n_under[ceilings - 3 * width]) / 2
        is_pile = (n_within > _MIN_PILE * (n_usual + rate_hz / 1000)) & (n_above < n_within)
        is_pile &= n_within > least_share * len(samples)
        for ceiling, n_samples in zip(ceilings[is_pile], n_within[is_pile], strict=True):
            if n_samples > n_clipped and _are_plateaus(samples > (ceiling - width) / _N_LEVELS * peak, rate_hz):
                n_clipped = int(n_samples)
    return n_clipped


def _are_plateaus(is_high: NDArray[np.bool_], rate_hz: int) -> bool:
    """A steady synthetic vowel also piles up at one level, because every period has the same sharp peak."""
    lengths = np.diff(np.flatnonzero(np.diff(is_high, prepend=False, append=False)))[::2]
    return bool(lengths[lengths >= round(_MIN_PLATEAU_S * rate_hz)].sum() > _MIN_PLATEAU_SHARE * lengths.sum())

"""Pictures as files, in one style, with no display and no global state."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy import signal

from seamvox.engine.constants import RATE_HZ
from seamvox.files import outfile
from seamvox_tools.outputs import check_picture as check_picture

_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "lines.markersize": 3.5,
    "lines.linewidth": 1.2,
    "text.parse_math": False,  # a phone called $ is a phone
}
_RANGE_DB = 55


def render_picture(
    draw: Callable[[Figure], None], picture_format: str, size_inches: tuple[float, float] = (9, 2.8), dpi: int = 100
) -> bytes:
    """Return the file's bytes. ``draw`` is given an empty figure, which it may resize."""
    with matplotlib.rc_context(_STYLE):
        figure, data = Figure(size_inches, dpi=dpi, layout="constrained"), io.BytesIO()
        draw(figure)
        figure.savefig(data, format=picture_format)
    return data.getvalue()


def save_picture(path: Path, draw: Callable[[Figure], None]) -> None:
    """The suffix of ``path`` gives the format; ``outputs.check_picture`` checks it beforehand."""
    data = render_picture(draw, path.suffix[1:].lower())
    with outfile.create(str(path)) as file:
        file.write(data)


def draw_spectrogram(axes: Axes, samples: NDArray[np.number], window_ms: float = 6.0) -> None:
    """Seconds across and kHz up. The window is short, so that formants show and harmonics do not."""
    n_window = int(window_ms * RATE_HZ / 1000)
    padded = np.pad(np.diff(samples.astype(float), prepend=0), n_window // 2)
    hop = min(n_window, max(16, len(samples) // 4000))
    power = signal.spectrogram(padded, RATE_HZ, "hann", n_window, n_window - hop, 512, detrend=False)[2]
    db = 10 * np.log10(power + 1e-20)
    extent = (0, max(len(samples), 1) / RATE_HZ, 0, RATE_HZ / 2000)
    axes.imshow(db, "Greys", aspect="auto", origin="lower", extent=extent, vmin=db.max() - _RANGE_DB, vmax=db.max())
    axes.set_ylabel("kHz")

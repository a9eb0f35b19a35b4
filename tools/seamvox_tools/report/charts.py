"""The report's pictures. Their captions are the page's, so none of a user's text is drawn."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox_tools.figures import render_picture
from seamvox_tools.report.markup import Markup, data_url, element

_INK, _ACCENT = "#1f5f99", "#c2571a"
_PIXELS_AN_INCH = 120  # on the page; the picture has twice as many, for dense screens


def convergence(history: Sequence[tuple[float, float]]) -> Markup:
    temperatures, costs = np.array(history).T

    def draw(figure: Figure) -> None:
        axes = figure.add_subplot(xlabel="Step of the search", ylabel="Cost")
        axes.plot(costs, color=_INK, marker=".")
        if temperatures.any():
            other = axes.twinx()
            other.plot(temperatures, color=_ACCENT, linestyle="--")
            other.set_ylabel("Temperature (dashed)", color=_ACCENT)

    return _image(draw, (6.6, 2.3), f"The cost goes from {costs[0]:.3g} to {costs[-1]:.3g} in {len(costs)} steps")


def fit(measured: NDArray[np.floating], predicted: NDArray[np.floating], quantity: str) -> Markup:
    low, high = np.percentile(np.append(measured, predicted), [0.2, 99.8]) + np.array([-1, 1])

    def draw(figure: Figure) -> None:
        axes = figure.add_subplot(xlabel=f"Measured {quantity}", ylabel=f"Predicted {quantity}")
        extent = (low, high, low, high)
        axes.hexbin(measured, predicted, gridsize=45, extent=extent, mincnt=1, cmap="viridis", bins="log")
        axes.axline((low, low), slope=1, color=_ACCENT, linewidth=1)
        axes.set(xlim=(low, high), ylim=(low, high))

    return _image(draw, (3.3, 3.3), f"Predicted against measured {quantity}")


def _image(draw: Callable[[Figure], None], size_inches: tuple[float, float], description: str) -> Markup:
    source = data_url("image/png", render_picture(draw, "png", size_inches, 2 * _PIXELS_AN_INCH))
    return element("img", alt=description, width=round(_PIXELS_AN_INCH * size_inches[0]), src=source)

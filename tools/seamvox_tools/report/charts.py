"""The report's pictures. Their captions are the page's, so none of a user's text is drawn."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from seamvox_tools.report.markup import Markup, data_url, element

_INK, _ACCENT = "#1f5f99", "#c2571a"


def convergence(history: Sequence[tuple[float, float]]) -> Markup:
    figure, axes = _figure(8, 2.8, "Step of the search", "Cost")
    temperatures, costs = np.array(history).T
    axes.plot(costs, color=_INK, marker=".")
    if temperatures.any():
        other = axes.twinx()
        other.plot(temperatures, color=_ACCENT, linestyle="--")
        other.set_ylabel("Temperature (dashed)", color=_ACCENT)
    return _image(figure, f"The cost goes from {costs[0]:.3g} to {costs[-1]:.3g} in {len(costs)} steps")


def fit(measured: NDArray[np.floating], predicted: NDArray[np.floating], quantity: str) -> Markup:
    figure, axes = _figure(4, 4, f"Measured {quantity}", f"Predicted {quantity}")
    low, high = np.percentile(np.append(measured, predicted), [0.2, 99.8]) + np.array([-1, 1])
    axes.hexbin(measured, predicted, gridsize=45, extent=(low, high, low, high), mincnt=1, cmap="viridis", bins="log")
    axes.axline((low, low), slope=1, color=_ACCENT, linewidth=1)
    axes.set(xlim=(low, high), ylim=(low, high))
    return _image(figure, f"Predicted against measured {quantity}")


def _figure(width: float, height: float, x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = Figure((width, height), layout="constrained")
    return figure, figure.add_subplot(xlabel=x_label, ylabel=y_label)


def _image(figure: Figure, description: str) -> Markup:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=200, metadata={"Software": None})
    width = round(100 * figure.get_figwidth())
    return element("img", alt=description, width=width, src=data_url("image/png", file.getvalue()))

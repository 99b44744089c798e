"""What the plots share."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._inputs.arrays import Vector
from .._text.numbers import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE = "#0072B2", "#E69F00"
REGION_COLOURS = ("#D55E00", "#009E73", "#CC79A7", "#56B4E9")
GREY = "0.35"

_MOST_POINTS = 4000


def new_figure(
    width: float, height: float, *title: str, layout: Literal["constrained"] | None = "constrained"
) -> Figure:
    """Empty parts of the title are left out."""
    import matplotlib.pyplot as plt

    figure = plt.figure(figsize=(width, height), layout=layout)
    if any(title):
        figure.suptitle(": ".join(filter(None, title)))
    return figure


def axes_or_new(ax: Axes | None) -> Axes:
    return new_figure(5, 3.8).add_subplot() if ax is None else ax


def plain(text: object) -> str:
    """Users' text, which Matplotlib must not take for mathematics."""
    shown = printable(str(text))
    return (shown if len(shown) <= 70 else f"{shown[:34]}…{shown[-35:]}").replace("$", r"\$")


def legend(ax: Axes, handles: Sequence[Any], labels: Sequence[str], **options: Any) -> None:
    # Set afterwards, since a legend drops labels that start with an underscore.
    box = ax.legend(
        handles, ["-"] * len(labels), fontsize="small", framealpha=0.85, edgecolor="none", **options
    )
    for text, label in zip(box.get_texts(), labels, strict=True):
        text.set_text(label)


def sequence_colours(count: int) -> Any:
    return colormaps["viridis"](np.linspace(0, 0.9, count))


def thinned(x: Vector, y: Vector) -> tuple[Vector, Vector]:
    """Few enough points to draw quickly, with the outliers among them."""
    group = len(x) // _MOST_POINTS
    if group < 3:
        return x, y
    rows = y[: len(y) // group * group].reshape(-1, group)
    starts = np.arange(len(rows)) * group
    kept = np.unique(
        np.r_[starts, starts + rows.argmin(axis=1), starts + rows.argmax(axis=1), len(x) - 1]
    )
    return x[kept], y[kept]


def draw_points(ax: Axes, x: Vector, y: Vector) -> None:
    x, y = thinned(x, y)
    ax.plot(x, y, ".", color=GREY, markersize=4 if len(x) < 500 else 1.5, rasterized=len(x) > 2000)


def weighted_range(values: Vector, weights: Vector, tail: float) -> tuple[float, float]:
    order = np.argsort(values)
    shares = np.cumsum(weights[order]) / weights.sum()
    low, high = values[order][np.searchsorted(shares, [tail, 1 - tail])]
    return float(low), float(high)

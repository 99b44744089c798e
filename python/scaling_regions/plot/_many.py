"""Pictures of several results."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .._notes import listed
from .._records.checks import Convergence
from .._records.curve import Curve
from .._records.result import FitFailure, Result
from ._one import slope_limits
from ._style import (
    BLUE,
    GREY,
    REGION_COLOURS,
    axes_or_new,
    legend,
    plain,
    sequence_colours,
    thinned,
)

_MOST_IN_LEGEND = 12


def densities(
    results: Sequence[Result | FitFailure],
    labels: Sequence[object] | None = None,
    *,
    ax: Axes | None = None,
) -> Axes:
    """The slope densities, overlaid, each scaled to a height of 1."""
    ax = axes_or_new(ax)
    names = (
        [result.label or number for number, result in enumerate(results, 1)]
        if labels is None
        else labels
    )
    if len(names) != len(results):
        raise ValueError(
            f"there are {len(results)} results and {len(names)} labels: give one for each"
        )
    lines, shown = [], []
    limits: list[float] = []
    for result, name, colour in zip(results, names, sequence_colours(len(results)), strict=True):
        if isinstance(result, Result):
            density = result.slope_density
            lines += ax.plot(density.grid, density.pdf / density.pdf.max(), color=colour)
            shown.append(plain(name))
            limits += slope_limits(result)
    if limits:
        every = (len(lines) - 1) // _MOST_IN_LEGEND + 1
        legend(
            ax,
            lines[::every],
            shown[::every],
            loc="upper left",
            bbox_to_anchor=(1, 1),
            handlelength=1,
        )
        margin = 0.03 * np.ptp(limits)
        ax.set_xlim(min(limits) - margin, max(limits) + margin)
    ax.set(xlabel="slope", ylabel="density / its peak", ylim=(0, 1.05))
    return ax


def wasserstein_profile(found: Convergence, *, ax: Axes | None = None) -> Axes:
    """The distance from each result to the one before, with the threshold."""
    ax = axes_or_new(ax)
    positions = np.arange(len(found.distances))
    handles, labels = ax.plot(positions, found.distances, "o-", color=BLUE), ["distance"]
    if found.criterion == "wasserstein":
        handles.append(ax.axhline(found.threshold, color=GREY, linestyle="--"))
        labels.append("threshold")
    if found.result is not None:
        at = next(i for i, result in enumerate(found.results[1:]) if result is found.result)
        handles += ax.plot(
            at, found.distances[at], "o", markersize=13, fillstyle="none", color=REGION_COLOURS[0]
        )
        labels.append("converged")
    every = len(positions) // 15 + 1
    names = [plain(label) for label in found.labels[1::every]]
    ax.set_xticks(positions[::every], names, rotation=45 if max(map(len, names)) > 3 else 0)
    measure = "Wasserstein distance" if found.criterion == "wasserstein" else "change of slope"
    ax.set(xlabel="curve", ylabel=measure)
    ax.set_ylim(bottom=0)
    legend(ax, handles, labels, loc="best")
    return ax


def slope_grid(
    curves: Sequence[Curve],
    results: Sequence[Result | FitFailure],
    rows: str = "dimension",
    columns: str = "radius",
    *,
    ax: Axes | None = None,
) -> Axes:
    """The slope of each curve over two of its ``parameters``, in brackets if not credible."""
    if len(curves) != len(results) or not curves:
        raise ValueError(
            f"there are {len(curves)} curves and {len(results)} results: give a result for each"
        )
    for curve in curves:
        if rows not in curve.parameters or columns not in curve.parameters:
            raise ValueError(
                f"{curve!r} lacks the parameter {rows!r} or {columns!r}: choose from "
                f"{list(curve.parameters)}"
            )
    ax = axes_or_new(ax)
    down, across = (
        sorted({curve.parameters[name] for curve in curves}) for name in (rows, columns)
    )
    cells = [
        (down.index(curve.parameters[rows]), across.index(curve.parameters[columns]))
        for curve in curves
    ]
    grid = np.full((len(down), len(across)), np.nan)
    for cell, result in zip(cells, results, strict=True):
        grid[cell] = result.slope
    image = ax.imshow(grid, cmap="viridis", aspect="auto")
    lowest, highest = image.get_clim()
    for (row, column), result in zip(cells, results, strict=True):
        if isinstance(result, Result):
            figure = (
                f"{result.slope:.2f}" if 0.1 <= abs(result.slope) < 10 else f"{result.slope:.2g}"
            )
            colour = "black" if result.slope > lowest + 0.6 * (highest - lowest) else "white"
            ax.text(
                column,
                row,
                figure if result.has_region else f"({figure})",
                ha="center",
                va="center",
                fontsize=6.5,
                color=colour,
            )
    ax.set_xticks(range(len(across)), [f"{value:.3g}" for value in across], rotation=45)
    ax.set_yticks(range(len(down)), [f"{value:.3g}" for value in down])
    ax.set(xlabel=plain(columns), ylabel=plain(rows))
    ax.figure.colorbar(image, ax=ax, label="slope; (in brackets) if not credible")
    return ax


def overlay(results: Sequence[Result | FitFailure], ax: Axes) -> None:
    """The curves, each drawn heavier over the reach of its first region."""
    for result, colour in zip(results, sequence_colours(len(results)), strict=True):
        if isinstance(result, Result):
            x, y = thinned(result.x, result.y)
            low, high = result.regions[0]._span
            inside = (x >= low) & (x <= high) & result.has_region
            ax.plot(x, y, color=colour, linewidth=0.7, alpha=0.7)
            ax.plot(x[inside], y[inside], color=colour, linewidth=2.2 if len(results) < 20 else 1.2)
    names = zip(*(each._axis_names for each in results if isinstance(each, Result)), strict=True)
    for axis, along in zip((ax.xaxis, ax.yaxis), names, strict=False):
        axis.set_label_text(plain(listed(list(dict.fromkeys(along)), 3)))

"""Whole figures, made of the panels."""

from __future__ import annotations

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._convergence import Convergence
from .._curve import Curve
from .._report import NO_REGION
from .._results import FitFailure, Result
from . import _many, _one
from ._style import new_figure, plain


def _panels(rows: int, columns: int, width: float, *title: str) -> tuple[Figure, list[Axes]]:
    figure = new_figure(width * columns, 3.5 * rows + 0.2, *title)
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for letter, ax in zip("abcd", panels, strict=False):
        ax.set_title(f"({letter})", loc="left", fontsize="medium")
    return figure, panels


def result_figure(result: Result) -> Figure:
    figure, panels = _panels(2, 2, 4.6, plain(result.label), "" if result.has_region else NO_REGION)
    for draw, ax in zip(
        (_one.curve, _one.slopes, _one.endpoints, _one.heatmap), panels, strict=True
    ):
        draw(result, ax=ax)
    return figure


def convergence_figure(found: Convergence, axis_name: str = "curve") -> Figure:
    title = (
        "No convergence" if found.result is None else f"Converged at {plain(found.converged_at)}"
    )
    figure, (first, second, third) = _panels(1, 3, 4.2, title)
    _many.overlay(found.results, first)
    _many.densities(found.results, found.labels, ax=second)
    _many.wasserstein_profile(found, ax=third).set_xlabel(axis_name)
    return figure


def comparison_figure(curves: Sequence[Curve], results: Sequence[Result | FitFailure]) -> Figure:
    """The curves beside their densities, or beside the grid of slopes if they fill one."""
    figure, (first, second) = _panels(1, 2, 5.6)
    _many.overlay(results, first)
    cells = {
        (curve.parameters.get("dimension"), curve.parameters.get("radius")) for curve in curves
    }
    if len(cells) == len(curves) and all(None not in cell for cell in cells):
        _many.slope_grid(curves, results, ax=second)
    else:
        _many.densities(results, ax=second)
    return figure

"""Pictures of the paper's ensemble on one curve."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._fitting.table import fits_of
from .._records.result import Result, fwhm_ends
from ._style import (
    BLUE,
    GREY,
    ORANGE,
    REGION_COLOURS,
    axes_or_new,
    legend,
    plain,
    thinned,
    weighted_range,
)

_HEATMAP_ENDPOINTS = 100


def slope_limits(result: Result) -> tuple[float, float]:
    """The slopes worth showing: the bulk of the density, and every region's peak."""
    density = result.slope_density
    low, high = weighted_range(density.grid, density.pdf, 0.01)
    for region in result.regions:
        low, high = min(low, region.mode - region.fwhm), max(high, region.mode + region.fwhm)
    return low - 0.05 * (high - low), high + 0.05 * (high - low)


def slopes(result: Result, *, ax: Axes | None = None) -> Axes:
    """The weighted histogram of slopes, its kernel density, and each region's mode and FWHM."""
    ax = axes_or_new(ax)
    density = result.slope_density
    low, high = slope_limits(result)
    edges = np.linspace(low, high, int(np.clip(1.5 * (high - low) / density.bandwidth, 25, 120)))
    bars = np.histogram(result._slopes, edges, weights=result._weights)[0] / np.diff(edges)
    at = np.union1d(np.linspace(low, high, 600), [region.mode for region in result.regions])
    at = at[(at >= density.grid[0]) & (at <= density.grid[-1])]
    handles: list[Any] = [
        ax.stairs(bars, edges, fill=True, color=ORANGE, alpha=0.45),
        *ax.plot(at, density(at), color=BLUE),
    ]
    for region, colour in zip(result.regions, REGION_COLOURS, strict=False):
        mode = ax.axvline(region.mode, color=colour, linewidth=1.3)
        half = density(region.mode) / 2
        ends = fwhm_ends(density, region)
        (width,) = ax.plot(ends, [half, half], "|-", color="black", linewidth=1)
        if len(handles) == 2:
            handles += [mode, width]
    legend(ax, handles, ["weighted fits", "density", "mode", "FWHM"], loc="best")
    ax.locator_params(axis="x", nbins=5)
    # A spike in the histogram must not flatten the density.
    top = 1.1 * max(density.pdf.max(), min(bars.max(), 2.5 * density.pdf.max()))
    ax.set(xlabel="slope", ylabel="probability density", xlim=(low, high), ylim=(0, top))
    return ax


def endpoints(result: Result, *, ax: Axes | None = None) -> Axes:
    """The densities of the fits' left and right ends, over the curve."""
    ax = axes_or_new(ax)
    x, y = thinned(result.x, result.y)
    # Heights are cut off where every fit shares one end, which would make an infinite spike.
    ceiling = min(
        max(result.left_density.pdf.max(), result.right_density.pdf.max()), 100 / np.ptp(x)
    )
    handles = ax.plot(
        x,
        (y - y.min()) / (np.ptp(y) or 1) * ceiling,
        ".",
        color="0.7",
        markersize=2.5,
        rasterized=len(x) > 2000,
    )
    for density, colour in ((result.left_density, BLUE), (result.right_density, ORANGE)):
        handles += ax.plot(density.grid, density.pdf, color=colour)
        ax.fill_between(density.grid, density.pdf, color=colour, alpha=0.2, linewidth=0)
        ax.axvline(density.mode, color=colour, linestyle=":", linewidth=1.2)
    legend(
        ax,
        handles[1:],
        ["left ends", "right ends"],
        loc="upper center",
        ncols=2,
        columnspacing=1,
        handletextpad=0.4,
    )
    ax.set(
        xlabel=plain(result._axis_names[0]), ylabel="probability density", ylim=(0, 1.22 * ceiling)
    )
    return ax


def heatmap(result: Result, *, ax: Axes | None = None) -> Axes:
    """A dot for each fit at its two ends: colour is slope, and area grows with weight.

    A long curve is shown at 100 evenly spread endpoints.
    """
    ax = axes_or_new(ax)
    fits, shown = fits_of(result, _HEATMAP_ENDPOINTS, 1)
    left, right = np.sort([fits.x[fits.left[shown]], fits.x[fits.right[shown]]], axis=0)
    slope, weight = fits.slope[shown], fits.weight[shown]
    low, high = slope_limits(result)
    spacing = 240 / min(len(fits.x), _HEATMAP_ENDPOINTS)
    area = spacing**2 * (0.1 + 1.4 * np.sqrt(np.minimum(weight / np.quantile(weight, 0.98), 1)))
    dots = ax.scatter(
        left,
        right,
        s=area,
        c=slope,
        vmin=low,
        vmax=high,
        cmap="viridis",
        linewidths=0,
        rasterized=True,
    )
    ax.figure.colorbar(dots, ax=ax, label="slope", extend="both")
    name = plain(result._axis_names[0])
    ax.set(xlabel=f"left end, {name}", ylabel=f"right end, {name}")
    ax.text(
        0.97,
        0.04,
        "larger dots\nweigh more",
        transform=ax.transAxes,
        ha="right",
        fontsize="small",
        color=GREY,
    )
    return ax

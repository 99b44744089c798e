"""What a `Result` does not keep of its fits, worked out again."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._inputs.options import CONVENTIONS
from .._raw import Points
from .._records.density import Density
from .._records.result import Region, Result
from .table import IntervalFits, tabulate_fits


def fits_of(result: Result, endpoints: int, threads: int) -> tuple[IntervalFits, NDArray[np.bool_]]:
    """The table on at most so many endpoints, and which rows count: `fit` skips level ones."""
    given = result._settings
    # The points are already selected, so nothing may be cut from them again.
    settings = given._replace(x_range=(-np.inf, np.inf), skip_flat=False)
    if len(result.x) > endpoints:
        settings = settings._replace(max_endpoints=endpoints)
    fits = tabulate_fits(Points(result.x, result.y, result._yerr), settings, threads, None)
    changes = np.cumsum(np.r_[0, fits.y[1:] != fits.y[:-1]])
    sloped = changes[fits.left] < changes[fits.right]
    skips = given.skip_flat and CONVENTIONS[given.convention] != "published" and sloped.any()
    return fits, sloped if skips else np.ones_like(sloped)


def fwhm_ends(density: Density, region: Region) -> tuple[float, float]:
    """A region keeps only the width, so follow the density down each side of its peak."""
    steps = np.linspace(0, region.fwhm, 4001)
    sides = []
    for way in (-1, 1):
        heights = density(region.mode + way * steps)
        rising = np.diff(heights, append=np.inf) > 1e-6 * heights[0]
        sides.append(steps[np.argmax((heights <= heights[0] / 2) | rising)])
    # A region with an ensemble of its own has no such peak in the whole density.
    is_its_peak = region.fwhm > 0 and abs(sum(sides) / region.fwhm - 1) < 0.05
    below = region.fwhm * (sides[0] / sum(sides) if is_its_peak else 0.5)
    return region.mode - below, region.mode - below + region.fwhm

"""Reads a dimension off the fit of one curve."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._curve import Curve
from ..._fit import fit_quietly
from ..._results import FitFailure, Result
from .. import _tuning as tuning
from .._estimate import Estimate
from .._notes import note
from .doubts import with_notes
from .interval import curve_error, interval, reach_of


def fit_scaling(
    curves: Sequence[Curve], quantity: str, threads: int | None
) -> list[Result | FitFailure]:
    fits = fit_quietly(curves, threads, min_width=tuning.RIPPLE_WIDTH)
    if not any(fits):
        raise ValueError(
            f"the data resolve too few scales ({len(curves[0].x)}) for a {quantity}: give more "
            "distinct points or finer ones or, if you chose the scales, more within the set's range"
        )
    return [_at_small_scales(curve, fit, threads) for curve, fit in zip(curves, fits, strict=True)]


def _at_small_scales(
    curve: Curve, fit: Result | FitFailure, threads: int | None
) -> Result | FitFailure:
    """The fit without the top decade, which the outline shapes, if that is the better one."""
    if isinstance(fit, FitFailure):
        return fit
    scales = curve.log_x * curve.x
    top = max(scales.max() - math.log(tuning.DECADE), (scales.min() + scales.max()) / 2)
    bounds = (None, top) if curve.log_x > 0 else (-top, None)
    (finer,) = fit_quietly([curve], threads, min_width=tuning.RIPPLE_WIDTH, x_range=bounds)
    if isinstance(finer, FitFailure):
        return fit
    in_outline = curve.log_x * sum(reach_of(fit)) / 2 > top
    better = finer.has_region and (not fit.has_region or curve_error(finer) < curve_error(fit))
    # A shorter region may be one ripple.
    low, high = reach_of(finer)
    return finer if in_outline or (better and high - low >= math.log(tuning.DECADE)) else fit


def read_dimension(
    blank: Estimate, fit: Result, errors: Sequence[float], axes: int, shortfall: float = 0
) -> Estimate:
    """The leading region of `fit`, for a set on so many axes.

    `errors` are independent standard errors. The slope may also be too low by `shortfall`.
    """
    region = fit.regions[0]
    value = min(region.slope, axes)
    low, high = interval(
        region.slope, math.hypot(*errors, curve_error(fit)), blank.choices["confidence"]
    )
    high += shortfall
    doubts = [] if region.credible else [note("not_straight", reason=region.reason)]
    # A level curve is straight, but only shows that the scales miss the set.
    if all(np.ptp(curve.y) == 0 for curve in blank.curves if len(curve.y)):
        doubts.append(note("level_curve"))
    if low > axes or region.slope > axes * (1 + tuning.AGREEMENT):
        doubts.append(note("above_axes", slope=region.slope, axes=axes))
    others = [
        f"{other.slope:.3g}"
        for other in fit.regions
        if other.credible and not low <= other.slope <= high
    ]
    remarks = [note("other_scales", slopes=" and ".join(others))] if others else []
    ci = (min(max(low, 0.0), value), min(high, float(axes)))
    found = replace(blank, value=float(value), sigma=region.sigma, ci=ci, credible=True)
    return with_notes(found, doubts, remarks)

"""Several runs of one experiment: their common curve, and intervals from how they differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from .. import _core
from .._inputs.arrays import Vector, as_floats, unit_of
from .._notes import note, option
from .._records.curve import Curve, as_curve
from .._records.result import Crossover, Region, Result

_MOST_PASSES = 200


def rows_of(curves: Sequence[Curve]) -> tuple[Vector, Vector]:
    """On the x that any of them has, with NaN where a curve has no point."""
    if len(curves) < 2:
        raise ValueError("there is one curve, and replicates need two: give more columns or files")
    if all(np.array_equal(curve.x, curves[0].x, equal_nan=True) for curve in curves):
        return curves[0].x, np.array([curve.y for curve in curves])
    x = np.unique(np.concatenate([curve.x for curve in curves]))
    rows = np.full((len(curves), len(x)), np.nan)
    for row, curve in zip(rows, curves, strict=True):
        if len(np.unique(known := curve.x[~np.isnan(curve.x)])) < len(known):
            raise ValueError(f"{curve.label} repeats an x: give each run a column or a block")
        row[np.searchsorted(x, curve.x)] = curve.y
    return x, rows


@dataclass(frozen=True)
class _Lines:
    """The line through each row's departures from the common curve, over one stretch."""

    levels: Vector  # at x = 0
    slopes: Vector
    shares: Vector  # of each row in the common line; 0 if it has no line there

    @classmethod
    def through(cls, x: Vector, rows: Vector) -> _Lines:
        known = ~np.isnan(rows)
        values, counts = np.where(known, rows, 0), known.sum(axis=1).clip(1)
        centres = known @ x / counts
        runs = known * (x - centres[:, None])
        spreads = (runs**2).sum(axis=1)
        spreads *= spreads > 1e-20
        slopes = (runs * values).sum(axis=1) / np.where(spreads > 0, spreads, np.inf)
        return cls(
            values.sum(axis=1) / counts - slopes * centres, slopes, spreads / (spreads.sum() or 1)
        )

    def __sub__(self, other: _Lines) -> _Lines:
        shares = np.minimum(self.shares, other.shares)
        return _Lines(
            self.levels - other.levels, self.slopes - other.slopes, shares / (shares.sum() or 1)
        )

    def band(self, confidence: float) -> tuple[float, float, float]:
        """Where their mean is best known, and half the intervals of its level and its slope."""
        from scipy.special import stdtrit

        squares = self.shares @ self.shares
        if not 0 < squares < 1 - 1e-9:
            return 0, np.inf, np.inf
        levels, slopes = (
            self.shares * (each - self.shares @ each) for each in (self.levels, self.slopes)
        )
        centre = -float(levels @ slopes) / float(slopes @ slopes or 1)
        # Student's t, for as many rows of equal share as these are worth.
        factor = stdtrit(max(1 / squares - 1, 1), (1 + confidence) / 2) / np.sqrt(1 - squares)
        return (
            centre,
            factor * np.linalg.norm(levels + centre * slopes),
            factor * np.linalg.norm(slopes),
        )


@dataclass(frozen=True)
class Replicates:
    mean: Curve
    # On axes scaled to their ranges, which keeps every square finite.
    x: Vector
    departures: Vector  # of each row from the mean
    origin: float
    width: float
    height: float

    @classmethod
    def of(cls, x: Any, y: Any, yerr: Any, xerr: Any) -> Replicates | None:
        """None unless y has several rows of several values."""
        is_table = len(shape := getattr(y, "shape", ())) == 2 and min(shape) > 1
        if isinstance(y, list | tuple) and len(y) > 1 and np.ndim(y[0]) == 1 and len(y[0]) > 1:
            first = as_curve(x, y[0])
            rows = np.array([as_curve(x, first._scales[1].difference("y", row)).y for row in y])
        elif is_table:
            rows = as_floats("y", y)
            if rows.shape[1] != len(x):
                raise ValueError(
                    f"y has shape {rows.shape} and x has {len(x)} values: give a 1-D y, or a row "
                    "for each replicate and a column for each x"
                )
            first = as_curve(x, rows[0] if unit_of(y) is None else y[0])
        else:
            return None
        if yerr is not None or xerr is not None:
            raise ValueError(
                f"replicates give their own errors: leave out {option('yerr=')} and "
                f"{option('xerr=')}"
            )
        known = np.isfinite(rows) & np.isfinite(first.x)
        used = known.any(axis=0)
        if 2 * np.count_nonzero(known.sum(axis=0) > 1) <= used.sum() or np.ptp(first.x[used]) == 0:
            raise ValueError(
                "the replicates share too few x to have a common curve: interpolate them to the "
                "same x, or fit each alone"
            )
        rows = np.where(known, rows, np.nan)[known.any(axis=1)][:, used]
        origin, width = first.x[used].min(), np.ptp(first.x[used])
        height = np.nanmax(rows) - np.nanmin(rows) or 1
        t, rows = (first.x[used] - origin) / width, rows / height
        common, errors = _common_curve(t, rows)
        mean, yerr = np.full((2, len(used)), np.nan)
        mean[used], yerr[used] = common * height, errors * height
        return cls(replace(first, y=mean, yerr=yerr), t, rows - common, origin, width, height)

    def set_intervals(self, result: Result) -> None:
        """Each is the wider of the common curve's own and the one that the rows give."""
        confidence, regions, credible = result._settings.confidence, [], {}
        for region in result.regions:
            assert region.reach is not None
            assert region._band is not None
            low, high = (np.array(region.reach) - self.origin) / self.width
            inside = (self.x >= low) & (self.x <= high)
            lines = _Lines.through(self.x[inside], self.departures[:, inside])
            regions.append(self._widened(region, lines, confidence))
            if region.credible:
                credible[region._band[0]] = region, lines
        crossovers = []
        neighbours = pairwise(credible[centre] for centre in sorted(credible))
        for ((a, of_a), (b, of_b)), own in zip(neighbours, result.crossovers, strict=True):
            # A row's offset is the same on both sides, and so cancels.
            centre, *errors = self._band(of_a - of_b, confidence)
            slope = a.slope - b.slope
            _, ci = _core.zero_of(
                centre, a.intercept - b.intercept + slope * centre, slope, *errors
            )
            crossovers.append(Crossover(own.x, (min(ci[0], own.ci[0]), max(ci[1], own.ci[1]))))
        notes, (low, high) = result.notes, regions[0].ci or (0, 0)
        if regions[0].credible and low < 0 < high and all(n.code != "may_be_zero" for n in notes):
            notes += (note("may_be_zero.replicates"),)
        vars(result).update(
            regions=tuple(regions),
            crossovers=tuple(crossovers),
            notes=notes,
            _n_replicates=len(self.departures),
        )

    def _band(self, lines: _Lines, confidence: float) -> tuple[float, float, float]:
        centre, level, slope = lines.band(confidence)
        return (
            float(self.origin + centre * self.width),
            float(level * self.height),
            float(slope * self.height / self.width),
        )

    def _widened(self, region: Region, lines: _Lines, confidence: float) -> Region:
        assert region.ci is not None
        assert region._band is not None
        centre, level_error, slope_error = self._band(lines, confidence)
        slope, own_error = region.slope, max(abs(end - region.slope) for end in region.ci)
        if own_error > slope_error:
            level_error = float(np.hypot(level_error, slope_error * (region._band[0] - centre)))
            centre, slope_error = region._band[0], own_error
        level_error = max(level_error, region._band[1])
        half = float(np.hypot(level_error, slope_error * centre))
        return replace(
            region,
            ci=(slope - slope_error, slope + slope_error),
            intercept_ci=(region.intercept - half, region.intercept + half),
            x_intercept_ci=_core.zero_of(
                centre, region.intercept + slope * centre, slope, level_error, slope_error
            )[1],
            _band=(centre, level_error),
        )


def _common_curve(x: Vector, rows: Vector) -> tuple[Vector, Vector]:
    """The mean of the rows, and its standard error, once each is rid of a line of its own.

    Otherwise the mean would jump wherever a row begins or ends.
    """
    from scipy.ndimage import uniform_filter1d

    common = np.nanmean(rows, axis=0)
    for _ in range(_MOST_PASSES):
        lines = _Lines.through(x, rows - common)
        slopes = np.where(lines.shares > 0, lines.slopes - lines.shares @ lines.slopes, 0)
        levelled = rows - (lines.levels - lines.levels.mean())[:, None] - slopes[:, None] * x
        common, before = np.nanmean(levelled, axis=0), common
        if abs(common - before).max() < 1e-12:
            break
    # A few rows tell little of the noise at one x, so it is pooled over an eighth of the points.
    order, counts = np.argsort(x), (~np.isnan(rows)).sum(axis=0)
    sums = np.array([np.nansum((levelled - common) ** 2, axis=0), counts - 1])[:, order]
    window = max(len(x) // 8, 5)
    squares, degrees = uniform_filter1d(sums, window) + sums.mean(axis=1, keepdims=True) / window
    variance = np.empty(len(x))
    variance[order] = squares / degrees
    return common, np.sqrt(variance.clip(1e-24) / counts)

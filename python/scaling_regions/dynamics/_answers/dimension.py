"""The correlation dimension, in one call."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._checks.convergence import convergence
from ..._inputs.arrays import Vector
from ..._inputs.options import (
    DEFAULTS,
    flag,
    positive_number,
    settings_from,
    thread_count,
    whole_number,
)
from ..._notes import Note, note, option
from ..._records.estimate import Estimate
from ..._records.result import FitFailure, Result
from ..._running.progress import Progress, Reporter
from .. import _tuning as tuning
from .._curves.baseline import baseline_shift
from .._curves.correlation import DEFAULT_DIMENSIONS, PairCounts, count_pairs, default_radii
from .._curves.data import as_data, as_dimension, as_scales, evenly, exact_period, extent_of
from .._curves.delay import affordable, choose_delay, time_scales
from .._curves.gaps import present
from .._curves.neighbours import Orbit, stretching_delay
from .._curves.noise import denoised
from .._curves.pilot import run_pilot
from .cleaning import live_part
from .data_checks import (
    drift,
    outliers,
    theiler_of_rows,
    time_among_axes,
    unequal_axes,
    with_notes,
    without_value,
)
from .interval import block_error, curve_error, slopes_within
from .reading import fit_scaling, read_dimension
from .surrogates import linear_noise

_QUANTITY = "correlation dimension"
_FEWEST_POINTS = 100


def correlation_dimension(
    data: ArrayLike,
    *,
    delay: int | None = None,
    theiler: int | None = None,
    dimension: int | None = None,
    max_dimension: int | None = None,
    threshold: float = 0.1,
    radii: ArrayLike | None = None,
    rescale: bool = False,
    pairs: int | None = 10_000,
    surrogates: bool = True,
    confidence: float = DEFAULTS["confidence"],
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Estimate:
    """The slope of the `correlation_sum` of a series, or of points with a row each.

    A series is embedded in 1 to ``max_dimension`` (10) dimensions. The answer is the slope in the
    first whose slope distribution is within ``threshold`` of the one before, or in the next if that
    is as close and straighter. If there is none, as for noise, the value is None. Give
    ``dimension`` to skip that test. Nor has a series a dimension if its baseline drifts, or if it
    fails the test against ``surrogates``. NaN marks a gap. ``confidence`` is the level of ``ci``.
    The other arguments are those of `correlation_sum`; None for ``delay``, ``theiler`` or
    ``radii`` lets the data decide. Points are not embedded, so ``max_dimension``, ``threshold`` and
    ``surrogates`` have no effect on them.
    """
    values, remarks = live_part(as_data("data", data, rescale))
    threshold = positive_number("threshold", threshold)
    if (count := int(present(values).sum())) < _FEWEST_POINTS:
        raise ValueError(
            f"the data are too short for a dimension: give at least {_FEWEST_POINTS} points, not "
            f"{count}"
        )
    scales = None if radii is None else as_scales("radii", radii, data)
    choices: dict[str, Any] = {
        "rescale": bool(rescale),
        "pairs": pairs,
        "surrogates": flag("surrogates", surrogates),
        "confidence": settings_from(confidence=confidence).confidence,
        "seed": whole_number("seed", seed, 0),
    }
    reasons, measured, noise, highest = outliers(values), values, 0.0, None
    if values.ndim == 1:
        dimension = None if dimension is None else as_dimension("dimension", dimension)
        highest = dimension or DEFAULT_DIMENSIONS
        if max_dimension is not None:
            highest = whole_number("max_dimension", max_dimension, dimension or 2)
        if delay is None:
            delay = affordable(values, choose_delay(values, "mutual_information", threads=threads))
        delay, theiler = time_scales(values, delay, theiler)
        choices = {"delay": delay, "dimension": dimension, "max_dimension": highest} | choices
        if (period := exact_period(values)) and dimension is None:
            blank = Estimate(_QUANTITY, None, None, False, choices, (), (), ())
            return with_notes(blank, [*reasons, note("repeats", period=period)], remarks)
        if period and period < _FEWEST_POINTS:
            reasons.append(note("repeats", period=period))
        measured, noise = denoised(values, delay)
    elif delay is not None or dimension is not None:
        raise ValueError(
            f"data has {values.shape[1]} columns, and only a series is embedded: give one column, "
            f"or leave out {option('dimension' if delay is None else 'delay')}"
        )
    else:
        reasons += _few_distinct(values)
        if theiler is None:
            theiler, short = theiler_of_rows(values)
            reasons += short

    if scales is None:
        scales = default_radii(measured, noise)
        if scales[0] > default_radii(measured)[0]:
            remarks.append(note("noise", size=noise))
    choices |= {"theiler": theiler, "radii": scales.tolist()}
    with Reporter(progress, "Counting pairs") as report:
        counts = count_pairs(
            measured, scales, highest, delay or 1, theiler, pairs, seed, threads, report
        )
    found = _read(counts, extent_of(measured), choices, threshold, threads)
    if values.ndim == 1:
        moving = _moving_baseline(measured, found)
        found = without_value(found) if moving else found
        reasons += moving or drift(values)
    if found.value is not None:
        # N² pairs span only so many decades of C, so too few points also make slopes level off.
        if found.value > (bound := 2 * math.log10(count)):
            reasons.append(note("too_few_points", count=count, bound=bound))
        if values.ndim == 1 and surrogates and (reason := _mere_noise(values, seed, threads)):
            reasons += reason
            found = without_value(found)
    return with_notes(found, reasons, remarks + time_among_axes(values) + unequal_axes(values))


def _few_distinct(points: Vector) -> list[Note]:
    """A sample is enough to show that there are many."""
    count = len(np.unique(evenly(points[present(points)], _FEWEST_POINTS**2), axis=0))
    return [note("repeats.points", count=count)] if count < _FEWEST_POINTS else []


def _read(
    counts: PairCounts,
    extent: float,
    choices: dict[str, Any],
    threshold: float,
    threads: int | None,
) -> Estimate:
    curves = counts.curves(min(tuning.FEWEST_PAIRS, choices["pairs"] or tuning.FEWEST_PAIRS))
    test = None
    if len(curves) == 1 or choices["dimension"]:
        row = choices.get("dimension", 1) - 1
        curves = [curves[row]]
        fits = fit_scaling(curves, extent, _QUANTITY, threads)
        fit, curve = fits[0], curves[0]
    else:
        fits = fit_scaling(curves, extent, _QUANTITY, threads)
        test = convergence(fits, threshold=threshold)
        row = (test.converged_at or 1) - 1
        # The first embedding that suffices may still be cramped, which bends its curve.
        if row + 1 < len(fits) and test.distances[row] < threshold:
            row = min(row, row + 1, key=lambda at: _vagueness(fits[at]))
        choices |= {"dimension": test.converged_at and row + 1, "threshold": threshold}
        fit, curve = fits[row], curves[row]
    blank = Estimate(_QUANTITY, None, None, False, choices, (), tuple(curves), tuple(fits), test)
    if test and test.result is None:
        slopes = ", ".join(f"{each.slope:.2f}" for each in fits if each)
        return with_notes(blank, [note("no_convergence", slopes=slopes)])
    assert isinstance(fit, Result)
    error = block_error(slopes_within(curve.x, counts.influence(row, curve), *fit.regions[0]._span))
    if test:
        # Over few radii, the ripples of a set differ from one embedding to the next.
        error = math.hypot(error, np.std([each.slope for each in fits[row - 1 : row + 2] if each]))
    # A fold in the set puts a factor ln(1/ε) into C. No range of radii tells that from a power,
    # and at the smallest it still takes 1 / ln(1/ε) from the slope.
    shortfall = 1 / max(float(curve.x[-1] - curve.x[0]), 1)
    return read_dimension(blank, fit, error, counts.dimensions[row], shortfall)


def _vagueness(fit: Result | FitFailure) -> tuple[bool, float]:
    return not fit.has_region, curve_error(fit) if isinstance(fit, Result) else math.inf


def _moving_baseline(series: Vector, found: Estimate) -> list[Note]:
    """At radii below its shift, a drifting baseline adds a dimension."""
    shift, smallest = baseline_shift(series, found.choices["delay"]), found.choices["radii"][0]
    if found.value is not None:
        fit = found.fits[found.choices["dimension"] - 1 if found.convergence else 0]
        assert isinstance(fit, Result)
        smallest = math.exp(fit.regions[0]._span[0])
    sign = f"has a baseline that moves by about {shift:.2g}"
    return [note("drift", sign=sign)] if shift > smallest else []


def _mere_noise(series: Vector, seed: int, threads: int | None) -> list[Note]:
    delay, theiler = time_scales(series, affordable(series, stretching_delay(series)))
    orbit = Orbit.of(series, delay, theiler, thread_count(threads))
    if not (reason := linear_noise(series, orbit, seed)):
        return []
    # A sum of sines is linear too, but it is no noise: its neighbours never part.
    pilot = run_pilot(orbit, orbit.dimensions, None, seed)
    return [] if pilot and pilot.stays_close else reason

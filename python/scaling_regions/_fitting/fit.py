"""The main calls."""

from __future__ import annotations

import itertools
import warnings
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from numpy.typing import ArrayLike

from .. import _core
from .._inputs.arrays import Vector, as_errors, is_plain, is_plain_pair
from .._inputs.options import (
    DEFAULT_CONVENTION,
    DEFAULTS,
    Bandwidth,
    Bounds,
    Convention,
    Endpoints,
    FitOptions,
    Prefer,
    Settings,
    settings_from,
    thread_count,
)
from .._inputs.units import has_ranges_with_units
from .._notes import Note
from .._raw import Points, RawResult
from .._records.curve import Curve, as_curve
from .._records.result import DENSITIES_FROM, FitFailure, Result, build_result, result_bytes
from .._running.forecast import announce_long_run
from .._running.memory import require_memory
from .._running.progress import Progress, Reporter, stage
from .replicates import Replicates

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from typing_extensions import Unpack

_TOO_QUICK_TO_REPORT = 2000  # points


class _Job(NamedTuple):
    points: Points
    settings: Settings
    curve: Curve | None


def fit(
    x: ArrayLike,
    y: ArrayLike,
    yerr: ArrayLike | None = None,
    *,
    xerr: ArrayLike | None = None,
    prefer: Prefer = "best",
    confidence: float = DEFAULTS["confidence"],
    min_span: int | None = None,
    min_width: float | None = None,
    length_power: float = DEFAULTS["length_power"],
    error_power: float = DEFAULTS["error_power"],
    bandwidth: Bandwidth = "auto",
    x_range: Bounds | None = None,
    slope_range: Bounds | None = None,
    skip_flat: bool = DEFAULTS["skip_flat"],
    convention: Convention = DEFAULT_CONVENTION,
    max_endpoints: Endpoints = "auto",
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
) -> Result:
    """Find the scaling regions of y against x. For a power law, pass logarithms.

    A line is fitted to every interval and weighted by
    ``length**length_power / error**error_power``, which gives the densities of slopes and ends
    (Deshmukh, Bradley, Garland and Meiss, Chaos 31, 123102, 2021). A second set of weights,
    calibrated on curves whose answer is known, gives each region's probability, reach and
    confidence interval.

    Parameters
    ----------
    x, y
        Real, 1-D, in any order and spacing. Masked and non-finite pairs are dropped with a
        warning. At least 4. An interval takes all the points at a repeated x or none, and their
        order does not matter. They may be quantities of astropy or pint, and x may hold dates or
        durations.
        A 2-D y has a row for each replicate, with its own offset and NaN for gaps. The region is
        found on their common curve, and its intervals come from how they differ.
    yerr
        The standard error of each y, or one for all. Without it the noise is estimated.
    xerr
        Likewise of x. Errors in x would flatten the slope, so it is then York's.
    prefer
        Which region leads: ``"best"``, ``"first"``, ``"last"``, ``"steepest"`` or ``"longest"``.
        On a curve that bends throughout, the middle three give the tangent there.
    confidence
        How often ``ci`` should cover the true slope.
    min_span
        An interval's ends are more than this many points apart. By default 10, or a quarter of
        a short curve's points.
    min_width
        An interval covers at least this fraction of the x range. By default 0.1, and narrower
        regions get an ensemble of their own.
    length_power, error_power
        From 0 to 9. Use ``error_power=1`` for Lyapunov curves.
    bandwidth
        Of the slope density: ``"auto"``, ``"scott"``, ``"silverman"`` or a number. With a number,
        the endpoint densities use ``"auto"``.
    x_range, slope_range
        ``(low, high)`` of the points to keep, and of the slopes to look at. Either may be None.
        Like ``yerr``, they are converted to the units of x and y.
    skip_flat
        Cut flat ends, skip flat intervals, and rank a saturation plateau after sloped regions.
    convention
        ``"adaptive"`` makes the method's choices from the data. ``"standard"`` is the paper's
        algorithm with fixed ones. ``"published"`` follows the authors' program to the digit:
        it keeps the points in the order given, and its ``x_range`` leaves out the upper end, by
        default the largest x.
    max_endpoints
        Let only this many evenly spread points serve as endpoints: O(N + K²), not O(N²). With
        ``"auto"`` the adaptive convention thins crowded curves and those of over 10,000 points.
        None fits every interval, of up to 5,000,000 distinct x.
    threads
        By default, what OpenMP, the CPU affinity and the CPU quota allow. Any count gives the
        same bits.
    progress
        True or False for a bar, or a function of the fraction done. By default a long run shows
        a bar on a terminal or in a notebook.
    executor
        A `concurrent.futures.Executor` to spread the work over. The bits are those of a local run,
        even if Dask loses a worker.
    """
    ranges = {"x_range": x_range, "slope_range": slope_range}
    replicates = None
    if (
        is_plain_pair(x, y)
        and is_plain(yerr)
        and xerr is None
        and not has_ranges_with_units(ranges)
    ):
        x, y = cast("tuple[Vector, Vector]", (x, y))
        curve, points = None, Points(x, y, as_errors(yerr, y))
    else:
        replicates = Replicates.of(x, y, yerr, xerr)
        curve = replicates.mean if replicates else as_curve(x, y, yerr, xerr)
        points = curve._points._replace(of_replicates=bool(replicates))
        x_range, slope_range = curve._converted(ranges).values()
    settings = settings_from(
        min_span=min_span,
        min_width=min_width,
        length_power=length_power,
        error_power=error_power,
        bandwidth=bandwidth,
        x_range=x_range,
        slope_range=slope_range,
        skip_flat=skip_flat,
        convention=convention,
        max_endpoints=max_endpoints,
        prefer=prefer,
        confidence=confidence,
    )
    team = thread_count(threads)
    if executor is None and progress is None and len(points.x) < _TOO_QUICK_TO_REPORT:
        (raw,) = _core.fit_many([points], settings, team, None, DENSITIES_FROM)
    else:
        raw = _fit_and_report(points, settings, team, progress, executor)
    if isinstance(raw, str):
        raise ValueError(raw)
    result = build_result(raw, points, settings, curve)
    if replicates:
        replicates.set_intervals(result)
    warn_of_drops(result.notes)
    return result


def _fit_and_report(
    points: Points, settings: Settings, team: int, progress: Progress, executor: Executor | None
) -> RawResult | str:
    if executor is None:
        announce_long_run(points, settings, team)
    with Reporter(progress, "Fitting") as report:
        if executor is None:
            return _core.fit_many([points], settings, team, report, DENSITIES_FROM)[0]
        from .._running.cluster import spread_blocks

        return spread_blocks(executor, points, settings, report)


def warn_of_drops(notes: Iterable[Note]) -> None:
    """From a public function, to its caller."""
    for note in notes:
        if note.code == "dropped":
            warnings.warn(str(note), stacklevel=3)


def fit_many(
    curves: Iterable[Curve | tuple[ArrayLike, ArrayLike]],
    *,
    threads: int | None = None,
    progress: Progress = None,
    executor: Executor | None = None,
    **options: Unpack[FitOptions],
) -> list[Result | FitFailure]:
    """`fit` each `Curve` or ``(x, y)`` pair, in parallel, and return the results in order.

    A curve that cannot be fitted is named in a warning, and a `FitFailure` takes its place.
    For a table: ``pandas.DataFrame(result.to_dict() for result in results)``.
    """
    results, complaints = _fit_each(curves, options, thread_count(threads), progress, executor)
    for complaint in complaints:
        warnings.warn(complaint, stacklevel=2)
    return results


def fit_quietly(
    curves: Iterable[Curve],
    threads: int | None = None,
    progress: Progress = False,
    **options: Unpack[FitOptions],
) -> list[Result | FitFailure]:
    """For callers that report notes and failures themselves."""
    return _fit_each(curves, options, thread_count(threads), progress, None)[0]


def _fit_each(
    curves: Iterable[Any],
    options: FitOptions,
    team: int,
    progress: Progress,
    executor: Executor | None,
) -> tuple[list[Result | FitFailure], list[str]]:
    if isinstance(curves, Curve | str | dict) or not isinstance(curves, Iterable):
        raise TypeError(
            f"curves is a {type(curves).__name__}: give a list of Curve or of (x, y) pairs"
        )
    # A date or a quantity in a range is another number on each curve.
    shared = None if has_ranges_with_units(options) else settings_from(**options)
    given = list(curves)
    checked = [_job_or_error(curve, shared, options) for curve in given]
    usable = [each for each in checked if not isinstance(each, str)]
    require_memory(
        sum(result_bytes(job.points) for job in usable),
        f"keeping the results of {len(usable):,} curves",
        "fit them in batches, and keep only what you need of each, such as to_dict()",
    )
    if executor is None and usable:
        longest = max(usable, key=lambda job: len(job.points.x))
        announce_long_run(longest.points, longest.settings, team)
    with Reporter(progress, "Fitting") as report:
        fitted = iter(_run(usable, team, report, executor))

    results: list[Result | FitFailure] = []
    failed, with_drops = [], []
    for index, (source, each) in enumerate(zip(given, checked, strict=True)):
        raw = each if isinstance(each, str) else next(fitted)
        curve = source if isinstance(source, Curve) else None
        if isinstance(raw, str):
            results.append(
                FitFailure(curve.label if curve and curve.label else f"curve {index}", raw)
            )
            failed.append(f"{_name(index, curve)}: {raw}")
        else:
            assert not isinstance(each, str)
            results.append(build_result(raw, each.points, each.settings, each.curve))
            if "dropped" in raw["note_codes"]:
                with_drops.append(_name(index, curve))
    kinds = {
        "Dropped points that are masked or not finite from": with_drops,
        "Could not fit": failed,
    }
    return results, [f"{kind} {_first_few(names)}" for kind, names in kinds.items() if names]


def _job_or_error(given: Any, shared: Settings | None, options: FitOptions) -> _Job | str:
    try:
        x, y = given
    except (TypeError, ValueError):
        return "it is neither a Curve nor a pair: give (x, y)"
    if shared and not isinstance(given, Curve) and is_plain_pair(x, y):
        return _Job(Points(x, y), shared, None)
    try:
        curve = given if isinstance(given, Curve) else as_curve(x, y)
        return _Job(curve._points, shared or settings_from(**curve._converted(options)), curve)
    except (TypeError, ValueError) as error:
        return str(error)


def _run(
    jobs: list[_Job], team: int, report: Callable[[float], object], executor: Executor | None
) -> list[RawResult | str]:
    fitted: list[RawResult | str] = []
    for settings, alike in itertools.groupby(jobs, lambda job: job.settings):
        points = [job.points for job in alike]
        part = stage(report, len(fitted) / len(jobs), (len(fitted) + len(points)) / len(jobs))
        if executor is None:
            fitted += _core.fit_many(points, settings, team, part, DENSITIES_FROM)
        else:
            from .._running.cluster import spread_curves

            fitted += spread_curves(executor, points, settings, team, part)
    return fitted


def _name(index: int, curve: Curve | None) -> str:
    return f"curve {index} ({curve.label})" if curve and curve.label else f"curve {index}"


def _first_few(items: list[str], most: int = 10) -> str:
    return "; ".join(items[:most]) + (
        f"; and {len(items) - most} more" if len(items) > most else ""
    )

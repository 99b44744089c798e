"""Whether the answer of `fit` survives a change in its choices."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._fitting.fit import fit_quietly, warn_of_drops
from .._inputs.options import FitOptions
from .._models import _wording
from .._notes import Note
from .._records.base import FORMAT_VERSION, Record
from .._records.curve import Curve, as_curve
from .._records.result import FitFailure, Result
from .._running.progress import Progress, Reporter, stage

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from typing_extensions import Unpack

_SPANS = (2, 5, 10, 20, 50)
# Of the points. Shorter spans change nothing on a long curve, where min_width is the stricter rule.
_LONG_SPANS = (0.15, 0.25)
_WIDTHS = (0.02, 0.05, 0.1, 0.2)
_LENGTH_POWERS = (0, 1, 2)
_ERROR_POWERS = (1, 2, 3)
_BANDWIDTH_FACTORS = (0.5, 1, 2)
_NO_INTERVAL = (math.nan, math.nan)


@dataclass(frozen=True)
class Trial:
    """One fit, with one option changed. The numbers are NaN if no fit was possible."""

    option: str
    value: float
    slope: float
    ci: tuple[float, float]
    has_region: bool
    agrees: bool
    """Whether the verdict is that of the unchanged fit, and the slope within its ci or ± sigma."""


@dataclass(frozen=True, eq=False, repr=False)
class Persistence(Record):
    """The slope and verdict of a curve as each choice of the method varies."""

    result: Result
    """The fit with nothing changed."""
    trials: tuple[Trial, ...]
    notes: tuple[Note, ...]

    @property
    def persists(self) -> bool:
        """Whether the region is credible and every trial agrees."""
        return self.result.has_region and all(trial.agrees for trial in self.trials)

    @property
    def slope_range(self) -> tuple[float, float]:
        slopes = [self.result.slope, *(trial.slope for trial in self.trials)]
        return float(np.nanmin(slopes)), float(np.nanmax(slopes))

    def to_dict(self) -> dict[str, Any]:
        """Plain values. The numbers of a trial that failed are NaN."""
        return {
            "persists": self.persists,
            "slope_range": list(self.slope_range),
            "trials": [{**asdict(trial), "ci": list(trial.ci)} for trial in self.trials],
            "result": self.result.to_dict(),
            "notes": [str(note) for note in self.notes],
            "note_codes": [note.code for note in self.notes],
            "format": FORMAT_VERSION,
        }

    def plot(self) -> Figure:
        """The slope and its interval against each option."""
        from ..plot._models import persistence_figure

        return persistence_figure(self)

    def __str__(self) -> str:
        from .._models._report import describe_persistence

        return describe_persistence(self)

    def __repr__(self) -> str:
        agreeing = sum(trial.agrees for trial in self.trials)
        return f"<Persistence: {agreeing} of {len(self.trials)} trials agree>"


def persistence(
    x: ArrayLike,
    y: ArrayLike,
    *,
    yerr: ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[FitOptions],
) -> Persistence:
    """`fit` a curve about twenty times, changing one choice at a time.

    ``min_span``, ``min_width``, ``length_power``, ``error_power`` and ``bandwidth`` vary about
    ``options``, which are those of `fit`. The paper chose its n this way: any value will do in a
    range over which the answer persists.
    """
    found = persistence_of(as_curve(x, y, yerr), threads, progress, options)
    warn_of_drops(found.notes)
    return found


def persistence_of(
    curve: Curve,
    threads: int | None,
    progress: Progress,
    options: FitOptions,
    fit: Callable[..., list[Result | FitFailure]] = fit_quietly,
) -> Persistence:
    with Reporter(progress, "Fitting") as report:
        (result,) = fit([curve], threads, stage(report, 0, 0.05), **options)
        if isinstance(result, FitFailure):
            raise ValueError(result.error)
        changes = _changes(result)
        trials, failures = [], []
        marks = np.linspace(0.05, 1, len(changes) + 1)
        for (option, value), start, end in zip(changes, marks, marks[1:], strict=False):
            (other,) = fit(
                [curve], threads, stage(report, start, end), **{**options, option: value}
            )
            if isinstance(other, FitFailure):
                failures.append(_wording.failed_trial(option, value, other.error))
                trials.append(Trial(option, value, math.nan, _NO_INTERVAL, False, False))
            else:
                ci, agrees = other.ci or _NO_INTERVAL, _agrees(other, result)
                trials.append(Trial(option, value, other.slope, ci, other.has_region, agrees))
            report(float(end))
    return Persistence(result, tuple(trials), (*result.notes, *failures))


def _changes(result: Result) -> list[tuple[str, float]]:
    count = len(result.x)
    longest = max(round(_LONG_SPANS[-1] * count), _SPANS[0])
    spans = {span for span in _SPANS if span <= longest}
    spans |= {span for share in _LONG_SPANS if (span := round(share * count)) > max(spans)}
    values = {
        "min_span": sorted(spans),
        "min_width": _WIDTHS,
        "length_power": _LENGTH_POWERS,
        "error_power": _ERROR_POWERS,
        "bandwidth": [factor * result.slope_density.bandwidth for factor in _BANDWIDTH_FACTORS],
    }
    return [(option, value) for option, each in values.items() for value in each]


def tolerance_band(result: Result) -> tuple[float, float]:
    """The slopes that agree with a result."""
    low, high = result.ci or (result.slope, result.slope)
    return min(low, result.slope - result.sigma), max(high, result.slope + result.sigma)


def _agrees(other: Result, result: Result) -> bool:
    low, high = tolerance_band(result)
    return other.has_region == result.has_region and low <= other.slope <= high

"""Every fit, as a table."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._inputs.arrays import Vector
from .._inputs.options import IntervalOptions, Settings, settings_from, thread_count
from .._notes import Note, as_notes, coded
from .._raw import Points
from .._records.base import Record
from .._records.curve import as_curve
from .._running.memory import require_memory
from .._running.progress import Progress, Reporter
from .fit import warn_of_drops

if TYPE_CHECKING:
    from typing_extensions import Unpack

_DTYPES = (np.int64, np.int64, np.float64, np.float64, np.float64, np.float64, np.float64)


@dataclass(frozen=True, eq=False, repr=False)
class IntervalFits(Record):
    """One entry a fit, ordered by ``left`` and then ``right``, which index ``x`` and ``y``."""

    left: NDArray[np.int64]
    right: NDArray[np.int64]
    slope: Vector
    intercept: Vector
    length: Vector
    error: Vector
    weight: Vector
    x: Vector
    y: Vector
    notes: tuple[Note, ...]

    def __repr__(self) -> str:
        return f"<IntervalFits: {len(self.slope):,} fits to {len(self.x):,} points>"


def interval_fits(
    x: ArrayLike,
    y: ArrayLike,
    yerr: ArrayLike | None = None,
    *,
    threads: int | None = None,
    progress: Progress = None,
    **options: Unpack[IntervalOptions],
) -> IntervalFits:
    """The fits that `fit` reduces, with weights that sum to 1. Options are as there.

    The default convention is ``"standard"``.

    The table takes 56 bytes a fit. One that would not fit in memory is refused before it is made.
    """
    curve = as_curve(x, y, yerr)
    options.setdefault("convention", "standard")
    with Reporter(progress, "Fitting") as report:
        fits = tabulate_fits(
            curve._points, settings_from(**curve._converted(options)), thread_count(threads), report
        )
    warn_of_drops(fits.notes)
    return replace(fits, notes=as_notes(curve.notes) + fits.notes)


def tabulate_fits(
    points: Points, settings: Settings, threads: int, report: _core.Report
) -> IntervalFits:
    raw = _core.interval_fits(points, settings, threads, report, _allocate)
    left, right, slope, intercept, length, error, weight = raw["columns"]
    notes = coded(raw["note_codes"], raw["notes"])
    return IntervalFits(
        left, right, slope, intercept, length, error, weight, raw["x"], raw["y"], notes
    )


def _allocate(n_fits: int) -> list[NDArray[Any]]:
    require_memory(
        8 * len(_DTYPES) * n_fits,
        f"a table of {n_fits:,} fits",
        "use fit(), which stores none, or pass max_endpoints",
    )
    return [np.empty(n_fits, dtype) for dtype in _DTYPES]

"""What in the raw data can spoil an answer without showing in its curve."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..._inputs.arrays import Vector
from ..._notes import Note, note
from ..._records.estimate import Estimate
from .. import _tuning as tuning
from .._curves.data import widths_of
from .._curves.delay import correlation_time
from .._curves.gaps import present


def with_notes(found: Estimate, doubts: Iterable[Note], remarks: Iterable[Note] = ()) -> Estimate:
    """Doubts lead the notes, and any of them costs the answer its credibility."""
    doubts = tuple(doubts)
    notes = (*doubts, *found.notes, *remarks)
    return replace(found, credible=found.credible and not doubts, notes=notes)


def without_value(found: Estimate) -> Estimate:
    return replace(found, value=None, sigma=None, ci=None, notes=())


def wild_values(data: Vector) -> list[Note]:
    """A marker such as -9999 stretches the range, from which every scale is chosen."""
    for axis in data.reshape(len(data), -1).T:
        ordered = np.sort(axis[present(axis)])
        gaps = np.diff(ordered)
        below = int(gaps.argmax()) + 1
        count = min(below, len(ordered) - below)
        if gaps.max() > tuning.WIDE_GAP * np.ptp(ordered) and count <= tuning.FEW * len(ordered):
            index = int(np.nanargmin(axis) if count == below else np.nanargmax(axis))
            return [note("wild_values", count=count, value=axis[index], index=index)]
    return []


def recurs(series: Vector) -> bool:
    return bool(present(series).sum() >= tuning.FEWEST_MEMORIES * correlation_time(series))


def drift(series: Vector) -> list[Note]:
    sign = f"lasts under {tuning.FEWEST_MEMORIES} autocorrelation times"
    return [] if recurs(series) else [note("drift", sign=sign)]


def unequal_axes(data: Vector) -> list[Note]:
    widths = np.atleast_1d(widths_of(data))
    ratio = widths.max() / widths[widths > 0].min()
    return [note("unequal_axes", ratio=ratio)] if ratio > tuning.DECADE else []

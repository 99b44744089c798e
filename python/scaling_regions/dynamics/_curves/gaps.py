"""Gaps in the data, which are NaN. No delay vector spans one."""

import numpy as np
from numpy.typing import NDArray

from ..._inputs.arrays import Vector

Times = NDArray[np.int64]


def present(data: Vector) -> NDArray[np.bool_]:
    """For each value of a series, or each row of points."""
    return np.asarray(~np.isnan(data.reshape(len(data), -1)[:, 0]))


def runs(flags: NDArray[np.bool_]) -> tuple[Times, Times]:
    """Where each run of True starts, and how long it is."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2] - edges[::2]


def clear_starts(data: Vector, span: int) -> Times:
    """The times that begin `span` samples without a gap."""
    missing = np.concatenate([[0], np.cumsum(~present(data))])
    return np.flatnonzero(missing[span:] == missing[:-span])


def longest_stretch(data: Vector) -> Vector:
    starts, lengths = runs(present(data))
    best = lengths.argmax()
    return data[starts[best] : starts[best] + lengths[best]]


def bridged(series: Vector, longest: int) -> Vector:
    """With a spline through each inner gap of up to `longest` samples."""
    from scipy.interpolate import CubicSpline

    known = present(series)
    lengths = runs(~known)[1]
    times = np.flatnonzero(~known)[np.repeat(lengths <= longest, lengths)]
    filled = series.copy()
    filled[times] = CubicSpline(np.flatnonzero(known), series[known], extrapolate=False)(times)
    return filled

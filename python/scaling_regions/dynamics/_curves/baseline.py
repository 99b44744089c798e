"""How far the baseline of a series drifts."""

import numpy as np

from ..._inputs.arrays import Vector
from .. import _tuning as tuning
from .data import evenly, standardised
from .gaps import clear_starts


def baseline_shift(series: Vector, delay: int) -> float:
    """The largest shift between two parts of the series, or 0 if none is clear.

    A shift moves every delay vector along (1, ..., 1), off the thin set that another part traces.
    That shows long before the means of the parts differ by more than chance.
    """
    from scipy.spatial import cKDTree

    parts, axes, near = tuning.DRIFT_PARTS, tuning.DRIFT_DIMENSION, tuning.DRIFT_NEIGHBOURS
    scaled, unit = standardised(series)
    times = evenly(clear_starts(series, (axes - 1) * delay + 1), tuning.FIRST_SAMPLE)
    if len(times) < 2 * parts * near:
        return 0.0
    times = times[: len(times) // parts * parts].reshape(parts, -1)
    vectors = scaled[times[..., None] + delay * np.arange(axes)]
    references = np.array([evenly(part, tuning.PILOT_REFERENCES) for part in vectors])
    shifts = np.empty((parts, *references.shape[:2]))
    for row, part in zip(shifts, vectors, strict=True):
        clouds = part[cKDTree(part).query(references, near)[1]]
        centres = clouds.mean(axis=2)
        clouds -= centres[:, :, None]
        # Generalised least squares, which trusts the directions in which the set is thin.
        scatter = clouds.swapaxes(2, 3) @ clouds + 1e-12 * np.eye(axes)
        weights = np.linalg.inv(scatter).sum(axis=3)
        row[:] = (weights * (references - centres)).sum(axis=2) / weights.sum(axis=2)
    # The set's curvature pushes both parts of a pair the same way, and a shift opposite ways.
    shifts = np.concatenate([shifts, -shifts.swapaxes(0, 1)], axis=2)
    clear = (shifts > 0).mean(axis=2) > tuning.DRIFT_SHARE
    return unit * float(np.median(shifts, axis=2).max(where=clear, initial=0))

"""Whether the order of a set's rows means time."""

import numpy as np

from ..._inputs.arrays import Vector
from ..._notes import Note, note
from .. import _tuning as tuning
from .._curves.data import extent_of, widths_of
from .._curves.delay import time_scales
from .._curves.gaps import present
from .doubts import recurs


def theiler_of_rows(points: Vector) -> tuple[int, list[Note]]:
    """The window, and any doubt.

    Successive rows of an orbit are close for no reason but time, and the orbit brings its true
    neighbours when it comes back. A sorted table never comes back: a window would remove them all.
    """
    moving = points[:, widths_of(points) > 0]
    if all(recurs(axis) for axis in moving.T):
        widest = moving[:, widths_of(moving).argmax()]
        return time_scales(widest, 1)[1], []
    steps = np.diff(moving[present(moving)], axis=0) / extent_of(moving)
    is_sorted = ((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)).any()
    # A path keeps its heading from one row to the next; a table jumps.
    is_path = np.sum(np.diff(steps, axis=0) ** 2) < np.sum(steps**2)
    short = is_path and not is_sorted
    return 0, [note("short_orbit", least=tuning.FEWEST_MEMORIES)] if short else []

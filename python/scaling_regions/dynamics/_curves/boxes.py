"""Box counting, of a sample of points or of a set of pixels."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import _core
from ..._inputs.arrays import Vector
from ..._inputs.options import flag, thread_count
from ..._notes import option
from ..._records.curve import Curve, box_curve
from ..._running.progress import Progress, Reporter
from .. import _tuning as tuning
from .data import as_data, as_scales, extent_of, quantisation_step
from .gaps import present
from .pixels import Pixels, as_image, lattice_pixels


def box_count(
    points: ArrayLike,
    sizes: ArrayLike | None = None,
    *,
    rescale: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Curve:
    """ln N against ln 1/ε, where N boxes of side ε hold a point. Memory grows with N alone.

    The grid starts at the least value on each axis. By default ε is the extent of the data over a
    whole number, down to where a box holds 10 points on average or reaches the data's resolution.
    ``rescale`` first scales each axis to [0, 1].

    A 2-D or 3-D Boolean array is an image of the set, and ε is in pixels. For an image, or the
    coordinates of one, the default sizes are whole numbers of pixels, down to 1.
    """
    team = thread_count(threads)
    image = as_image(points, flag("rescale", rescale), team)
    shape = image or as_shape(as_data("points", points, rescale), team)
    return count_curve(shape, box_sizes(shape, sizes, points), progress)


@dataclass(frozen=True)
class Sample:
    """Points drawn from a set, a row each."""

    points: Vector
    threads: int

    @property
    def axes(self) -> int:
        return int(self.points.shape[1])

    @property
    def extent(self) -> float:
        return extent_of(self.points)

    def count(self, sizes: Vector, report: _core.Report = None) -> NDArray[np.int64]:
        return _core.count_boxes(self.points - self.points.min(axis=0), sizes, self.threads, report)

    def default_sizes(self) -> Vector:
        extent = self.extent
        # A box of a few levels holds an uneven number of them, so stop well above the resolution.
        finest = extent / max(3 * quantisation_step(self.points), 1e-7 * extent)
        most = len(self.points) / tuning.POINTS_PER_BOX
        divisions = 2.0
        while (
            divisions < finest
            and self.count(extent / (divisions * np.array([2**0.5, 2]))).max() <= most
        ):
            divisions *= 2
        ladder = np.geomspace(1, max(min(divisions, finest), 2), tuning.SCALES)
        return extent / np.unique(ladder.round())[::-1]


def as_shape(data: Vector, threads: int) -> Sample | Pixels:
    points = data[present(data)].reshape(-1, data[0].size)
    return lattice_pixels(points, threads) or Sample(points, threads)


def box_sizes(shape: Sample | Pixels, sizes: ArrayLike | None, points: ArrayLike) -> Vector:
    if sizes is None:
        return shape.default_sizes()
    scales = as_scales("sizes", sizes, points)
    if scales[0] < 1e-15 * shape.extent:
        raise ValueError(
            f"{option('sizes')} go down to {scales[0]:g}, below the rounding of the points: give "
            "larger ones"
        )
    return scales


def count_curve(shape: Sample | Pixels, sizes: Vector, progress: Progress) -> Curve:
    with Reporter(progress, "Counting boxes") as report:
        return box_curve(sizes, np.log(shape.count(sizes, report)), shape.axes, "boxes")

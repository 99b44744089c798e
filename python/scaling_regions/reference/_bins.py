"""From sorted points to the few dozen bins that the calibrated weights work on."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from .._inputs.arrays import Vector

Indices = NDArray[np.intp]

SIGNIFICANT = 3.5  # standard deviations
MEDIAN_SQUARE = 0.4549  # of a standard normal variable


@dataclass(frozen=True)
class Noise:
    variance: Vector  # of each point, with y scaled to its range
    rough: bool  # on a smooth curve the variance measures bends, not noise
    suspects: Indices


@dataclass(frozen=True)
class Bins:
    """Weighted means of runs of points, on axes scaled to their ranges."""

    x: Vector
    y: Vector
    variance: Vector
    first: Indices  # point of each bin, and then the count of points

    def pooled(self, edges: Indices) -> Bins:
        weight = 1 / self.variance[: edges[-1]]
        total = np.add.reduceat(weight, edges[:-1])
        x, y = (
            np.add.reduceat(weight * values[: edges[-1]], edges[:-1]) / total
            for values in (self.x, self.y)
        )
        return Bins(x, y, 1 / total, self.first[edges])


def even_parts(size: int, parts: int) -> Indices:
    return np.arange(parts + 1) * size // parts


def mixed_order(x: Vector, y: Vector, yerr: Vector) -> Indices:
    """Shuffles the points at each x, as the core does, so that their given order is no trend."""
    way = -1 if np.cov(x, y)[0, 1] < 0 else 1
    order, state = np.lexsort((yerr, way * y, x)), 1
    for begin, end in pairwise([*np.unique(x, return_index=True)[1], len(x)]):
        for i in range(begin, end if end - begin > 1 else begin):
            state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
            other = i + (state >> 33) % int(end - i)
            order[[i, other]] = order[[other, i]]
    return order


def estimate_noise(x: Vector, y: Vector) -> Noise:
    n, y = len(x), y / (np.ptp(y) or 1)
    gap = x[2:] - x[:-2]
    share = np.divide(x[1:-1] - x[:-2], gap, out=np.full(n - 2, 0.5), where=gap > 0)
    distance = y[1:-1] - y[:-2] - share * (y[2:] - y[:-2])
    products = distance[1:] * distance[:-1]
    rough = -np.sign(products[abs(products) > 1e-18]).sum() > 0.15 * n
    squares = np.pad(distance**2 / (2 - 2 * share * (1 - share)), 1, mode="edge")
    squares = np.maximum(squares, _rounding(y)).clip(1e-18)

    edges = even_parts(n, min(max(n // 8, 1), 64))
    blocks, sizes = len(edges) - 1, np.diff(edges)
    typical = np.empty(blocks)
    for block in range(blocks):
        near = squares[edges[max(block - 1, 0)] : edges[min(block + 2, blocks)]]
        sample = np.sort(near[even_parts(len(near), min(len(near), 31))[:-1]])
        typical[block] = sample[len(sample) // 2] / MEDIAN_SQUARE
    far = squares > SIGNIFICANT**2 * np.repeat(typical, sizes)
    sums = np.add.reduceat(np.where(far, np.repeat(typical, sizes), squares), edges[:-1])

    # Bartlett's test of equal variances. Neighbouring distances share points.
    mean = sums.sum() / n
    statistic = sizes @ np.log(mean * sizes / sums) * 18 / 35
    if statistic <= blocks + SIGNIFICANT * np.sqrt(2 * blocks):
        return Noise(np.full(n, mean), rough, np.flatnonzero(far))
    smoothed, counts = (np.convolve(each, [1, 2, 1])[1:-1] for each in (sums, sizes))
    levels = smoothed / counts
    median = np.sort(levels)[blocks // 2]
    levels = levels.clip(median / 30) if rough else np.full(blocks, median)
    return Noise(np.repeat(levels, sizes), rough, np.flatnonzero(far))


def _rounding(y: Vector) -> Vector:
    """Runs of equal y between steps are rounding, whose variance is a step squared over 12."""
    edges = np.r_[0, np.flatnonzero(np.diff(y)) + 1, len(y)]
    sizes, steps = np.diff(edges), np.pad(abs(np.diff(y[edges[:-1]])), 1, constant_values=1)
    variance = (sizes > 1) * np.minimum(steps[:-1], steps[1:]) ** 2 / 12
    return np.repeat(variance * ((sizes > 1).sum() >= 3), sizes)


def outliers(x: Vector, y: Vector, noise: Noise, yerr: Vector) -> list[int]:
    n, height = len(x), np.ptp(y)
    limit = np.sqrt(2 * np.log(n / 0.001))

    def departure(point: int, begin: int, end: int) -> tuple[float, float]:
        """From the Theil-Sen line through the others, and their scatter about it."""
        others = [i for i in range(max(begin, 0), min(end, n)) if i != point]
        slopes = [(y[j] - y[i]) / (x[j] - x[i]) for i, j in combinations(others, 2) if x[j] > x[i]]
        off = y[point] - y[others] + np.median(slopes or [0]) * (x[others] - x[point])
        return np.median(off), np.median(abs(off - np.median(off))) / np.sqrt(MEDIAN_SQUARE)

    def is_outlier(i: int) -> bool:
        distance, scatter = departure(i, i - 5, i + 6)
        errors = abs(distance) / max(scatter, np.sqrt(noise.variance[i]) * height, yerr[i])
        if errors <= limit:
            return False
        if i in (0, n - 1):
            return bool(abs(distance) > height / 2 and errors > limit**2)
        before = departure(i, i - 5, i + 1)[0] if i > 1 else y[i] - y[0]
        after = departure(i, i, i + 6)[0] if i < n - 2 else y[i] - y[-1]
        return bool(min(before / distance, after / distance) > 0.5)

    return [i for i in noise.suspects if n > 6 and is_outlier(i)]


def fine_bins(x: Vector, y: Vector, variance: Vector) -> Bins:
    """At most 1,024, even in the sum of rank and x."""
    n = len(x)
    x, y = (x - x[0]) / np.ptp(x), (y - y[0]) / (np.ptp(y) or 1)
    points = Bins(x, y, variance, np.arange(n + 1))
    if n <= 1024:
        return points
    return points.pooled(_edges(512 * (np.arange(n) / (n - 1) + x), 1024))


def _edges(position: Vector, count: int) -> Indices:
    # The odd offset keeps evenly spaced points off the edges, where rounding would decide.
    label = np.minimum(np.floor(position + 0.0137), count - 1)
    return np.flatnonzero(np.diff(label, prepend=-1, append=count))


def coarse_edges(fine: Bins) -> Indices:
    """Even in the sum of rank and length on the plot."""
    distinct = np.flatnonzero(np.diff(fine.x, prepend=-1, append=2) > 0)
    if len(distinct) - 1 <= 40:
        return distinct
    # A pen that moves only when y leaves its noise behind.
    pen = [fine.y[0]]
    for y, band in zip(fine.y[1:], SIGNIFICANT * np.sqrt(fine.variance[1:]), strict=True):
        pen.append(min(max(pen[-1], y - band), y + band))
    steps = np.hypot(np.diff(fine.x), np.diff(pen))
    count = int(np.clip(16 * steps.sum(), 40, 96))
    # No bin is spent inside a gap or a jump.
    arc = np.r_[0, np.minimum(steps, steps.sum() / count).cumsum()]
    position = (arc / arc[-1] + fine.first[:-1] / fine.first[-2]) / 2
    return distinct[_edges(count * position[distinct[:-1]], count)]


def wander_rate(fine: Bins) -> float:
    """The variance that the slope gains in a unit of x, if it is a random walk; otherwise 0.

    Only then is the rate that third differences give the same at every spacing.
    """
    size, rates = len(fine.x), []
    lag = 2 if size > 512 else 1
    while size >= 150 and 12 * lag <= size:
        room = size - 3 * lag
        at = even_parts(room, min(room, 127))[:-1] + lag * np.arange(4)[:, None]
        a, b, c = runs = np.diff(fine.x[at], axis=0)
        if not (runs > 0).all():
            return 0
        before, after = np.diff(np.diff(fine.y[at], axis=0) / runs, axis=0) / [a + b, b + c]
        squares = np.sort((after - before) ** 2 * (a + b) * (b + c) / b)
        rates.append(squares[len(squares) // 2] / MEDIAN_SQUARE)
        reversals = np.mean(before * after < 0)
        if abs(reversals - 0.42) > SIGNIFICANT / 2 / np.sqrt(min(size // lag, 127)):
            return 0
        lag *= 2
    return max(rates) if rates and max(rates) < 16 * min(rates) else 0

"""The calibrated weights: a line and a cubic through every run of bins, and their measures."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._inputs.arrays import Vector
from ._bins import SIGNIFICANT, Bins, Indices

SMALL = 0.1
TOLERANCE = 0.03
TEMPERING = 0.625  # the power of a member's weight in a consensus
LENT_DEGREES = 20
TRENDLESS_ODDS = 30
# Columns that agree to this are one, since differences give a derivative no better.
DEPENDENT = 1e-8
PLACES = ("first", "last", "steepest")


@dataclass(frozen=True)
class Candidates:
    """Lines through the bins from `left` to `right`, and tangents of the cubics through them."""

    left: Indices
    right: Indices
    slope: Vector
    error: Vector
    place: Vector  # of a tangent; NaN for a line
    measures: dict[str, Vector]

    def weights(self, powers: Mapping[str, float]) -> Vector:
        logarithm = sum(powers[name] * values for name, values in self.measures.items())
        return np.asarray(np.exp(np.clip(logarithm, -86, 60)))


class Runs:
    """Orthonormal polynomials up to the cubic on each run of three bins or more."""

    def __init__(self, bins: Bins, wanders: bool) -> None:
        self.bins, self.wanders, size = bins, wanders, len(bins.x)
        self.left, self.right = left, right = np.triu_indices(size, 2)
        self.count, self.width = right - left + 1, bins.x[right] - bins.x[left]
        variance = resolved_variance(bins)

        inside = (np.arange(size) >= left[:, None]) & (np.arange(size) <= right[:, None])
        rows, t = inside / np.sqrt(variance), (bins.x - bins.x[left, None]) / self.width[:, None]
        # For each degree: the polynomial's coefficients, y's part in it, and what y then has left.
        self.polynomials, self.parts, self.squares = least_squares(
            [rows * t**degree * (self.count > degree)[:, None] for degree in range(4)],
            rows * (bins.y - bins.y[left, None]),
        )

        self.unit_error = self.polynomials[1, 1] / self.width
        self.slope = self.parts[1] * self.unit_error
        self.line_misfit = (self.squares[1] + 2) / self.count
        self.cubic_misfit = (self.squares[3] + 3) / (self.count - 1).clip(3)
        self.error = self.unit_error * np.sqrt(self.line_misfit)
        self.points = bins.first[right + 1] - bins.first[left]

    def candidates(
        self, prefer: str = "best", *, leading: bool = True, skip_flat: bool = True
    ) -> Candidates:
        """A region after the leading one takes no account of `prefer`."""
        measures = self._measures()
        late = 2 * self.bins.x[self.right] - 2 * SMALL
        wanders = self.wanders * np.where(leading and prefer == "first", late, 0.5)
        if not leading:
            measures["further"] = measures["length"]
        elif skip_flat:
            measures["level"] = 4 * self.error**2 / (4 * self.error**2 + self.slope**2)
        measures["wanders"] = wanders
        slope, error, place = self.slope, self.error, np.full(len(self.slope), np.nan)
        runs, kept = np.arange(len(slope)), self.points >= 4
        if leading and prefer in PLACES:
            measures |= self._measures_of_place(prefer)
            place_, slope_, error_, tangents = self._tangents(prefer)
            tangents["wanders"] = wanders
            zero = np.zeros(len(slope))
            measures = {
                name: np.r_[measures.get(name, zero), tangents.get(name, zero)]
                for name in measures | tangents
            }
            slope, error, place = np.r_[slope, slope_], np.r_[error, error_], np.r_[place, place_]
            runs, kept = np.r_[runs, runs], np.r_[kept, ~np.isnan(place_)]
            if prefer == "steepest":
                steepest = (abs(self.slope) - SIGNIFICANT * self.error).max(initial=0) + 1e-9
                measures["steepness"] = np.log(((abs(slope) + error) / steepest).clip(SMALL, 1))
        return Candidates(
            self.left[runs[kept]],
            self.right[runs[kept]],
            slope[kept],
            error[kept],
            place[kept],
            {name: values[kept] for name, values in measures.items()},
        )

    def _widened(self, below: Indices | int, above: Indices | int) -> Indices:
        """Of each run, the one that reaches so many bins further, as far as the curve goes."""
        size = len(self.bins.x)
        index = np.zeros((size, size), np.intp)
        index[self.left, self.right] = np.arange(len(self.left))
        return np.asarray(
            index[(self.left - below).clip(0), (self.right + above).clip(None, size - 1)]
        )

    def _measures(self) -> dict[str, Vector]:
        size, (_, line, _, cubic) = len(self.bins.x), self.squares
        rise, misfit = abs(self.slope) * self.width, self.line_misfit.clip(1)
        quarter = (self.count // 4).clip(2)
        at_start, at_end = self.left == 0, self.right == size - 1
        counts = np.diff(self.bins.first)
        walked = np.r_[0, np.cumsum(3 * counts * (counts * self.bins.variance).clip(None, 1))]
        walk = SIGNIFICANT**2 * (walked[self.right + 1] - walked[self.left])

        def beside_rise(squares: Vector, share: float, least_slope: float) -> Vector:
            per_rise = self.unit_error**2 / (self.slope**2 + least_slope**2)
            return np.asarray(np.log1p(squares.clip(0) * per_rise / share**2))

        def stands_out(by: Indices) -> Vector:
            return _contrast(self.cubic_misfit[self._widened(by, by)].clip(1), misfit)

        def goes_on(wider: Indices) -> Vector:
            return np.asarray((misfit / self.line_misfit[wider]).clip(None, 1))

        return {
            "constant": np.ones(len(rise)),
            "length": np.log(np.hypot(self.width, rise.clip(None, 1))),
            "share": np.log((self.count / min(size, 40)).clip(None, 1)),
            "misfit": np.log(misfit),
            "scatter": beside_rise(line + 2, TOLERANCE, 1),
            "bend": beside_rise(line - cubic - 2 * self.cubic_misfit, 0.005, SMALL),
            "smooth": (line - cubic) / (line + 4),
            "stands_out": stands_out(quarter),
            "stands_far": stands_out(self.count),
            "goes_on": ~at_start * goes_on(self._widened(quarter, 0))
            + ~at_end * goes_on(self._widened(0, quarter)),
            "ends": 1.0 * at_start + at_end,
            "whole": 1.0 * (at_start & at_end),
            "walk": walk / (walk + rise**2) * (1 - 1 / misfit),
        }

    def _measures_of_place(self, prefer: str) -> dict[str, Vector]:
        size, far = len(self.bins.x), self._widened(self.count, self.count)
        beyond = {"first": self.left, "last": size - 1 - self.right}.get(prefer, 0 * self.left)
        return {
            "in_a_bend": _contrast(
                self.line_misfit[far] ** 0.5, self.cubic_misfit[far] ** 0.5
            ).clip(0),
            "points": np.log(self.points / self.bins.first[-1]),
            "from_the_end": np.sqrt(beyond / size),
        }

    def _tangents(self, prefer: str) -> tuple[Vector, Vector, Vector, dict[str, Vector]]:
        """Their places, which are NaN where a run has none, slopes, errors and measures."""
        start, cubic = self.bins.x[self.left], np.einsum("kn,kdn->dn", self.parts, self.polynomials)

        def derivative(polynomial: Vector, t: Vector) -> Vector:
            return np.asarray(
                (polynomial[1] + 2 * polynomial[2] * t + 3 * polynomial[3] * t**2) / self.width
            )

        t = ((prefer == "last") - start) / self.width
        if prefer == "steepest":
            inflection = np.divide(-cubic[2], 3 * cubic[3], out=0 * t, where=cubic[3] != 0)
            places = np.array([0 * t, 0 * t + 1, inflection.clip(0, 1)])
            t = np.choose(abs(derivative(cubic, places)).argmax(axis=0), places)
        counts = (self.count >= 5) & ((t > 0) | (self.left == 0))
        counts &= (t < 1) | (self.right == len(self.bins.x) - 1)
        slope, slopes = derivative(cubic, t), [derivative(each, t) for each in self.polynomials]
        error, scale = (
            np.linalg.norm(slopes, axis=0) * self.cubic_misfit**0.5,
            np.hypot(slope, TOLERANCE),
        )
        measures = {
            "tangent": np.ones(len(t)),
            "tangent_misfit": np.log(self.cubic_misfit.clip(1)),
            "tangent_error": np.log1p((error / scale / TOLERANCE) ** 2),
            "tangent_cubic": np.log1p((self.parts[3] * slopes[3] / scale / SMALL) ** 2),
        }
        return np.where(counts, start + t * self.width, np.nan), slope, error, measures


def member_weights(left: Indices, right: Indices, weight: Vector, size: int) -> Vector:
    """0 for the runs that miss the step between two bins that the most weight spans."""
    step = np.cumsum(np.bincount(left, weight, size) - np.bincount(right, weight, size)).argmax()
    return np.asarray(weight * ((left <= step) & (right > step)))


def median_ends(left: Indices, right: Indices, shares: Vector) -> list[int]:
    return [int(np.searchsorted(np.bincount(ends, shares).cumsum(), 0.5)) for ends in (left, right)]


def resolved_variance(bins: Bins) -> Vector:
    """Nothing counts as fitting better than a small share of its rise."""
    size, steps = len(bins.x), np.pad(abs(np.diff(bins.y) / np.diff(bins.x)), 2)
    slopes = np.max([steps[i : i + size] for i in range(4)], axis=0).clip(0.0005, 1)
    return np.asarray(bins.variance + (0.0005 * slopes) ** 2 * size / 40)


def least_squares(columns: list[Vector], y: Vector) -> tuple[Vector, Vector, Vector]:
    """Modified Gram-Schmidt on each row of the arrays. It passes over a dependent column.

    For each orthonormal column: its coefficients, y's part in it, and what y then has left.
    """
    inverse = np.zeros((len(columns), len(columns), len(y)))
    parts, squares = np.zeros((2, len(columns), len(y)))
    basis: list[Vector] = []
    for index, column in enumerate(columns):
        inverse[index, index], before = 1, _dot(column, column)
        for other, coefficients in zip(basis, inverse, strict=False):
            overlap = _dot(column, other)
            column = column - overlap[:, None] * other
            inverse[index] -= overlap * coefficients
        norm = _dot(column, column)
        scale = np.where(norm > DEPENDENT**2 * before, norm, np.inf) ** -0.5
        basis.append(column * scale[:, None])
        inverse[index] *= scale
        parts[index] = _dot(y, basis[-1])
        y = y - parts[index][:, None] * basis[-1]
        squares[index] = _dot(y, y)
    return inverse, parts, squares


def _dot(a: Vector, b: Vector) -> Vector:
    return np.asarray(np.einsum("ij,ij->i", a, b))


def _contrast(a: Vector, b: Vector) -> Vector:
    return (a - b) / (a + b)

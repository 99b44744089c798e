"""The records that cross the bindings."""

from __future__ import annotations

from typing import Any, NamedTuple, TypedDict

from numpy.typing import NDArray

from ._inputs.arrays import Vector


class Points(NamedTuple):
    x: Vector
    y: Vector
    yerr: Vector | None = None
    xerr: Vector | None = None
    of_replicates: bool = False


class RawDefaults(TypedDict):
    length_power: float
    error_power: float
    skip_flat: bool
    confidence: float
    convention: int


class RawDensity(TypedDict):
    grid: Vector
    pdf: Vector
    bandwidth: float
    mode: float


class RawDensities(TypedDict):
    slope_density: RawDensity
    left_density: RawDensity
    right_density: RawDensity
    slopes: Vector
    weights: Vector


class RawRegion(TypedDict):
    slope: float
    sigma: float
    fwhm: float
    p_fwhm: float
    member_sigma: float
    member_fraction: float
    x_left: float
    x_right: float
    intercept: float
    credible: bool
    ci: tuple[float, float]
    reach: tuple[float, float]
    reason: str | None
    probability: float
    mode: float
    intercept_ci: tuple[float, float]
    x_intercept: float
    x_intercept_ci: tuple[float, float]
    _band: tuple[float, float]


class RawPoints(TypedDict):
    x: Vector
    y: Vector
    notes: list[str]
    note_codes: list[str]


class RawTable(RawPoints):
    columns: list[NDArray[Any]]


class RawResult(RawPoints):
    regions: list[RawRegion]
    crossovers: list[tuple[float, tuple[float, float]]]
    xerr: Vector | None
    densities: RawDensities | None
    n_fits: int
    yerr: Vector | None
    x_set_aside: Vector | None
    y_set_aside: Vector | None
    thinned: bool

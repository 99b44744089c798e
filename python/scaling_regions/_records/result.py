"""What a fit returns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._inputs.arrays import Vector, as_floats
from .._inputs.options import Settings
from .._notes import Note, as_notes, coded
from .._raw import Points, RawDensities, RawResult
from .base import FORMAT_VERSION, Record
from .curve import Curve
from .density import Density

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Region:
    """A straight part of a curve, or a peak of the slope density that may stand for one."""

    slope: float
    """The estimate to quote. In the standard and published conventions it is ``mode``."""
    sigma: float
    """``fwhm / sqrt(12)``. It measures the peak and is no standard error."""
    fwhm: float
    """Full width of the peak at half its height."""
    p_fwhm: float
    """Area of the density inside the FWHM."""
    member_sigma: float
    """Weighted standard deviation of the fits whose slope is inside the FWHM."""
    member_fraction: float
    """Their share of the weight."""
    x_left: float
    """Where they most often begin."""
    x_right: float
    """Where they most often end."""
    intercept: float
    """Of the line with this slope through the centroid of the points of ``reach``. In the standard
    and published conventions, of those from ``x_left`` to ``x_right``."""
    credible: bool
    """Whether it is more likely than not to be a scaling region."""
    ci: tuple[float, float] | None = None
    """The confidence interval of the slope. None in a result saved by version 0.1."""
    reach: tuple[float, float] | None = None
    """How far in x the line holds. None in a result saved by version 0.1."""
    reason: str | None = None
    """Why it is not credible: what counts most against it."""
    probability: float | None = None
    """That it is a scaling region with about this slope. None in a result saved before 0.3."""
    mode: float = math.nan
    """Where the peak of the paper's slope density is."""
    intercept_ci: tuple[float, float] | None = None
    """This and the next two are None in a result saved before 0.3."""
    x_intercept: float | None = None
    """Where the line's y is 0."""
    x_intercept_ci: tuple[float, float] | None = None
    """Infinite if the slope may be 0."""
    # Where the confidence band is narrowest, and its half-width there.
    _band: tuple[float, float] | None = field(default=None, repr=False)

    def predict(self, x: ArrayLike) -> tuple[Vector, Vector, Vector]:
        """The line at x, and the low and high edges of its confidence band.

        The band covers the true line, not a new point, which also has its own noise.
        """
        if self._band is None or self.ci is None:
            raise ValueError("this result was saved before version 0.3, with no band: fit again")
        x, (centre, least) = as_floats("x", x), self._band
        y = self.intercept + self.slope * x
        half = np.hypot(least, max(self.slope - self.ci[0], self.ci[1] - self.slope) * (x - centre))
        return y, y - half, y + half

    def __setstate__(self, state: dict[str, Any]) -> None:
        reason = None if state["credible"] else "version 0.1 gave this verdict, and no reason"
        self.__dict__.update({"mode": state["slope"], "reason": reason, **state})


class Crossover(NamedTuple):
    """Where the lines of two neighbouring regions meet."""

    x: float
    ci: tuple[float, float]
    """Infinite if they may be parallel."""


@dataclass(frozen=True, eq=False, repr=False)
class Result(Record):
    """The regions of one curve, best first. ``slope``, ``sigma`` and so on are the first one's."""

    regions: tuple[Region, ...]
    slope_density: Density
    left_density: Density
    right_density: Density
    n_fits: int
    x: Vector
    y: Vector
    notes: tuple[Note, ...]
    thinned: bool
    label: str
    # The weighted slopes of all the fits, finely binned.
    _slopes: Vector
    _weights: Vector
    _settings: Settings
    _axis_names: tuple[str, str]
    _yerr: Vector | None = None
    _x_set_aside: Vector | None = None
    _y_set_aside: Vector | None = None
    crossovers: tuple[Crossover, ...] = ()
    """Of neighbouring credible regions, left to right. A result saved before 0.3 has none."""
    _xerr: Vector | None = None
    _n_replicates: int | None = None

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in _DENSITY_FIELDS or "_input" not in vars(self):
                raise AttributeError(f"'Result' object has no attribute {name!r}")
            vars(self).update(_densities_again(self))
            return vars(self)[name]

    def __getstate__(self) -> dict[str, Any]:
        """With the densities, which a later release might compute differently."""
        state = super().__getstate__()
        state.pop("_input", None)
        return state if "_weights" in state else state | _densities_again(self)

    @property
    def slope(self) -> float:
        return self.regions[0].slope

    @property
    def ci(self) -> tuple[float, float] | None:
        return self.regions[0].ci

    @property
    def reach(self) -> tuple[float, float] | None:
        return self.regions[0].reach

    @property
    def probability(self) -> float | None:
        return self.regions[0].probability

    @property
    def sigma(self) -> float:
        return self.regions[0].sigma

    @property
    def fwhm(self) -> float:
        return self.regions[0].fwhm

    @property
    def p_fwhm(self) -> float:
        return self.regions[0].p_fwhm

    @property
    def x_left(self) -> float:
        return self.regions[0].x_left

    @property
    def x_right(self) -> float:
        return self.regions[0].x_right

    @property
    def has_region(self) -> bool:
        """Whether any region is credible. If not, do not quote the slope."""
        return any(region.credible for region in self.regions)

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON or a row of a table. The arrays are left out."""
        regions = [_plain(region) for region in self.regions]
        return {
            "label": self.label,
            **{name: regions[0][name] for name in _HEADLINE},
            "confidence": None if self.ci is None else self._settings.confidence,
            "has_region": self.has_region,
            "n_fits": self.n_fits,
            "n_points": len(self.x),
            "thinned": self.thinned,
            "n_replicates": self._n_replicates,
            "regions": regions,
            "crossovers": [{"x": _json(x), "ci": _json(ci)} for x, ci in self.crossovers],
            "notes": [str(note) for note in self.notes],
            "note_codes": [note.code for note in self.notes],
            "format": FORMAT_VERSION,
        }

    def plot(self) -> Figure:
        """The line on the data, the local slope, and the paper's densities for that region."""
        from ..plot._figures import result_figure

        return result_figure(self)

    def __str__(self) -> str:
        from .._text.reports import describe

        return describe(self)

    def __repr__(self) -> str:
        from .._text.reports import headline

        verdict = "" if self.has_region else "no credible region, "
        return f"<Result: {verdict}{headline(self.regions[0], self._settings.confidence)}>"


@dataclass(frozen=True)
class FitFailure:
    """Stands in `fit_many`'s list for a curve that could not be fitted. It is false in a test."""

    label: str
    error: str
    slope: float = field(default=math.nan, init=False, repr=False, compare=False)
    has_region: bool = field(default=False, init=False, repr=False, compare=False)

    def __bool__(self) -> bool:
        return False

    def to_dict(self) -> dict[str, Any]:
        return {
            "label": self.label,
            "slope": None,
            "has_region": False,
            "n_fits": 0,
            "error": self.error,
            "format": FORMAT_VERSION,
        }


_HEADLINE = ("slope", "ci", "reach", "sigma", "fwhm", "p_fwhm", "x_left", "x_right", "probability")


def _json(value: Any) -> Any:
    """JSON has no tuples and no infinity."""
    if isinstance(value, tuple):
        return [_json(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _plain(region: Region) -> dict[str, Any]:
    names = (*_HEADLINE, *(name for name in Region.__annotations__ if name[0] != "_"))
    return {name: _json(getattr(region, name)) for name in names}


# The densities are nine tenths of a short curve's result, are seldom read, and take well under a
# millisecond to compute. So a curve with fewer points than this keeps its input in their place.
DENSITIES_FROM = 300
_DENSITY_FIELDS = ("slope_density", "left_density", "right_density", "_slopes", "_weights")


_Frozen = TypeVar("_Frozen")


def _with_fields(kind: type[_Frozen], fields: Mapping[str, Any]) -> _Frozen:
    """Adopts the dictionary. A frozen dataclass's own ``__init__`` takes ten times as long."""
    made = object.__new__(kind)
    object.__setattr__(made, "__dict__", fields)
    return made


def _densities(raw: RawDensities) -> dict[str, Any]:
    return {
        "slope_density": _with_fields(Density, raw["slope_density"]),
        "left_density": _with_fields(Density, raw["left_density"]),
        "right_density": _with_fields(Density, raw["right_density"]),
        "_slopes": raw["slopes"],
        "_weights": raw["weights"],
    }


def _densities_again(result: Result) -> dict[str, Any]:
    points = vars(result)["_input"] or Points(result.x, result.y, result._yerr)
    (raw,) = _core.fit_many([points], result._settings, 1, None, 0)
    assert isinstance(raw, dict)
    assert raw["densities"] is not None
    return _densities(raw["densities"])


def result_bytes(points: Points) -> int:
    """About the most that fitting them takes, in the core and in Python together."""
    return (8_000 if len(points.x) < DENSITIES_FROM else 80_000) + 32 * len(points.x)


def build_result(
    raw: RawResult,
    points: Points,
    settings: Settings,
    curve: Curve | None = None,
) -> Result:
    notes = as_notes(curve.notes) if curve else ()
    fields: dict[str, Any] = {
        "regions": tuple([_with_fields(Region, region) for region in raw["regions"]]),
        "crossovers": tuple([Crossover(*each) for each in raw["crossovers"]]),
        "_xerr": raw["xerr"],
        "n_fits": raw["n_fits"],
        "x": raw["x"],
        "y": raw["y"],
        "notes": notes + coded(raw["note_codes"], raw["notes"]) if raw["notes"] else notes,
        "thinned": raw["thinned"],
        "label": curve.label if curve else "",
        "_settings": settings,
        "_axis_names": (curve.x_name, curve.y_name) if curve else ("x", "y"),
        "_yerr": raw["yerr"],
        "_x_set_aside": raw["x_set_aside"],
        "_y_set_aside": raw["y_set_aside"],
    }
    if raw["densities"] is not None:
        fields.update(_densities(raw["densities"]))
    elif len(raw["x"]) == len(points.x):
        fields["_input"] = None
    else:
        yerr = None if points.yerr is None else points.yerr.copy()
        fields["_input"] = Points(points.x.copy(), points.y.copy(), yerr)
    return _with_fields(Result, fields)

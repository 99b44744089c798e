"""The other measures of a slope's error that the paper's conclusions propose."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._fitting.again import fits_of, fwhm_ends
from .._inputs.arrays import Vector
from .._models import _wording
from .._notes import Note
from .._records.base import FORMAT_VERSION, Record
from .._records.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Their table takes about 100 MB.
_MOST_ENDPOINTS = 2000


@dataclass(frozen=True, eq=False, repr=False)
class ErrorEstimates(Record):
    """For the leading region. Means and spreads are weighted as the fits are.

    These are not standard errors: quote ``ci``. An estimate is None if no fit qualifies.
    """

    slope: float
    sigma: float
    ci: tuple[float, float] | None
    fwhm_error: float | None
    """The mean error of the fits whose slope is inside the FWHM, in units of y."""
    extent_sigma: float | None
    """The standard deviation of the slopes of the fits between ``x_left`` and ``x_right``."""
    extent_error: float | None
    """Their mean error, in units of y."""
    has_region: bool
    label: str
    notes: tuple[Note, ...]

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON."""
        return {
            **asdict(self),
            "ci": self.ci and list(self.ci),
            "notes": [str(note) for note in self.notes],
            "note_codes": [note.code for note in self.notes],
            "format": FORMAT_VERSION,
        }

    def plot(self) -> Figure:
        """Each estimate as a bar about the slope, beside ``ci``."""
        from ..plot._models import error_estimates_figure

        return error_estimates_figure(self)

    def __str__(self) -> str:
        from .._models._report import describe_error_estimates

        return describe_error_estimates(self)

    def __repr__(self) -> str:
        return f"<ErrorEstimates of slope {self.slope:.5g}>"


def error_estimates(result: Result) -> ErrorEstimates:
    """The paper's three other error estimates, for the leading region of a result of `fit`.

    They are the mean fit error within the FWHM, and the spread of slopes and the mean error over
    the sub-intervals of the extent. A curve of more than 2,000 points is thinned to that many
    endpoints.
    """
    if not isinstance(result, Result):
        raise TypeError(f"result is a {type(result).__name__}: give a Result of fit()")
    region, notes = result.regions[0], list(result.notes)
    endpoints = min(result._settings.max_endpoints or _MOST_ENDPOINTS, _MOST_ENDPOINTS)
    if endpoints == _MOST_ENDPOINTS < len(result.x):
        notes.append(_wording.thinned_estimates(endpoints, len(result.x)))
    fits, counted = fits_of(result, endpoints, 0)
    weight = fits.weight * counted

    def mean(values: Vector, weights: Vector) -> float | None:
        return float(np.average(values, weights=weights)) if weights.any() else None

    low, high = fwhm_ends(result.slope_density, region)
    members = weight * ((fits.slope >= low) & (fits.slope <= high))
    inside = (fits.x >= region.x_left) & (fits.x <= region.x_right)
    within = weight * (inside[fits.left] & inside[fits.right])
    parts = {"FWHM": members, "extent": within}
    notes += [_wording.no_fits_within(name) for name, each in parts.items() if not each.any()]
    unit = region.sigma or 1.0  # so that no square overflows
    offsets = (fits.slope - region.slope) / unit
    variance = mean((offsets - (mean(offsets, within) or 0)) ** 2, within)
    return ErrorEstimates(
        slope=region.slope,
        sigma=region.sigma,
        ci=region.ci,
        fwhm_error=mean(fits.error, members),
        extent_sigma=variance and unit * math.sqrt(variance),
        extent_error=mean(fits.error, within),
        has_region=region.credible,
        label=result.label,
        notes=tuple(notes),
    )

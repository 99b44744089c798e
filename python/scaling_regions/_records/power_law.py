"""What `power_law` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._inputs.arrays import Vector
from .._notes import Note
from .base import FORMAT_VERSION, Record
from .density import Density

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class PowerLaw(Record):
    """Where a sample follows p(x) ∝ x^-alpha."""

    alpha: float
    """The mode of ``density``."""
    ci: tuple[float, float]
    """A confidence interval for it, which allows for the choice of window."""
    confidence: float
    xmin: float
    xmax: float
    """The smallest and largest values of the heaviest window near that mode, or the ends given."""
    bounded: bool
    """Whether the fit ends at a cut-off, a ceiling or a given ``xmax``, or goes on for ever."""
    n_tail: int
    """How many values the window holds."""
    n_values: int
    discrete: bool
    reason: str | None
    """Why the power law is not credible, or None."""
    density: Density
    """Of the weighted exponents of all windows."""
    n_fits: int
    notes: tuple[Note, ...]
    # For the plot. Rows: x and the share of values from x up, as seen and as fitted.
    _survival: Vector
    _law: Vector
    # Rows: xmin, alpha and its error, for the windows that end at xmax.
    _profile: Vector
    _axis_name: str = "x"

    @property
    def has_region(self) -> bool:
        """Whether the power law is credible. If not, do not quote the exponent."""
        return self.reason is None

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON. The arrays are left out."""
        return {
            "alpha": self.alpha,
            "ci": list(self.ci),
            "confidence": self.confidence,
            "xmin": self.xmin,
            "xmax": self.xmax,
            "bounded": self.bounded,
            "n_tail": self.n_tail,
            "n_values": self.n_values,
            "discrete": self.discrete,
            "has_region": self.has_region,
            "reason": self.reason,
            "n_fits": self.n_fits,
            "notes": [str(note) for note in self.notes],
            "note_codes": [note.code for note in self.notes],
            "format": FORMAT_VERSION,
        }

    def plot(self) -> Figure:
        """The sample with its law, the density of exponents, and the exponent against xmin."""
        from ..plot._models import power_law_figure

        return power_law_figure(self)

    def __str__(self) -> str:
        from .._models._report import describe_power_law

        return describe_power_law(self)

    def __repr__(self) -> str:
        verdict = "" if self.has_region else "not credible, "
        window = f"x from {self.xmin:.4g} to {self.xmax:.4g}"
        return f"<PowerLaw: {verdict}alpha {self.alpha:.4g}, {window}>"

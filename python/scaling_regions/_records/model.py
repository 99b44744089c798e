"""What `fit_model` returns."""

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
class ModelResult(Record):
    """Where a model holds, and with what parameters. A user's function is not kept."""

    model: str
    formula: str
    parameters: dict[str, float]
    """Of one least-squares fit, so they belong together. The modes of the densities need not."""
    ci: dict[str, tuple[float, float]]
    confidence: float
    densities: dict[str, Density]
    """Of each parameter over the weighted fits to all runs of bins."""
    fit_range: tuple[float, float]
    """The x of that fit: the reach, less any ends at which the model may already be giving way."""
    reach: tuple[float, float]
    """How far in x the model holds."""
    reason: str | None
    """Why the region is not credible, or None."""
    n_fits: int
    thinned: bool
    x: Vector
    y: Vector
    """The points as used."""
    fitted: Vector
    """The model at each of them."""
    notes: tuple[Note, ...]
    label: str = ""
    _axis_names: tuple[str, str] = ("x", "y")
    _log_x: bool = False
    probability: float | None = None
    """That the model holds in this region. None in a result saved before there was one."""

    @property
    def has_region(self) -> bool:
        """Whether the region is credible. If not, do not quote the parameters."""
        return self.reason is None

    def to_dict(self) -> dict[str, Any]:
        """Plain values, without the arrays. An undetermined parameter's ``ci`` is infinite."""
        return {
            "label": self.label,
            "model": self.model,
            "formula": self.formula,
            "parameters": dict(self.parameters),
            "ci": {name: list(ends) for name, ends in self.ci.items()},
            "confidence": self.confidence,
            "modes": {name: density.mode for name, density in self.densities.items()},
            "fit_range": list(self.fit_range),
            "reach": list(self.reach),
            "has_region": self.has_region,
            "probability": self.probability,
            "reason": self.reason,
            "n_fits": self.n_fits,
            "n_points": len(self.x),
            "thinned": self.thinned,
            "notes": [str(note) for note in self.notes],
            "note_codes": [note.code for note in self.notes],
            "format": FORMAT_VERSION,
        }

    def plot(self) -> Figure:
        """The curve with the model, its residuals, and the density of each parameter."""
        from ..plot._models import model_figure

        return model_figure(self)

    def __str__(self) -> str:
        from .._models._report import describe_model

        return describe_model(self)

    def __repr__(self) -> str:
        verdict = "" if self.has_region else "no credible region, "
        values = ", ".join(f"{name} {value:.5g}" for name, value in self.parameters.items())
        return (
            f"<ModelResult: {verdict}{values}, x from {self.reach[0]:.5g} to {self.reach[1]:.5g}>"
        )

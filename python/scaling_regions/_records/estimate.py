"""What the one-call answers return."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._checks.convergence import Convergence
from .._notes import as_notes
from .._text.reports import plus_minus, printable, span
from .base import FORMAT_VERSION, Record
from .curve import Curve
from .result import FitFailure, Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Record):
    """``value`` and ``sigma`` are None when the data give no answer, and a note says why.

    ``choices`` holds the arguments that were chosen from the data; pass any of them to override it.
    ``fits[i]`` is the fit of ``curves[i]``. ``convergence`` is the test over embedding dimensions,
    if there was one. ``ci`` is a confidence interval at the level
    ``choices["confidence"]``. It starts at minus infinity for an exponent that is at most 0.

    Passing all of ``choices`` repeats the value. An exponent's ``sigma`` is about half the distance
    to either end of its 95% interval. A dimension's is the paper's ±, which is narrower than the
    scatter between orbits.
    """

    quantity: str
    value: float | None
    sigma: float | None
    credible: bool
    choices: dict[str, Any]
    notes: tuple[str, ...]
    curves: tuple[Curve, ...]
    fits: tuple[Result | FitFailure, ...]
    convergence: Convergence | None = None
    ci: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        self.__dict__.update(notes=as_notes(self.notes))

    def to_dict(self) -> dict[str, Any]:
        """Plain values, fit for JSON. The curves are left out."""
        return {
            "quantity": self.quantity,
            "value": self.value,
            "sigma": self.sigma,
            "ci": self.ci and [end if math.isfinite(end) else None for end in self.ci],
            "credible": self.credible,
            "choices": dict(self.choices),
            "notes": [str(note) for note in self.notes],
            "note_codes": [note.code for note in as_notes(self.notes)],
            "fits": [
                {**fit.to_dict(), "parameters": curve.parameters}
                for curve, fit in zip(self.curves, self.fits, strict=True)
            ],
            "format": FORMAT_VERSION,
        }

    def plot(self) -> Figure:
        """The curves and the evidence that the answer rests on."""
        from ..plot._figures import comparison_figure, convergence_figure
        from ..plot._style import new_figure

        if not self.curves:
            figure = new_figure(6, 1)
        elif self.convergence is not None:
            figure = convergence_figure(self.convergence, "embedding dimension")
        elif len(self.fits) == 1 and isinstance(self.fits[0], Result):
            figure = self.fits[0].plot()
        else:
            figure = comparison_figure(self.curves, self.fits)
        figure.suptitle(self._headline())
        return figure

    def _headline(self) -> str:
        if self.value is None or self.sigma is None:
            return f"No {self.quantity} was found"
        named = f"{'' if self.credible else 'Not credible: '}{self.quantity}"
        if self.ci is not None and self.ci[0] == -math.inf:
            return f"{named} at most 0"
        return f"{named} {plus_minus(self.value, self.sigma)}"

    def _interval(self) -> list[str]:
        if self.ci is None or self.ci[0] == -math.inf:
            return []
        level = 100 * self.choices["confidence"]
        return [f"{level:g}% interval: {span(self.ci)}"]

    def __str__(self) -> str:
        choices = ", ".join(f"{name} {_brief(value)}" for name, value in self.choices.items())
        headline = self._headline()
        return "\n".join(
            [
                headline[0].upper() + headline[1:],
                *self._interval(),
                f"Choices: {choices}",
                *(f"Note: {printable(note)}" for note in self.notes),
            ]
        )

    def __repr__(self) -> str:
        return f"<Estimate: {self._headline()}>"


def _brief(value: Any) -> str:
    if not isinstance(value, list):
        return str(value)
    return f"{value[0]:.3g}" + f" to {value[-1]:.3g} ({len(value)})" * (len(value) > 1)

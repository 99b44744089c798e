"""The results of this package as text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._text.reports import NO_REGION, printable, rounded, span, table

if TYPE_CHECKING:
    from .._checks.errors import ErrorEstimates
    from .._checks.persistence import Persistence
    from .._records.model import ModelResult
    from .._records.power_law import PowerLaw


def estimate(value: float, ci: tuple[float, float]) -> tuple[str, str]:
    """A value and its interval, both to the digits that matter."""
    margin = min(ci[1] - value, value - ci[0])
    return rounded(value, margin), f"{rounded(ci[0], margin)} to {rounded(ci[1], margin)}"


def percent(confidence: float) -> str:
    return f"{100 * confidence:.6g}%"


def _of(label: str) -> str:
    return f" of {printable(label)}" if label else ""


def _with_notes(lines: Iterable[str], notes: Iterable[str]) -> str:
    return "\n".join([*lines, *(f"Note: {printable(note)}" for note in notes)])


def describe_power_law(found: PowerLaw) -> str:
    alpha, ci = estimate(found.alpha, found.ci)
    exponent = f"alpha {alpha} ({percent(found.confidence)} interval {ci})"
    if found.has_region:
        lines = [f"Power law: {exponent}"]
    else:
        lines = [f"No credible power law: {found.reason}", f"Do not quote the best fit, {exponent}"]
    lines.append(
        f"{found.n_tail:,} of {found.n_values:,} {'discrete' if found.discrete else 'continuous'} "
        f"values, from {found.xmin:.6g} to {found.xmax:.6g} ({found.n_fits:,} windows fitted)"
    )
    return _with_notes(lines, found.notes)


def describe_model(found: ModelResult) -> str:
    low, high = (rounded(end, found.reach[1] - found.reach[0], 3) for end in found.reach)
    model, name = f"y = {printable(found.formula)}", _of(found.label)
    probability = "not stored" if found.probability is None else f"{found.probability:.2f}"
    size = f"(probability {probability}; {found.n_fits:,} fits to {len(found.x):,} points)"
    if found.has_region:
        lines = [f"Region{name}: {model} holds for x from {low} to {high} {size}"]
    else:
        lines = [
            f"No credible region{name} for {model}: {found.reason}",
            f"Do not quote the best fit, for x from {low} to {high} {size}",
        ]
    rows = [[key, *estimate(value, found.ci[key])] for key, value in found.parameters.items()]
    lines.append(table(("parameter", "value", f"{percent(found.confidence)} interval"), rows))
    return _with_notes(lines, found.notes)


def describe_persistence(found: Persistence) -> str:
    result = found.result
    margin = result.sigma
    low, high = (rounded(slope, margin) for slope in found.slope_range)
    slopes = f"slopes from {low} to {high} in {len(found.trials)} trials"
    if found.persists:
        verdict = f"The region{_of(result.label)} persists: {slopes}"
    elif result.has_region:
        verdict = f"The region{_of(result.label)} does not persist: {slopes}"
    else:
        verdict = f"{NO_REGION}{_of(result.label)}: {slopes}"
    rows: dict[str, tuple[list[str], list[str]]] = {}
    for trial in found.trials:
        values, cells = rows.setdefault(trial.option, ([], []))
        values.append(f"{trial.value:.3g}" if trial.option == "bandwidth" else f"{trial.value}")
        cells.append(
            rounded(trial.slope, margin) + "?" * (not trial.has_region) + "!" * (not trial.agrees)
        )
    body = [[option, *map(" ".join, row)] for option, row in rows.items()]
    lines = [verdict, table(("option", "values", "slopes"), body)]
    if not found.persists:
        lines.append("? not credible; ! differs from the fit with nothing changed")
    return _with_notes(lines, found.notes)


def describe_error_estimates(found: ErrorEstimates) -> str:
    slope, ci = rounded(found.slope, found.sigma), span(found.ci)
    verdict = "Scaling region" if found.has_region else NO_REGION
    rows = [
        [name, "none" if (value := getattr(found, name)) is None else f"{value:.2g}", meaning]
        for name, meaning in MEANINGS.items()
    ]
    lines = [
        f"{verdict}{_of(found.label)}: slope {slope}, ci {ci}",
        table(("estimate", "value", "what it is"), rows),
    ]
    return _with_notes(lines, found.notes)


MEANINGS = {
    "sigma": "FWHM of the slope density over √12",
    "fwhm_error": "mean fit error within the FWHM, in units of y",
    "extent_sigma": "spread of the slopes within the extent",
    "extent_error": "mean fit error within the extent, in units of y",
}

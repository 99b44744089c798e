"""Results as text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from .._checks.convergence import Convergence
from .._records.result import Region, Result

REGION_HEADERS = (
    "slope",
    "interval",
    "reach",
    "sigma",
    "p_fwhm",
    "x_left",
    "x_right",
    "probability",
    "credible",
)
NO_REGION = "No credible scaling region"


def rounded(value: float, uncertainty: float, digits: int = 2) -> str:
    """To the place where ``uncertainty`` has ``digits`` figures."""
    if value == 0 or not math.isfinite(value) or not 0 < uncertainty < math.inf:
        return f"{value:.6g}"
    figures = digits + math.floor(math.log10(abs(value))) - math.floor(math.log10(uncertainty))
    return f"{value:#.{min(max(figures, 2), 12)}g}".rstrip(".")


def plus_minus(value: float, sigma: float) -> str:
    return f"{rounded(value, sigma)} ± {sigma:.2g}"


def printable(text: str) -> str:
    """Keeps users' text from breaking a line or steering the terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def span(ends: tuple[float, float] | None, digits: int = 2) -> str:
    if ends is None:
        return "not stored"
    low, high = ends
    return f"{rounded(low, (high - low) / 2, digits)} to {rounded(high, (high - low) / 2, digits)}"


def slope_text(region: Region) -> str:
    if region.ci is None:
        return rounded(region.slope, region.sigma)
    return rounded(region.slope, (region.ci[1] - region.ci[0]) / 2)


def headline(region: Region, confidence: float) -> str:
    if region.ci is None:
        return (
            f"slope {plus_minus(region.slope, region.sigma)} (saved by version 0.1, which had no "
            "interval: fit again for one)"
        )
    return (
        f"slope {slope_text(region)}, {100 * confidence:g}% interval {span(region.ci)}, "
        f"for x from {span(region.reach, 3)}"
    )


def region_cells(region: Region) -> list[str]:
    width = region.x_right - region.x_left
    return [
        slope_text(region),
        span(region.ci),
        span(region.reach, 3),
        f"{region.sigma:.2g}",
        f"{region.p_fwhm:.2f}",
        rounded(region.x_left, width, 3),
        rounded(region.x_right, width, 3),
        "not stored" if region.probability is None else f"{region.probability:.2f}",
        "yes" if region.credible else "no",
    ]


def table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    from tabulate import tabulate

    cells = [[printable(cell) for cell in row] for row in rows]
    return tabulate(cells, [printable(header) for header in headers], disable_numparse=True)


def with_interval(value: float, ci: tuple[float, float]) -> str:
    if not math.isfinite(ci[1] - ci[0]):
        return "undetermined"
    return f"{rounded(value, (ci[1] - ci[0]) / 2)} ({span(ci)})"


def describe_lines(result: Result) -> list[str]:
    """The leading line's intercepts, and the crossovers."""
    line = next((region for region in result.regions if region.credible), None)
    if line is None or line.intercept_ci is None:
        return []
    assert line.x_intercept is not None
    assert line.x_intercept_ci is not None
    return [
        f"Intercept {with_interval(line.intercept, line.intercept_ci)}; "
        f"x-intercept {with_interval(line.x_intercept, line.x_intercept_ci)}.",
        *(
            f"Crossover at x = {with_interval(*each)}."
            for each in result.crossovers
            if math.isfinite(each.ci[0])
        ),
    ]


def of_replicates(result: Result) -> str:
    return f", each the mean of {result._n_replicates:,} replicates" if result._n_replicates else ""


def describe(result: Result) -> str:
    name = f" of {printable(result.label)}" if result.label else ""
    if result.has_region:
        best = next(region for region in result.regions if region.credible)
        verdict = f"Scaling region{name}: {headline(best, result._settings.confidence)}"
    else:
        verdict = f"{NO_REGION}{name}: do not quote the slope below"
    lines = [
        verdict,
        table(REGION_HEADERS, map(region_cells, result.regions)),
        *describe_lines(result),
        f"From {result.n_fits:,} fits to {len(result.x):,} points{of_replicates(result)}.",
        *(
            f"Slope {slope_text(region)} is not credible: {region.reason}."
            for region in result.regions
            if region.reason
        ),
        *(f"Note: {printable(note)}" for note in result.notes),
    ]
    return "\n".join(lines)


def describe_convergence(found: Convergence) -> str:
    if found.result is None:
        verdict = f"No convergence by the {found.criterion} criterion"
    else:
        slope = headline(found.result.regions[0], found.result._settings.confidence)
        doubt = "" if found.result.has_region else ", but that curve has no credible scaling region"
        verdict = f"Converged at {printable(str(found.converged_at))}: {slope}{doubt}"
    rows = []
    for label, result, distance in zip(
        found.labels, found.results, [math.nan, *found.distances], strict=True
    ):
        cells = region_cells(result.regions[0]) if isinstance(result, Result) else ["failed"]
        rows.append([str(label), "" if math.isnan(distance) else f"{distance:.3g}", *cells])
    return f"{verdict}\n{table(('curve', 'distance', *REGION_HEADERS), rows)}"

"""Whether a sequence of results has settled."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from .._inputs.options import choice, positive_number
from .._records.checks import Convergence, Criterion
from .._records.result import FitFailure, Result


def wasserstein(a: Result, b: Result) -> float:
    """The 1-Wasserstein distance between the weighted slopes of two results.

    It is within 1% of the distance between the full samples, or within 1% of a bandwidth.
    """
    from scipy.stats import wasserstein_distance

    for name, result in (("a", a), ("b", b)):
        if not isinstance(result, Result):
            raise TypeError(f"{name} is a {type(result).__name__}: give a Result of fit()")
    return float(wasserstein_distance(a._slopes, b._slopes, a._weights, b._weights))


def convergence(
    results: Iterable[Result | FitFailure],
    labels: Iterable[Any] | None = None,
    threshold: float = 0.1,
    criterion: Criterion = "wasserstein",
) -> Convergence:
    """Find the first result that is close to the one before it.

    With ``"wasserstein"``, close means a distance below ``threshold``. With the looser ``"modes"``
    it means that the slopes differ by no more than the sum of their sigmas. Labels count from 1
    by default. A `FitFailure` is close to nothing, and its distances are NaN.
    """
    threshold = positive_number("threshold", threshold)
    by_modes = choice("criterion", criterion, ("wasserstein", "modes")) == "modes"
    for name, given in (("results", results), ("labels", () if labels is None else labels)):
        if not isinstance(given, Iterable):
            raise TypeError(f"{name} is a {type(given).__name__}: give a list, one for each curve")
    sequence = tuple(results)
    for index, result in enumerate(sequence):
        if not isinstance(result, Result | FitFailure):
            raise TypeError(
                f"results[{index}] is a {type(result).__name__}: give what fit_many() returns"
            )
    if len(sequence) < 2:
        raise ValueError(
            f"convergence needs at least 2 results, not {len(sequence)}: fit more curves"
        )
    if labels is None:
        labels = range(1, len(sequence) + 1)
    names = tuple(label.item() if isinstance(label, np.generic) else label for label in labels)
    if len(names) != len(sequence):
        raise ValueError(
            f"there are {len(sequence)} results and {len(names)} labels: give one for each"
        )

    distances = np.full(len(sequence) - 1, np.nan)
    converged_at, settled = None, None
    for index, (before, after) in enumerate(pairwise(sequence)):
        if isinstance(before, FitFailure) or isinstance(after, FitFailure):
            continue
        distance = abs(after.slope - before.slope) if by_modes else wasserstein(before, after)
        distances[index] = distance
        close = distance <= before.sigma + after.sigma if by_modes else distance < threshold
        if close and settled is None:
            converged_at, settled = names[index + 1], after
    return Convergence(distances, converged_at, settled, sequence, names, threshold, criterion)

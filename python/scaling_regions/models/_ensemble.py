"""The fits of a model to all intervals, reduced to densities and a first guess at the region."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .. import _core
from .._arrays import Vector
from .._density import Density
from .._progress import stage
from ._densities import density_of, view_of
from ._forms import Data, Named
from ._function import Function

# Endpoints unless the caller says otherwise. Either keeps a fit to a second or two.
NAMED_ENDPOINTS = 2000
FUNCTION_ENDPOINTS = 32
# Of the stored fits, which place each density's bins and give the guess.
_PILOT_ENDPOINTS = 128


class Choices(NamedTuple):
    min_span: int
    min_width: float | None
    skip_flat: bool
    max_endpoints: int
    """0 for all."""
    threads: int


class Ensemble(NamedTuple):
    densities: dict[str, Density]
    n_fits: int
    n_failed: int
    thinned: bool
    guess: tuple[int, int]
    """The points of the heaviest fit whose parameters are typical."""
    start: Vector
    """Those parameters."""


def run_ensemble(
    model: Named | Function,
    axis: Vector,
    data: Data,
    choices: Choices,
    report: Callable[[float], object],
) -> Ensemble:
    def intervals(endpoints: int) -> _core.ModelEnsemble:
        return _core.ModelEnsemble(
            x=axis,
            y=data.y,
            t=data.t,
            weights=data.weights,
            origin=data.origin,
            exponential=model.exponential,
            n_parameters=len(model.names),
            min_span=choices.min_span,
            min_width=choices.min_width,
            skip_flat=choices.skip_flat,
            max_endpoints=endpoints,
        )

    whole = intervals(choices.max_endpoints)
    if isinstance(model, Function):
        spans = whole.spans()
        parameters, errors = model.fit_intervals(data, spans["begin"], spans["end"], report)
        weights = whole.weigh(errors)
    else:
        pilot = intervals(min(choices.max_endpoints or _PILOT_ENDPOINTS, _PILOT_ENDPOINTS))
        spans = table = pilot.table(choices.threads, stage(report, 0, 0.05))
        parameters = table["parameters"].reshape(-1, len(model.names))
        errors, weights = table["sse"], table["weight"]
    if np.isnan(errors).all():
        raise ValueError(
            f"the model could not be fitted to any of {len(errors):,} intervals: {model.remedy}"
        )
    if not weights.any():  # no fit does better than a constant
        weights = np.isfinite(errors) * (spans["end"] - spans["begin"] + 0.0)
    weights = weights / weights.max()

    views = [view_of(values, weights) for values in parameters.T]
    samples = [(values, weights) for values in parameters.T]
    n_failed = int(np.isnan(errors).sum())
    if whole.n_fits > len(weights):
        windows = [view.window if view else (0.0, 1.0, 1) for view in views]
        binned = whole.histograms(windows, choices.threads, stage(report, 0.05, 1))
        n_failed = binned["n_failed"]
        samples = [
            (values, shares) if len(values) else stored
            for values, shares, stored in zip(
                binned["values"], binned["weights"], samples, strict=True
            )
        ]

    densities, typical = {}, np.ones(len(weights))
    for name, values, sample, view in zip(model.names, parameters.T, samples, views, strict=True):
        if view and (density := density_of(*sample, view)):
            densities[name] = density
            height = np.interp(
                np.nan_to_num(values), density.grid, density.pdf / density.pdf.max(), 0, 0
            )
            typical *= np.maximum(height, 1e-6) ** (1 / len(views))
    best = np.argmax(weights * typical)
    guess = int(spans["begin"][best]), int(spans["end"][best])
    return Ensemble(densities, whole.n_fits, n_failed, whole.thinned, guess, parameters[best])

"""Fits stretching curves that were read from a file."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .._fitting.fit import fit_quietly
from .._records.curve import Curve
from .._records.result import FitFailure, Result
from .._running.progress import Progress
from ._notes import note


def fit_stretching_file(
    curves: Iterable[Curve], threads: int | None = None, progress: Progress = False, **options: Any
) -> list[Result | FitFailure]:
    """With the paper's weights for such curves, unless the caller gives others."""
    if "error_power" not in options:
        curves = [replace(curve, notes=(*curve.notes, note("stretching"))) for curve in curves]
        options["error_power"] = 1
    return fit_quietly(curves, threads, progress, **options)

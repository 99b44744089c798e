"""From the flags to curves, tables and options."""

from __future__ import annotations

import argparse
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from .._fitting.fit import fit_quietly
from .._inputs.options import FitOptions, settings_from
from .._io.notes import listed, note
from .._io.read import read_curves, read_tables
from .._io.table import Chooser, Table
from .._io.tisean import is_stretching
from .._records.curve import Curve
from .._records.result import FitFailure, Result
from .._text.reports import printable
from ..dynamics._stretching_fits import fit_stretching_file


def fit_options(arguments: argparse.Namespace) -> Any:
    """Those that were given, checked before any file is read."""
    options: Any = {
        name: getattr(arguments, name) for name in FitOptions.__annotations__ if name in arguments
    }
    settings_from(**options)
    return options


def fitter_for(curve: Curve) -> Callable[..., list[Result | FitFailure]]:
    """Every command must find the same region in a file."""
    return fit_stretching_file if is_stretching(curve) else fit_quietly


def curves_in(arguments: argparse.Namespace, file: str, y: list[str] | None) -> list[Curve]:
    curves = read_curves(
        file,
        x=arguments.x,
        y=y,
        yerr=arguments.yerr,
        xerr=getattr(arguments, "xerr", None),
        log_x=arguments.log_x or arguments.loglog,
        log_y=arguments.log_y or arguments.loglog,
        dt=arguments.dt,
        **_file_flags(arguments),
    )
    if len(arguments.files) == 1:
        return curves
    return [
        replace(curve, label=file if len(curves) == 1 else f"{file}: {curve.label}")
        for curve in curves
    ]


def table_in(arguments: argparse.Namespace, choose: Chooser, columns: list[str]) -> Table:
    (file,) = arguments.files
    tables = read_tables(file, choose, columns, **_file_flags(arguments))
    table = max(tables, key=lambda table: len(table.values))
    if len(tables) > 1:
        table.layout.notes.append(note("table_chosen", count=len(tables)))
    return table


def _file_flags(arguments: argparse.Namespace) -> dict[str, Any]:
    return {
        name: getattr(arguments, name) for name in ("sheet", "delimiter", "decimal", "encoding")
    }


def columns_used(curves: Iterable[Curve]) -> list[str]:
    """A line for each x."""
    ys: dict[str, dict[str, None]] = defaultdict(dict)
    for curve in curves:
        ys[curve.x_name][curve.y_name] = None
    return [printable(f"Fitted {listed(list(names))} against {x}.") for x, names in ys.items()]


def names_in(curves: Iterable[Curve]) -> list[str]:
    return [name for curve in curves for name in (curve.label, curve.x_name, curve.y_name)]

"""Turns the columns of a table into curves."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Vector
from .._curve import Curve, logarithm
from ._blocks import Block
from ._notes import note
from ._table import Table


class _Axis(NamedTuple):
    values: Vector
    name: str
    notes: list[str]


def table_curves(
    table: Table, blocks: list[Block], file_name: str, logs: tuple[bool, bool], with_errors: bool
) -> list[Curve]:
    """The table's columns are x, each y and then, `with_errors`, the errors of each y."""
    count = (len(table.columns) - 1) // (1 + with_errors)
    _require_values(table, count)
    x = _axis(table, 0, logs[0])
    shared = (*table.layout.notes, *x.notes)
    curves = []
    for position in range(1, 1 + count):
        y, errors = _axis(table, position, logs[1]), None
        if with_errors:
            errors = _errors(table, position + count, np.isfinite(x.values) & np.isfinite(y.values))
            if logs[1]:
                with np.errstate(all="ignore"):
                    errors = errors / table.values[:, position]
            # Like any other empty cell, a missing error drops its point.
            y = y._replace(values=np.where(np.isnan(errors), np.nan, y.values))
        column_label = table.layout.name(table.columns[position]) if count > 1 else ""
        for rows, block_label in blocks:
            curves.append(
                Curve(
                    x.values[rows],
                    y.values[rows],
                    ", ".join(filter(None, [column_label, block_label])) or file_name,
                    x.name,
                    y.name,
                    {},
                    int(logs[0]),
                    (*shared, *y.notes),
                    None if errors is None else errors[rows],
                )
            )
    return curves


def _axis(table: Table, position: int, log: bool) -> _Axis:
    values, name = table.values[:, position], table.name(position)
    if not log:
        return _Axis(values, name, [])
    count = np.count_nonzero(values <= 0)
    notes: list[str] = [note("no_logarithm", count=count, name=name)] if count else []
    return _Axis(logarithm(values), f"ln {name}", notes)


def _errors(table: Table, position: int, used: NDArray[np.bool_]) -> Vector:
    """NaN for the points that are not used, whose errors may be anything."""
    errors, name = table.values[:, position], table.name(position)
    if np.isnan(errors).all():
        raise ValueError(f"{name} has no values: give yerr= another column, or leave it out")
    bad = np.flatnonzero(used & ((errors <= 0) | np.isinf(errors)))
    if len(bad):
        raise ValueError(
            f"row {bad[0] + 1} of the data has {errors[bad[0]]:g} in {name}, but a standard error "
            "is positive and finite: mend it, empty the cell to drop the point, or leave out yerr="
        )
    return np.where(used, errors, np.nan)


def _require_values(table: Table, count: int) -> None:
    rows, width = len(table.values), len(table.layout.names)
    if rows < 4 < width:
        raise ValueError(f"it has {rows} rows of {width} columns: give a row for each point")
    # The first cell settles most columns, which spares a wide table a pass over each.
    empty = [
        np.isnan(column[:1]).all() and np.isnan(column).all()
        for column in table.values.T[: 1 + count]
    ]
    if empty[0] or all(empty[1:]):
        raise ValueError(
            f"{table.name(empty.index(True))} has no values: choose another column or, if it "
            "holds formulas, save it from a spreadsheet program first"
        )

"""Cuts a table into curves: side by side in its columns, and one under another in blocks."""

import itertools

import numpy as np
from numpy.typing import NDArray

from .._inputs.arrays import Vector
from .._inputs.units import PLAIN, Scale
from .._notes import note, option
from .._records.curve import Curve, logarithm
from .table import FEWEST_ROWS, Block, Table


def table_curves(
    table: Table,
    blocks: list[Block],
    file_name: str,
    logs: tuple[bool, bool],
    with_errors: bool,
    with_x_errors: bool,
) -> list[Curve]:
    """The table's columns are x, each y, and then any errors of each y and of x."""
    count = (len(table.columns) - 1 - with_x_errors) // (1 + with_errors)
    _require_values(table, count)
    x, x_notes = _axis(table, 0, logs[0])
    times = None if logs[0] else table.elapsed.get(table.columns[0])
    scales = PLAIN if times is None else (Scale.of_times(times), PLAIN[1])
    x_errors = table.values[:, -1] if with_x_errors else None
    if x_errors is not None:
        with np.errstate(all="ignore"):
            x_errors = x_errors / table.values[:, 0] if logs[0] else x_errors
        x = np.where(np.isnan(x_errors), np.nan, x)
    curves = []
    for position in range(1, 1 + count):
        (y, y_notes), errors = _axis(table, position, logs[1]), None
        if with_errors:
            errors = _errors(table, position + count, np.isfinite(x) & np.isfinite(y))
            if logs[1]:
                with np.errstate(all="ignore"):
                    errors = errors / table.values[:, position]
            # Like any other empty cell, a missing error drops its point.
            y = np.where(np.isnan(errors), np.nan, y)
        column_label = table.layout.name(table.columns[position]) if count > 1 else ""
        curves += [
            Curve(
                x[rows],
                y[rows],
                ", ".join(filter(None, [column_label, table.label, label])) or file_name,
                "ln " * logs[0] + table.name(0, names),
                "ln " * logs[1] + table.name(position, names),
                {},
                int(logs[0]),
                (*table.layout.notes, *x_notes, *y_notes),
                None if errors is None else errors[rows],
                None if x_errors is None else x_errors[rows],
                scales,
            )
            for rows, label, names in blocks
        ]
    return curves


def _axis(table: Table, position: int, log: bool) -> tuple[Vector, list[str]]:
    values = table.values[:, position]
    if log and (count := np.count_nonzero(values <= 0)):
        return logarithm(values), [note("no_logarithm", count=count, name=table.name(position))]
    return logarithm(values) if log else values, []


def _errors(table: Table, position: int, used: NDArray[np.bool_]) -> Vector:
    """NaN for the points that are not used, whose errors may be anything."""
    errors, name = table.values[:, position], table.name(position)
    if np.isnan(errors).all():
        raise ValueError(
            f"{name} has no values: give {option('yerr=')} another column, or leave it out"
        )
    bad = np.flatnonzero(used & ((errors <= 0) | np.isinf(errors)))
    if len(bad):
        raise ValueError(
            f"row {bad[0] + 1} of the data has {errors[bad[0]]:g} in {name}, but a standard error "
            "is positive and finite: mend it, empty the cell to drop the point, or leave out "
            f"{option('yerr=')}"
        )
    return np.where(used, errors, np.nan)


def _require_values(table: Table, count: int) -> None:
    rows, width = len(table.values), len(table.layout.names)
    if rows < FEWEST_ROWS < width and table.layout.errors is None:
        raise ValueError(f"it has {rows} rows of {width} columns: give a row for each point")
    # The first cell settles most columns, which spares a wide table a pass over each.
    empty = np.isnan(table.values[0, : 1 + count]) if rows else np.ones(1, bool)
    empty[empty] = np.isnan(table.values[:, np.flatnonzero(empty)]).all(axis=0)
    if empty[0] or empty[1:].all():
        raise ValueError(
            f"{table.name(int(empty.argmax()))} has no values: choose another column or, if it "
            "holds formulas, save it from a spreadsheet program first"
        )


def find_blocks(table: Table) -> list[Block]:
    """Stretches between blank lines or comments where x starts over."""
    x = table.values[:, 0]
    rises, falls = x[1:] > x[:-1], x[1:] < x[:-1]
    turns = falls if np.count_nonzero(falls) <= np.count_nonzero(rises) else rises
    count = int(np.count_nonzero(turns))
    if count and (starts := _restarts(table)):
        table.layout.notes.append(note("blocks", count=len(starts) + 1))
        headers = dict(table.comments)
        titles = [headers.get(row, "") for row in (0, *starts)]
        if not all(titles) or len(set(titles)) < len(titles):
            titles = [f"block {i + 1}" for i in range(len(titles))]
        return list(map(Block, map(slice, [0, *starts], [*starts, len(x)]), titles))
    # They would otherwise pass for one curve.
    if 0 < count < len(x) / 10 and np.count_nonzero(x == x[0]) > count:
        table.layout.notes.append(note("stacked_curves", count=count + 1))
    return [Block(slice(None), "")]


def _restarts(table: Table) -> list[int]:
    """Empty unless x runs one way within each block, over ground that the block above covered."""
    x = table.values[:, 0]
    edges = np.unique(np.r_[0, np.array(table.breaks, np.intp), len(x)]).tolist()
    # Blank lines that come too often for a curve are spacing.
    if not 1 < len(edges) - 1 <= len(x) / FEWEST_ROWS:
        return []
    starts = []
    low, high = np.inf, -np.inf
    for start, stop in itertools.pairwise(edges):
        part = x[start:stop][np.isfinite(x[start:stop])]
        if not len(part):
            continue
        if not ((part[1:] >= part[:-1]).all() or (part[1:] <= part[:-1]).all()):
            return []
        if part.min() < high and part.max() > low:
            starts.append(start)
            low, high = np.inf, -np.inf
        low, high = min(low, part.min()), max(high, part.max())
    return starts

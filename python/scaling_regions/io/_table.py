"""Collects the chosen columns of a table."""

from __future__ import annotations

import array
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._arrays import Vector
from .._times import Elapsed
from ._dates import TimeColumn
from ._headings import trimmed
from ._layout import Layout
from ._notes import listed, note
from ._numbers import Cell, is_missing, parse_number

# Picks the columns to read, once the layout is known.
Chooser = Callable[[Layout], list[int]]

_MOST_COMMENTS = 100_000
_GAPS_NAMED = 5


@dataclass
class Table:
    layout: Layout
    columns: list[int]
    values: Vector
    """One row for each row of data, and one column for each of `columns`."""
    comments: list[tuple[int, str]] = field(default_factory=list)
    """Each with the number of rows above it."""
    breaks: Sequence[int] = ()
    """The number of rows above each blank line or comment."""
    set_ends: list[int] = field(default_factory=list)
    """The number of rows above each line that declares a data set ended."""
    units: dict[int, str] = field(default_factory=dict)
    """Of the columns that held dates or durations."""

    def name(self, position: int) -> str:
        column = self.columns[position]
        unit = f" ({self.units[column]})" if column in self.units else ""
        return self.layout.name(column) + unit

    def put_times(self, position: int, times: Elapsed) -> None:
        column = self.columns[position]
        self.values[:, position], self.units[column] = times.values, times.unit
        self.layout.notes.append(times.note(self.layout.name(column)))


class TableBuilder:
    def __init__(self, layout: Layout, choose: Chooser, ragged: bool) -> None:
        """`ragged`: whether a short row merely lacks its last cells."""
        self.layout = layout
        self.columns = choose(layout)
        self.times = {
            column: TimeColumn(layout.times[column].dated)
            for column in self.columns
            if column in layout.times
        }
        self._ragged = ragged
        # It grows in place, so a long table is never held twice.
        self._values = array.array("d")
        self._comments: list[tuple[int, str]] = []
        self._breaks = array.array("q")
        self._set_ends: list[int] = []
        self._gaps = 0
        self._first_gaps: list[int] = []

    @property
    def _rows(self) -> int:
        return len(self._values) // len(self.columns)

    def add_block(self, block: Vector, breaks: list[int], gap_lines: list[int]) -> None:
        """`breaks` count rows from the top of the block."""
        above = self._rows
        self._breaks.extend([above + row for row in breaks])
        self._count_gaps(gap_lines)
        self._values.frombytes(block.tobytes())

    def add_break(self) -> None:
        if not self._breaks or self._breaks[-1] != self._rows:
            self._breaks.append(self._rows)

    def end_set(self) -> None:
        if self._rows > (self._set_ends[-1] if self._set_ends else 0):
            self._set_ends.append(self._rows)

    def add_comment(self, text: str) -> None:
        self.add_break()
        if len(self._comments) < _MOST_COMMENTS:
            self._comments.append((self._rows, text))

    def add_row(self, line: int, cells: list[Cell]) -> None:
        width = len(self.layout.names)
        if len(cells) != width:
            if len(trimmed(cells)) > width or not self._ragged:
                raise ValueError(
                    f"line {line} has {len(cells)} cells where the table has {width} "
                    f"({_shown(cells)}): mend it, or start it with # to skip it"
                )
            cells = cells + [""] * (width - len(cells))
        has_gap = False
        for column in self.columns:
            if column in self.times:
                parts = cells[column : self.layout.times[column].stop]
                number = self.times[column].read(" ".join(map(str, parts)))
            else:
                parts = [cells[column]]
                number = parse_number(cells[column], self.layout.decimal)
            if number is None and not any(self._is_gap(column, part) for part in parts):
                raise ValueError(
                    f"line {line}: {_shown(parts)} in {self.layout.name(column)} is not "
                    f"{self._expected(column)}: mend it, or start the line with # to skip it"
                )
            has_gap = has_gap or number is None
            self._values.append(math.nan if number is None else number)
        if has_gap:
            self._count_gaps([line])

    def finish(self) -> Table:
        if self._gaps:
            lines = listed(self._first_gaps, self._gaps)
            self.layout.notes.append(note("missing_values", lines=lines))
        values = np.frombuffer(self._values).reshape(-1, len(self.columns))
        table = Table(
            self.layout, self.columns, values, self._comments, self._breaks, self._set_ends
        )
        for position, column in enumerate(self.columns):
            if column in self.times:
                times, notes = self.times[column].settle(
                    values[:, position], self.layout.name(column)
                )
                table.put_times(position, times)
                self.layout.notes += notes
        return table

    def _count_gaps(self, lines: list[int]) -> None:
        self._gaps += len(lines)
        self._first_gaps += lines[: _GAPS_NAMED - len(self._first_gaps)]

    def _is_gap(self, column: int, cell: Cell) -> bool:
        return is_missing(cell) or (column in self.times and str(cell).lower() == "nan")

    def _expected(self, column: int) -> str:
        if column in self.times:
            return "a date" if self.times[column].dated else "a time"
        return "a number with a decimal comma" if self.layout.decimal == "," else "a number"


def _shown(cells: list[Cell]) -> str:
    return repr(" ".join(map(str, cells))[:60])

"""Tells what kind a file is, and hands it to its reader."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from .._curve import Curve
from .._options import choice, flag, positive_number
from . import _tisean
from ._binary import read_npy, read_xlsx
from ._blocks import find_blocks
from ._choice import Wanted, as_columns, curve_columns
from ._columns import table_curves
from ._layout import Column, Layout
from ._notes import note
from ._source import name_of, opened, suffix_of
from ._table import Chooser, Table
from ._text import read_text

_NO_TIME_STEP = (
    "a time step applies only to the output of TISEAN's lyap_k and lyap_r, read without x= and y=: "
    "leave out dt="
)


def read_curves(
    path: str | os.PathLike[str],
    *,
    x: Column | None = None,
    y: Column | Sequence[Column] | None = None,
    yerr: Column | Sequence[Column] | None = None,
    log_x: bool = False,
    log_y: bool = False,
    dt: float | None = None,
    sheet: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> list[Curve]:
    """Read a text table, a .xvg, .xlsx or .npy file, or TISEAN's output. "-" is standard input.

    The kind of file is told from its content, and it may be packed with gzip, bzip2 or xz. A file
    of several blocks gives a curve for each; TISEAN's are put on the axes to fit. Dates become days
    since the earliest, and durations seconds. More than 4 GiB of content is refused.

    Text may have a byte-order mark; any line end; comments after ``#``, ``%``, ``!``, ``//`` or
    ``@``; a title, a header and a units row; quotes; commas, semicolons, tabs, bars or spaces
    between cells; decimal commas; Fortran ``D`` exponents; a pandas index; and trailing separators.
    Where spaces part the columns, a name may hold single spaces if wider gaps part the names. A
    time of day in the column after a date is joined to it, and times with a zone are put in UTC.

    Parameters
    ----------
    x, y
        Columns, by name or by number from 1. By default those named x and y, or else the first two
        of numbers, with a leading column of times as x. A list for ``y`` gives a curve for each,
        and ``"*"`` a curve for every other column.
    yerr
        The column of the standard errors of y, or a list with one for each y. With ``log_y`` they
        are divided by y. A missing error drops its point, and one of 0 or less is refused.
    log_x, log_y
        Take natural logarithms.
    dt
        The time step of the output of lyap_k or lyap_r, 1 by default.
    sheet
        Of a workbook; by default the first visible one with data.
    delimiter, decimal, encoding
        Only for a text file that is misjudged or ambiguous. A delimiter of ``" "`` is any space.
    """
    request = _Request(
        name_of(path),
        Wanted(x, as_columns("y", y), as_columns("yerr", yerr)),
        (flag("log_x", log_x), flag("log_y", log_y)),
        None if dt is None else positive_number("dt", dt),
    )
    if suffix_of(request.name) in (".d2", ".h2"):
        raise ValueError(f"{request.name}: {_tisean.NOT_A_SUM}")
    table = read_table(path, request.choose, sheet, delimiter, decimal, encoding)
    try:
        return request.curves(table)
    except ValueError as error:
        raise ValueError(f"{request.name}: {error}") from None


@dataclass(frozen=True)
class _Request:
    name: str
    wanted: Wanted
    logs: tuple[bool, bool]
    dt: float | None

    def choose(self, layout: Layout) -> list[int]:
        kind = self._headed_kind(layout)
        could_be_lyap_r = kind is None and len(layout.numeric) == 2
        if self.dt is not None and kind != "lyap" and not could_be_lyap_r:
            raise ValueError(_NO_TIME_STEP)
        if kind and self.wanted.errors:
            raise ValueError("TISEAN's output holds no standard errors: leave out yerr=")
        return layout.numeric[:2] if kind else curve_columns(layout, self.wanted)

    def curves(self, table: Table) -> list[Curve]:
        step, file_name = self.dt or 1.0, Path(self.name).name
        if kind := self._headed_kind(table.layout):
            return self._noted(_tisean.tisean_curves(kind, table, step), table)
        if self._is_lyap_r(table):
            table.layout.notes.append(note("lyap_r"))
            return self._noted([_tisean.lyap_r_curve(table, file_name, step)], table)
        if self.dt is not None:
            raise ValueError(_NO_TIME_STEP)
        blocks = find_blocks(table)
        if (
            self.wanted.leaves_the_choice
            and _tisean.looks_like_av_d2(table, blocks, suffix_of(self.name))
            and (sums := _tisean.av_d2_curves(table, blocks))
        ):
            return self._noted(sums, table)
        return table_curves(table, blocks, file_name, self.logs, bool(self.wanted.errors))

    def _headed_kind(self, layout: Layout) -> str | None:
        return _tisean.tisean_kind(layout) if self.wanted.leaves_the_choice else None

    def _is_lyap_r(self, table: Table) -> bool:
        if not self.wanted.leaves_the_choice:
            return False
        if self.dt is not None or suffix_of(self.name) == ".ros":
            return _tisean.counts_steps(table)
        return not any(self.logs) and _tisean.looks_like_lyap_r(table)

    def _noted(self, curves: list[Curve], table: Table) -> list[Curve]:
        notes = (*table.layout.notes, *[note("already_logarithms")] * any(self.logs))
        return [replace(curve, notes=notes) for curve in curves]


def read_table(
    path: str | os.PathLike[str],
    choose: Chooser,
    sheet: str | None,
    delimiter: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Table:
    if decimal is not None:
        choice("decimal", decimal, (".", ","))
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n'
    ):
        raise ValueError(f"delimiter is {delimiter!r}: give one character, such as ';'")
    with opened(path) as source:
        if source.head.startswith(b"PK\x03\x04"):
            return read_xlsx(source.seekable_bytes(), choose, sheet, decimal)
        if sheet is not None:
            raise ValueError("it is no workbook, so it has no sheets: leave out sheet=")
        if source.head.startswith(b"\x93NUMPY"):
            return read_npy(source.seekable_bytes(), choose)
        return read_text(source.text(encoding), choose, delimiter, decimal)

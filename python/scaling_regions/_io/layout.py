"""Reads from the first rows of a table where its data begin and what its columns are."""

import bisect
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from .._notes import note
from .dates import TimeColumn, is_time, is_value
from .headings import column_names
from .numbers import Cell, Row, find_decimal, is_missing, is_number

Column = str | int

_INDEX_NAMES = ("", "index", "Unnamed: 0")
# Such as (1.5), 1.5- or <0.1.
_GARBLED_NUMBER = re.compile(r"\W*\d[\W\d]*")
_MOST_COLUMNS = 100_000
# A date, a time of day, AM or PM, and a zone.
_MOST_TIME_CELLS = 4


@dataclass
class Layout:
    first_line: int
    names: list[str]
    numeric: list[int]
    """The columns that hold numbers, less a leading index."""
    index: int | None
    decimal: str = "."
    comments: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sample: Row = (0, [])
    """A row of the data, to show what the other columns hold."""
    times: dict[int, TimeColumn] = field(default_factory=dict)
    delimiter: str | None = None
    """None is any white space."""
    marks_are_labels: bool = False
    """Whether the rows begin with a comment mark."""
    errors: list[str] | None = None
    """If Grace's directives say that there is one y, the names of the columns of its errors."""
    legend: str = ""
    """Another name for that y."""

    def name(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def find(self, wanted: Column) -> int:
        """By name, or by number counting from 1."""
        if isinstance(wanted, str):
            name = wanted.strip().replace("\n", " ")
            alike = self._by_folded_name.get(name.casefold(), [])
            matches = {i for i, spelt in alike if spelt == name} or {i for i, _ in alike}
            if len(matches) > 1:
                raise ValueError(f"{len(matches)} columns are named {wanted!r}: choose by number")
            if matches:
                return matches.pop()
        if re.fullmatch(r"\d{1,9}", str(wanted)) and 1 <= int(wanted) <= len(self.names):
            return int(wanted) - 1
        known = ", ".join(
            f"{i} {name!r}" if name else str(i) for i, name in enumerate(self.names[:20], 1)
        )
        raise ValueError(f"it has no column {wanted!r}: choose by name or number from {known}")

    @cached_property
    def _by_folded_name(self) -> dict[str, list[tuple[int, str]]]:
        found = defaultdict(list)
        for column, name in [*enumerate(self.names), *[(1, self.legend)] * bool(self.legend)]:
            found[name.casefold()].append((column, name))
        return found


def find_layout(
    rows: list[Row],
    delimiter: str | None,
    decimal: str | None,
    comments: Sequence[Row] = (),
    lines: Mapping[int, str] = {},
) -> Layout:
    """`rows` are not blank, and `comments` lie above them. `lines` are both, as written."""
    typical = _typical_rows(rows)
    width = Counter(len(cells) for _, cells in typical).most_common(1)[0][0]
    if width > _MOST_COLUMNS:
        raise ValueError(
            f"it has {width:,} columns and the limit is {_MOST_COLUMNS:,}: write a row for each "
            "point and, if there are that many curves, save them as .npy"
        )
    columns = list(zip(*((cells + [""] * width)[:width] for _, cells in typical), strict=True))
    holds_numbers = [_mostly(is_number, cells) for cells in columns]
    numeric = [i for i in range(width) if holds_numbers[i]]
    if not numeric:
        line, cells = typical[0]
        raise ValueError(
            f"line {line}: no column holds numbers throughout ({cells[:4]}): check the delimiter"
        )
    times = _time_columns(columns, holds_numbers)
    start = _first_data_row(rows, sorted([*numeric, *times]), width)
    above = rows[max(start - 2, 0) : start]
    # Names and units are neighbours, unless every line is followed by a blank one.
    if len(above) == 2 and above[1][0] - above[0][0] > rows[start][0] - above[1][0]:
        del above[0]
    continuations = {i for time in times.values() for i in time.span[1:]}
    names = column_names(above, comments, lines, width, numeric[-1], continuations)
    # A named column that is empty so far may fill further down.
    for i in {i for i, name in enumerate(names) if name} - set(numeric):
        if all(is_missing(c) or is_number(c) for _, row in rows[start:] for c in row[i : i + 1]):
            bisect.insort(numeric, i)
    has_index = any(names) and numeric[0] == 0 and names[0] in _INDEX_NAMES and len(numeric) > 1
    data = ((line, [cells[i] for i in numeric if i < len(cells)]) for line, cells in rows[start:])
    layout = Layout(
        rows[start][0],
        names,
        numeric[has_index:],
        0 if has_index else None,
        decimal or find_decimal(data, delimiter),
        sample=typical[0],
        times=times,
        delimiter=delimiter,
    )
    for line, cells in rows[:start]:
        # A heading that begins with a number is common; one that could be a row of data is not.
        is_last = line == rows[start - 1][0]
        like_data = is_last or 2 * sum(map(is_number, cells)) > len(cells)
        if (like_data and is_number(cells[0])) or (is_last and any(map(is_number, cells))):
            layout.notes.append(note("heading", line=line))
    return layout


def _typical_rows(rows: list[Row]) -> list[Row]:
    """The later half speaks for the table, since titles and settings come first.

    A short table may be outnumbered by them, but it is still the longest run of rows alike.
    """
    body = [row for row in rows if any(map(is_number, row[1]))]
    if not body:
        found = f"line {rows[-1][0]} reads {rows[-1][1][:4]}" if rows else "it is empty"
        raise ValueError(
            f"no rows of numbers were found ({found}): give a table with a column for each variable"
        )
    runs = [
        list(run)
        for _, run in itertools.groupby(body, lambda row: (len(row[1]), is_number(row[1][0])))
    ]
    last = runs[-1]
    if len(last) >= 3 and len(last[0][1]) > 1 and all(map(is_number, last[-1][1][:2])):
        numbers_first = (run for run in runs if is_number(run[0][1][0]))
        if len(last) == max(map(len, numbers_first)):
            return body[max(len(body) // 2, len(body) - len(last)) :]
    return body[len(body) // 2 :]


def _mostly(holds: Callable[[Cell], bool], cells: Sequence[Cell]) -> bool:
    votes = 0
    for seen, cell in enumerate(cells, 1):
        votes += 1 if holds(cell) else 0 if is_missing(cell) else -1
        if abs(votes) > len(cells) - seen:
            break
    return votes > 0


def _time_columns(columns: list[tuple[Cell, ...]], numeric: list[bool]) -> dict[int, TimeColumn]:
    times = {}
    for first in (i for i, numbers in enumerate(numeric) if not numbers):
        cells = columns[first]
        if not _mostly(is_time, cells):
            continue
        stop = first + 1
        while stop < min(first + _MOST_TIME_CELLS, len(columns)) and not numeric[stop]:
            cells = tuple(f"{a} {b}" for a, b in zip(cells, columns[stop], strict=True))
            if not any(columns[stop]) or not _mostly(is_time, cells):
                break
            stop += 1
        dated = _mostly(lambda cell: is_time(cell, dated=True), columns[first])
        times[first] = TimeColumn(range(first, stop), dated)
    return times


def _first_data_row(rows: list[Row], columns: list[int], width: int) -> int:
    def numbers(cells: list[Cell]) -> list[bool]:
        return [i < len(cells) and is_value(cells[i]) for i in columns]

    def pandas_names(cells: list[Cell]) -> bool:
        """What pandas writes for unnamed columns."""
        return cells[0] == "" and cells[1:] == [str(i) for i in range(width - 1)]

    start = next((i for i, (_, cells) in enumerate(rows) if all(numbers(cells))), None)
    if start is None:
        start = next(i for i, (_, cells) in enumerate(rows) if any(numbers(cells)))
    if start + 1 < len(rows) and pandas_names(rows[start][1]):
        return start + 1
    # Damaged rows just above belong to the data, where they are reported rather than skipped.
    while start > 0 and not pandas_names(cells := rows[start - 1][1]):
        header = rows[start - 2][1] if start > 1 else []
        under_header = len(header) == width and not any(numbers(header))
        found, full = numbers(cells), len(cells) == width
        has_gap = any(found) and all(is_missing(cell) or is_value(cell) for cell in cells)
        garbled = full and _GARBLED_NUMBER.fullmatch(str(cells[columns[0]]))
        damaged = (
            found[0] or ((under_header or garbled) and any(found)) or all(map(is_missing, cells))
        )
        if not ((full and damaged) or (has_gap and (full or under_header))):
            break
        start -= 1
    return start

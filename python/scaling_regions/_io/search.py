"""Finds tables among other text, by one rule for the output of any program.

A table is the rows under a line that names the wanted columns. It ends at another header, or at
text with a blank line beside it. Other text between its rows, such as a warning, is passed over.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

from .dates import is_value
from .headings import fitted
from .lines import ANY_MARK, DELIMITERS, Line, Lines, comment_in, split
from .numbers import is_missing
from .table import FEWEST_ROWS

# The names, their units, and a rule above and below those.
_HEADER_LINES = 4
_ONLY_NUMBERS = re.compile(r"[-+.\s]*\d[-+.\d\s,;|eE]*")


class Found(NamedTuple):
    lines: list[Line]
    """The header and the rows."""
    passed_over: list[int]
    delimiter: str | None
    values: list[bool]
    """Which cells of the first row hold a number or a time."""

    def takes(self, line: str) -> bool:
        """A row with half of its values is a damaged one, which the reader will name."""
        cells = split(line, self.delimiter)
        kept = [is_value(c) or is_missing(c) for c, v in zip(cells, self.values, strict=False) if v]
        fits = len(cells) == len(self.values) and 2 * sum(kept) >= len(kept)
        return fits and any(map(is_value, cells))

    def names_in(self, line: str) -> set[str]:
        """Empty unless it could head a table like this one."""
        line, width = comment_in(line) or line, len(self.values)
        cells = split(line, self.delimiter)
        cells = cells if self.delimiter else fitted(line, cells, width, ())
        names = {str(cell).casefold() for cell in cells if cell and not is_value(cell)}
        # A delimiter may trail the header or the rows alone.
        return names if abs(len(cells) - width) <= bool(self.delimiter) else set()


def find_tables(lines: Lines, names: list[str], delimiter: str | None) -> list[Found]:
    wanted = {name.strip().casefold() for name in names}
    delimiters = DELIMITERS if delimiter is None else [delimiter.strip(" ") or None]
    found: list[Found] = []
    # Since the last row: the lines that may be a header, the other text, and any blank line.
    above: list[Line] = []
    text: list[int] = []
    table, blank = None, False
    while lines.has_more():
        number, line = lines.take(delimiter or ANY_MARK)
        if table and not (above or blank) and _ONLY_NUMBERS.fullmatch(line):
            table.lines.append((number, line))
        elif not line.strip(" \t,;"):
            table, blank = None if text else table, True
        elif (new := _start(above, line, wanted, delimiters)) or (table and table.takes(line)):
            found += [new] if new else []
            table = found[-1]
            table.lines.append((number, line))
            table.passed_over.extend([] if new else text)
            above, text, blank = [], [], False
        else:
            above = [*above, (number, line)][-_HEADER_LINES:]
            if table and comment_in(line) is None:
                text.append(number)
            heads = table and len(table.names_in(line)) >= max(sum(table.values), 2)
            table = None if heads or (blank and text) else table
    # Fewer rows make no curve, and may be chance.
    return [table for table in found if len(table.lines) > FEWEST_ROWS]


def _start(
    above: list[Line], line: str, wanted: set[str], delimiters: Iterable[str | None]
) -> Found | None:
    """The table of which this is the first row, if a line above it names the wanted columns."""
    for header in above:
        for delimiter in delimiters if all(name in header[1].casefold() for name in wanted) else ():
            table = Found([header], [], delimiter, list(map(is_value, split(line, delimiter))))
            if any(table.values) and wanted <= table.names_in(header[1]):
                return table
    return None

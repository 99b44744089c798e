"""Finds the names of a table's columns in the lines above it."""

import re
from collections.abc import Collection, Mapping, Sequence

from .numbers import Cell, Row, is_number, trimmed

_UNIT = re.compile(r"[\[(].*[\])]")
_WIDE_GAP = re.compile(r"\s{2,}|\t")


def column_names(
    rows: Sequence[Row],
    comments: Sequence[Row],
    spaced: Mapping[int, str],
    width: int,
    last_numeric: int,
    continuations: Collection[int],
) -> list[str]:
    """From the rows or comments just above the data. `continuations` may share a column's name.

    If spaces part the columns, `spaced` has each line as written: a name may hold spaces too.
    """
    above, remarks = (
        [fitted(spaced[n], cells, width, continuations) if spaced else cells for n, cells in part]
        for part in (rows, comments)
    )
    candidates = [
        cells
        for cells in above
        if len(cells) == width or (not spaced and len(trimmed(cells)) > last_numeric)
    ]
    if len(candidates) == 2 and not _could_be_units(*candidates):
        del candidates[0]
    if rows and spaced.get(rows[-1][0], "").count('"') > 1 and len(above[-1]) == width - 1 > 1:
        candidates.append(["", *above[-1]])  # R leaves its row names unnamed
    # A comment such as 'dim= 1' is a setting.
    candidates += [
        cells
        for cells in reversed(remarks)
        if len(cells) == width and not any(str(cell).endswith("=") for cell in cells)
    ]
    names = [str(cell).strip('"\0').replace("\n", " ") for cell in next(iter(candidates), ())]
    return names + [""] * (width - len(names))


def fitted(line: str, words: list[Cell], width: int, continuations: Collection[int]) -> list[Cell]:
    """The first way to read a line of words that gives each column a name."""
    if len(words) == width:
        return words
    phrases: list[Cell] = [" ".join(phrase.split()) for phrase in _WIDE_GAP.split(line.strip())]
    for cells in (_join_units(words), phrases):
        # As in NIST's "Data:  y  x".
        for names in (cells, cells[1:]) if cells and str(cells[0]).endswith(":") else (cells,):
            if len(names) == width and not str(names[0]).endswith(":"):
                return names
            if continuations and len(names) == width - len(continuations):
                rest = iter(names)
                return ["" if i in continuations else next(rest) for i in range(width)]
    return words


def _join_units(cells: list[Cell]) -> list[Cell]:
    """'time (s)' is one name even where spaces part the columns."""
    joined: list[Cell] = []
    for cell in cells:
        if joined and _UNIT.fullmatch(str(cell)):
            joined[-1] = f"{joined[-1]} {cell}"
        else:
            joined.append(cell)
    return joined


def _could_be_units(first: list[Cell], second: list[Cell]) -> bool:
    """False if the first of two rows above the data is a title or a setting."""
    if any(_UNIT.fullmatch(str(cell)) for cell in second):
        return True
    filled = [cell for cell in first if cell != ""]
    return len(filled) >= max(sum(cell != "" for cell in second), 2) and not any(
        map(is_number, filled)
    )

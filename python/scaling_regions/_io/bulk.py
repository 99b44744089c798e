"""Reads the rows of a text table. `read_line` has the rules, and the scanner is only faster."""

import numpy as np

from .. import _core
from .lines import PADDING, Lines, comment_in, split, without_comment
from .numbers import MISSING
from .table import Table

_MOST_UNSCANNED = 32


def read_rows(lines: Lines, table: Table) -> Table:
    layout, delimiter = table.layout, table.layout.delimiter
    can_scan = (delimiter or " ").isascii()
    numbers = [i for i in table.columns if i not in table.times]
    texts = [i for time in table.times.values() for i in time.span]
    mark = delimiter if delimiter and can_scan else " "
    form = _core.TableFormat(len(layout.names), numbers, texts, mark, layout.decimal, [*MISSING])
    unscanned = 1
    while lines.has_more():
        stop = lines.number + 1
        if can_scan and lines.number >= layout.first_line and lines.text[lines.start] not in b"#@&":
            scanned = _core.scan_rows(form, lines.text, lines.start)
            # Where the scanner soon stops again and again, it is called less often.
            unscanned = 1 if scanned.lines > 1 else min(unscanned + 1, _MOST_UNSCANNED)
            stop = lines.number + scanned.lines + unscanned
            if _add(scanned, table, lines.number):
                lines.start, lines.number = scanned.stop, lines.number + scanned.lines
        while lines.number < stop and lines.start < len(lines.text):
            read_line(*lines.take(delimiter), table)
    return table.finish()


def read_line(number: int, line: str, table: Table) -> None:
    layout, delimiter = table.layout, table.layout.delimiter
    if (comment := comment_in(line)) is not None:
        # The mark may open a label, or strike out a row.
        if 0 not in table.columns and table.is_row(cells := split(line, delimiter)):
            if layout.marks_are_labels or line.lstrip(PADDING)[0] == '"':
                return table.add_row(number, cells)
            table.noted["comment_rows"].append(number)
        table.add_comment(comment)
    elif number < layout.first_line:
        return
    elif any(cells := split(without_comment(line), delimiter)):
        if len(cells) < len(layout.names) and table.is_row(uncut := split(line, delimiter)):
            cells = uncut  # what looked like a comment is in a label
        table.add_row(number, cells)
        # Two ditto marks would hide the row between them.
        if "\n" in line and table.is_row(split(line.split("\n")[1], delimiter)):
            table.noted["quoted_rows"].append(number + 1)
    else:
        table.add_break()


def _add(scanned: _core.ScannedRows, table: Table, first_line: int) -> bool:
    """False if a time needs a closer look."""
    block = np.frombuffer(memoryview(scanned)) if scanned.rows else np.empty(0)
    if table.times and scanned.rows:
        texts = scanned.texts
        width = len(texts) // scanned.rows
        cells = (texts[i::width] for i in range(width))
        times = {}
        for column, reader in table.times.items():
            parts = [next(cells) for _ in reader.span]
            if (held := reader.read_all(list(map(" ".join, zip(*parts, strict=True))))) is None:
                return False
            times[column] = held
        others = iter(block.reshape(scanned.rows, -1).T)
        block = np.column_stack([times[i] if i in times else next(others) for i in table.columns])
    table.add_block(block, scanned.breaks, [first_line + line for line in scanned.gap_lines])
    return True

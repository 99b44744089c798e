"""Text tables: finds the delimiter and the layout from the first lines, then reads the rest."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from .._notes import listed, note, option
from .bulk import read_rows
from .dates import is_value
from .grace import by_type, name_columns
from .layout import Layout, find_layout
from .lines import ANY_MARK, DELIMITERS, PADDING, Line, Lines, comment_in, split, without_comment
from .numbers import Row, is_missing, is_number
from .search import find_tables
from .table import FEWEST_ROWS, Chooser, Table

_SAMPLE_ROWS = 400
# Of a wide table, a few long rows hold as many cells as hundreds of a narrow one.
_SAMPLE_CHARACTERS = 2**18
_DIGIT = re.compile(r"\d")
# The start of a line is enough to show its delimiter.
_TELLING_CELLS, _TELLING_CHARACTERS = 32, 2**12


def read_text(
    text: Callable[[], Iterator[str]],
    choose: Chooser,
    names: list[str],
    delimiter: str | None,
    decimal: str | None,
) -> list[Table]:
    """If the text does not read as a table, the `names` of the wanted columns may find some."""
    tables: list[Table] = []

    def read(chunks: Iterable[str], number: int, set_type: str = "xy") -> int:
        """Adds a table, and returns the number of the line after it."""
        lines = Lines(chunks, number)
        layout = _survey(lines, delimiter, decimal)
        name_columns(layout, set_type, tables[0].layout.comments if tables else [])
        tables.append(read_rows(lines, Table(layout, choose)))
        return lines.number

    try:
        number = 1
        for set_type, typed in itertools.groupby(by_type(text()), lambda piece: piece[0]):
            number = read((chunk for _, chunk in typed), number, set_type)
        return tables
    except ValueError:
        if not names or not (among_text := find_tables(Lines(text(), 1), names, delimiter)):
            raise
    tables.clear()
    for found in among_text:
        # A blank line stands for each that is left out, so that the others keep their numbers.
        at = first = found.lines[0][0]
        pieces = []
        for number, line in found.lines:
            pieces.append("\n" * (number - at) + line)
            at = number + line.count("\n")
        read(["".join(pieces)], first)
        tables[-1].label, notes = f"lines {first} to {at}", tables[-1].layout.notes
        notes.append(note("among_text", lines=tables[-1].label))
        notes += [note("text_rows", lines=listed(found.passed_over))] * bool(found.passed_over)
    return tables


def _survey(lines: Lines, delimiter: str | None, decimal: str | None) -> Layout:
    sample, comments = _head(lines.ahead(delimiter or ANY_MARK))
    # Where nothing else holds a number, lines such as "#1,2,3" are the rows.
    words = (cell for _, line in sample for mark in DELIMITERS for cell in split(line, mark))
    marked = (line for line in comments if re.match(r"\W*#\w", line[1]))
    labelled = [] if any(map(is_number, words)) else list(itertools.islice(marked, _SAMPLE_ROWS))
    sample = sorted(sample + labelled)
    if delimiter is None:
        delimiter = _find_delimiter(sample, decimal)
    elif delimiter == " ":
        delimiter = None
    # Which quotes open a cell depends on the delimiter.
    if not labelled and any("\n" in line for _, line in sample):
        sample, comments = _head(lines.ahead(delimiter))
    rows = [(number, cells) for number, line in sample if any(cells := split(line, delimiter))]
    first_row = next((number for number, cells in rows if any(map(is_number, cells))), 0)
    texts = [(number, comment_in(line) or "") for number, line in comments]
    above = [(number, text) for number, text in texts if number < first_row and text[:1] != "@"]
    remarks = [(number, split(without_comment(text), delimiter)) for number, text in above[-5:]]
    spaced = {} if delimiter else dict(sample + above)
    layout = find_layout(rows, delimiter, decimal, remarks, spaced)
    layout.comments, layout.marks_are_labels = [text for _, text in texts], bool(labelled)
    # Between spaces only text is quoted, so "10mg" is a label and no number with a unit.
    number, cells = layout.sample
    written = spaced.get(number, "")
    layout.sample = number, [f'"{cell}"' if f'"{cell}"' in written else cell for cell in cells]
    return layout


def _head(lines: Iterable[Line]) -> tuple[list[Line], list[Line]]:
    """The first lines of content, and the comments among them."""
    sample, comments = [], []
    with_digits, characters = 0, 0
    for number, line in lines:
        if comment_in(line) is not None:
            comments.append((number, line))
        elif line.strip(PADDING):
            sample.append((number, without_comment(line)))
            with_digits += line.lstrip(PADDING + '"+-.')[:1].isdigit()
            if len(line) > _SAMPLE_CHARACTERS / _SAMPLE_ROWS:
                characters += min(len(line), _SAMPLE_CHARACTERS // FEWEST_ROWS)
            full = with_digits >= _SAMPLE_ROWS or len(sample) >= 5 * _SAMPLE_ROWS
            if full or characters >= _SAMPLE_CHARACTERS:
                break
    return sample, comments


def _find_delimiter(sample: list[Line], decimal: str | None) -> str | None:
    lines = [(number, line) for number, line in sample if _DIGIT.search(line)]
    lines = lines[len(lines) // 2 :][-50:]

    def rows_by(delimiter: str | None) -> list[Row]:
        return [
            (n, split(line[:_TELLING_CHARACTERS], delimiter)[:_TELLING_CELLS]) for n, line in lines
        ]

    def score(delimiter: str | None) -> float:
        """The share of cells that are numbers or times, in rows of the usual width."""
        rows = [cells for _, cells in rows_by(delimiter)]
        width = Counter(map(len, rows)).most_common(1)[0][0]
        if width == 1 and delimiter is not None:
            return 0
        filled = ([c for c in cells if not is_missing(c)] for cells in rows if len(cells) == width)
        return sum(sum(map(is_value, cells)) / len(cells) for cells in filled if cells)

    text = "".join(line for _, line in lines)
    # A comma that marks decimals can part cells only if they are quoted.
    ruled_out = "," if decimal == "," and '"' not in text else ""
    likely = [d for d in DELIMITERS if d is None or (d in text and d != ruled_out)]
    best = max(likely, key=score) if len(likely) > 1 else None
    return _comma_or_decimal(rows_by(",")) if best == "," and decimal is None else best


def _comma_or_decimal(rows: list[Row]) -> str | None:
    """In '3,05' the comma marks decimals: no program writes a whole number as 05."""
    if not all(
        re.fullmatch(r"[+-]?\d*([eE][+-]?\d+)?", str(cell)) for _, cells in rows for cell in cells
    ):
        return ","
    for number, cells in rows:
        if len(cells) % 2 == 0 and any(re.match(r"0\d", str(cell)) for cell in cells[1::2]):
            if len(cells) == 2:
                return None
            raise ValueError(
                f"line {number}: commas seem to mark both decimals and columns: save it with "
                f"semicolons between the columns, or give '.' as {option('decimal=')}"
            )
    return ","

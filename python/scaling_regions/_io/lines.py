"""Cuts text into lines and cells. A line break inside quotes ends no line, as in RFC 4180."""

import csv
import re
from collections.abc import Iterable, Iterator

from .numbers import Cell

# A line's number and its text.
Line = tuple[int, str]

PADDING = " \t\n\xa0\ufeff\u200b\x1a\x00"
# None is any white space. Earlier ones win a tie.
DELIMITERS = (";", "\t", "|", ",", None)
ANY_MARK = ";\t|, "
END_OF_SET = "@&"
_FARTHEST_AHEAD = 2**24
# A spreadsheet's #N/A or #DIV/0! is a value that went wrong, not a comment.
_NOT_AN_ERROR = r"(?!N/A|NV\b|DIV/0|VALUE!|NUM!|REF!|NAME\?|NULL!)"
_COMMENT = re.compile(rf"\s*\"?(?:#{_NOT_AN_ERROR}|%|!|//|(?=@))(.*)")
_TRAILING_COMMENT = re.compile(rf"(?<=[\d.])\s*#{_NOT_AN_ERROR}")


class Lines:
    """A place in a text, which comes in chunks. It is held as UTF-8, for the compiled scanner."""

    def __init__(self, chunks: Iterable[str], number: int) -> None:
        self._chunks = filter(None, chunks)
        self.text, self.start, self.number = b"", 0, number

    def has_more(self, offset: int = 0) -> bool:
        if self.start + offset >= len(self.text) and (chunk := next(self._chunks, None)):
            self.text, self.start = self.text[self.start :] + chunk.encode(errors="replace"), 0
        return self.start + offset < len(self.text)

    def take(self, delimiters: str | None) -> Line:
        number, raw = self.number, self._line_at(0)
        if raw.count(b'"') % 2:
            raw = self._with_quoted_breaks(0, raw, delimiters)
        self.start, self.number = self.start + len(raw), number + raw.count(b"\n")
        return number, raw.decode().removesuffix("\n")

    def ahead(self, delimiters: str | None) -> Iterator[Line]:
        """The lines to come, which are left to be taken."""
        offset, number = 0, self.number
        while offset < _FARTHEST_AHEAD and self.has_more(offset):
            if (raw := self._line_at(offset)).count(b'"') % 2:
                raw = self._with_quoted_breaks(offset, raw, delimiters)
            yield number, raw.decode().removesuffix("\n")
            offset, number = offset + len(raw), number + raw.count(b"\n")

    def _line_at(self, offset: int) -> bytes:
        return self.text[(start := self.start + offset) : self.text.find(b"\n", start) + 1 or None]

    def _with_quoted_breaks(self, offset: int, first: bytes, delimiters: str | None) -> bytes:
        if _COMMENT.match(first.decode().replace('"', "?")):
            return first
        # csv takes one delimiter, and before the table's is known any of several may be it.
        as_commas = {0: ".", ord(","): ".", **dict.fromkeys(map(ord, delimiters or " \t"), ",")}
        taken = bytearray()

        def offered() -> Iterator[str]:
            while self.has_more(offset + len(taken)):
                taken.extend(line := self._line_at(offset + len(taken)))
                yield line.decode().translate(as_commas)

        try:
            next(csv.reader(offered(), skipinitialspace=True, strict=True))
        except csv.Error:  # a stray quote, which nothing closes
            return first
        return bytes(taken)


def comment_in(line: str) -> str | None:
    """Without its mark, except the @ of a directive to Grace."""
    line = line.strip(PADDING)
    if comment := _COMMENT.match(line):
        return comment[1].strip()
    return END_OF_SET if line == "&" else None


def without_comment(line: str) -> str:
    """A comment may follow a number, outside quotes."""
    mark = _TRAILING_COMMENT.search(line) if "#" in line else None
    while mark and line.count('"', 0, mark.start()) % 2:
        mark = _TRAILING_COMMENT.search(line, mark.end())
    return line[: mark.start()] if mark else line


def split(line: str, delimiter: str | None) -> list[Cell]:
    line = line if delimiter else line.strip(PADDING)
    if '"' not in line:
        return [cell.strip(PADDING) for cell in line.split(delimiter)]
    text = (line if delimiter else re.sub(r"[^\S\n]", " ", line)).replace("\0", "")
    rows = csv.reader(
        [text], delimiter=delimiter or " ", skipinitialspace=True, strict=not delimiter
    )
    try:
        cells = next(rows)
    except csv.Error:  # a stray quote, or this is not the delimiter
        cells = line.split(delimiter)
    return [cell.strip(PADDING if delimiter else PADDING + '"') for cell in cells]

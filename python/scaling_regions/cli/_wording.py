"""Turns the library's names for options into the command line's."""

from __future__ import annotations

import re
from collections.abc import Iterable

_VALUE = r"[-+]?\w+(?:[.+-]\d\w*)*|'[^']*'|\"[^\"]*\"|[(\[][^()\[\]]*[)\]]"
_QUOTED = r"(?<!\w)'[^'\n]*'|(?<!\w)\"[^\"\n]*\""
_ALONE = r"(?<![\w./\\-])"


class Wording:
    """Which words are options is told by their form, since many are plain English too.

    A name counts if it holds an underscore, if = follows it, or if it opens "name is ...".
    """

    def __init__(self, usage: str, users_text: Iterable[str] = ()) -> None:
        self._flags = set(re.findall(r"--([a-z][a-z-]*)", usage)) | set(
            re.findall(r"\[-([xy]) ", usage)
        )
        self._option = (
            rf"{_ALONE}(?P<assigned>[a-z_]+)=(?!=)(?P<value>{_VALUE})?"
            rf"|{_ALONE}(?P<joined>[a-z]+(?:_[a-z]+)+)(?![\w/\\-]|\.\w)"
            r"|(?:^|(?<=: ))(?P<opening>[a-z]{2,})(?= (?:is|holds) )"
        )
        kept = {text for text in users_text if "_" in text or "=" in text}
        at_risk = (text for text in kept if self._reworded(text, []) != text)
        # Longest first, since one may begin with another.
        self._kept = sorted(at_risk, key=len, reverse=True)

    def __call__(self, text: str) -> str:
        return self._reworded(text, self._kept)

    def _reworded(self, text: str, kept: list[str]) -> str:
        return re.sub("|".join([*map(re.escape, kept), _QUOTED, self._option]), self._flag, text)

    def _flag(self, match: re.Match[str]) -> str:
        name = (match["assigned"] or match["joined"] or match["opening"] or "").replace("_", "-")
        # In "at x=3", x is the axis.
        if name not in self._flags or (len(name) == 1 and match["value"]):
            return match[0]
        flag, value = "-" * min(len(name), 2) + name, match["value"]
        if value in (None, "True"):
            return flag
        if value == "False":
            return f"--no-{name}" if f"no-{name}" in self._flags else f"no {flag}"
        if value.startswith(("(", "[")):
            value = " ".join(value[1:-1].replace(",", " ").split())
        return f"{flag} {'none' if value == 'None' else value}"

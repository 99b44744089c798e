"""Adjusts what mkdocstrings reads from the source for the API page."""

from typing import Any

import griffe

from scaling_regions._inputs.options import DEFAULTS


class ApiPage(griffe.Extension):
    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """Shows the value of each default that is taken from `DEFAULTS`."""
        for parameter in func.parameters:
            if str(parameter.default).startswith("DEFAULTS["):
                parameter.default = repr(DEFAULTS[parameter.name])

    def on_class_members(self, *, cls: griffe.Class, **_: Any) -> None:
        """Lists a record's fields, which would otherwise get a heading each."""
        if cls.docstring is None:
            return
        lines = []
        for name, field in list(cls.members.items()):
            if isinstance(field, griffe.Attribute) and not name.startswith("_"):
                words = ": " + " ".join(field.docstring.value.split()) if field.docstring else ""
                lines.append(f"- **`{name}`** (`{field.annotation}`){words}")
                del cls.members[name]
        cls.docstring.value += "\n\n" + "\n".join(lines)

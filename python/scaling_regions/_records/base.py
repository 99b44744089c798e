"""What the public, frozen records share."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from .._notes import as_notes

# Of pickles and of JSON. Raise it when a field changes meaning, and migrate in __setstate__.
FORMAT_VERSION = 3


class Record:
    """The base of a dataclass that holds arrays.

    A pickle names the module that defines its class, so a class that moves leaves an import behind.
    """

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs
            for mine, theirs in zip(self._values(), other._values(), strict=True)
        )

    def _values(self) -> list[Any]:
        return [getattr(self, field.name) for field in dataclasses.fields(self)]  # type: ignore[arg-type]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "format": FORMAT_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["format"] > FORMAT_VERSION:
            raise ValueError(
                f"this {type(self).__name__} was saved by a newer scaling-regions: upgrade to "
                "open it"
            )
        self.__dict__.update({name: value for name, value in state.items() if name != "format"})
        # Format 1 had no codes. The fields that it lacks fall back on their class's defaults.
        if "notes" in state:
            self.__dict__["notes"] = as_notes(state["notes"])

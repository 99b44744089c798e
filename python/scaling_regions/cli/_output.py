"""Errors, JSON and figures."""

from __future__ import annotations

import argparse
import importlib.util
import json
import math
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._text.reports import printable
from ._wording import Wording

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Takes a command's name, its function, how many files it reads and its help.
AddCommand = Callable[
    [str, Callable[[argparse.Namespace], int], str | int, str], argparse.ArgumentParser
]
EXPECTED_ERRORS = (ValueError, TypeError, OSError, ImportError, MemoryError)
_MESSAGE_KEYS = ("notes", "error", "reason")
_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def complain(error: object, arguments: argparse.Namespace | None = None) -> None:
    """With `arguments`, options are named by their flags."""
    if isinstance(error, OSError) and error.filename is not None:
        error = f"{error.filename}: {error.strerror}: check the path"
    elif isinstance(error, MemoryError):
        error = "out of memory: use fewer points"
    elif arguments is not None:
        error = _wording(arguments)(str(error))
    print(f"scaling-regions: error: {printable(str(error))}", file=sys.stderr)


def remark(warning: object, arguments: argparse.Namespace) -> None:
    """A warning as one line, without Python's file and source line."""
    print(f"scaling-regions: {printable(_wording(arguments)(str(warning)))}", file=sys.stderr)


def check_plot_path(plot: str | None, inputs: Sequence[str]) -> None:
    """Before the work, so that a long run is not wasted."""
    if plot is None:
        return
    target = Path(plot)
    if target.exists():
        sources = [
            os.fstat(0) if name == "-" else Path(name).stat()
            for name in inputs
            if name == "-" or Path(name).exists()
        ]
        if any(os.path.samestat(target.stat(), source) for source in sources):
            raise ValueError(f"--plot {plot} would overwrite an input: choose another name")
    if target.suffix.lower() not in _PLOT_SUFFIXES:
        raise ValueError(
            f"--plot {plot} has no known format: end the name in {', '.join(_PLOT_SUFFIXES)}"
        )
    if not target.parent.is_dir():
        raise ValueError(f"--plot {plot} lies in no existing folder: create it first")
    if importlib.util.find_spec("matplotlib") is None:
        raise ImportError("--plot needs Matplotlib: pip install matplotlib")


def emit(
    arguments: argparse.Namespace,
    data: object,
    text: str,
    draw: Callable[[], Figure] | None,
    users_text: Iterable[str] = (),
) -> None:
    """Options are named by their flags, except within `users_text`, such as a column's name."""
    wording = _wording(arguments, users_text)
    if arguments.json:
        print(json.dumps(_strict(data, wording), indent=2, allow_nan=False))
    elif text:
        print(wording(text))
    if arguments.plot and draw:
        import matplotlib

        matplotlib.use("agg")
        draw().savefig(arguments.plot, dpi=200)


def _wording(arguments: argparse.Namespace, users_text: Iterable[str] = ()) -> Wording:
    return Wording(arguments.usage(), [*arguments.files, *users_text])


def _strict(data: Any, wording: Wording, is_message: bool = False) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(data, dict):
        return {key: _strict(value, wording, key in _MESSAGE_KEYS) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_strict(value, wording, is_message) for value in data]
    if is_message and isinstance(data, str):
        return wording(data)
    return None if isinstance(data, float) and not math.isfinite(data) else data

"""The progress bar."""

import sys
import time
from collections.abc import Callable
from typing import Any

Progress = bool | Callable[[float], object] | None

_QUIET_SECONDS = 0.5


class Reporter:
    """A context whose value takes the fraction done. The bar appears only if the run is long."""

    def __init__(self, progress: Progress, title: str) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise TypeError(f"progress is {progress!r}: give True, False, None or a function")
        self._progress = progress
        self._title = title
        self._start = time.monotonic()
        self._bar: Any = None

    def __enter__(self) -> Callable[[float], None]:
        if self._progress is True:
            self._open()
        return self._report

    def __exit__(self, error: type[BaseException] | None, *_: object) -> None:
        if error is None and (self._bar is not None or callable(self._progress)):
            self._report(1.0)
        if self._bar is not None:
            self._bar.close()

    def _report(self, fraction: float) -> None:
        if callable(self._progress):
            self._progress(fraction)
        elif self._bar is not None:
            self._bar.update(100 * fraction - self._bar.n)
        elif self._progress is None and time.monotonic() - self._start > _QUIET_SECONDS:
            self._progress = _someone_is_watching()
            if self._progress:
                self._open()

    def _open(self) -> None:
        import warnings

        with warnings.catch_warnings():
            # Without ipywidgets a notebook gets the text bar, which needs no apology.
            warnings.simplefilter("ignore")
            from tqdm.auto import tqdm

        layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        self._bar = tqdm(total=100, desc=self._title, bar_format=layout, leave=False)


def stage(report: Callable[[float], object], start: float, end: float) -> Callable[[float], object]:
    """Reports one part of a longer run."""
    return lambda fraction: report(start + (end - start) * fraction)


def _someone_is_watching() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())

"""Dates and durations as numbers.

The unit never depends on the values, so the slopes of several curves can be compared: dates count
days from the earliest, and durations count seconds.
"""

import datetime
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._notes import Note, note
from .arrays import Vector, is_absent, unwrapped

SECONDS_A_DAY = 86_400
_CALENDAR_UNITS = ("Y", "M")


class Origin(NamedTuple):
    moment: np.datetime64
    zoned: bool


class Elapsed(NamedTuple):
    values: Vector
    since: str | None
    """The earliest date in words, or None for durations."""
    origin: Origin | None = None
    """That date, unless a file leaves its day and month in doubt."""

    @property
    def unit(self) -> str:
        return "seconds" if self.since is None else f"days since {self.since}"

    def note(self, name: str) -> Note:
        kind = "durations" if self.since is None else "dates"
        return note("time_unit", kind=kind, name=name, unit=self.unit)


def elapsed(values: Any) -> Elapsed | None:
    """None unless the values are dates or durations. Missing ones become NaN."""
    times = _as_times(unwrapped(values))
    if times is None:
        return None
    present = ~np.isnat(times)
    numbers = np.full(times.shape, np.nan)
    if not present.any():
        return Elapsed(numbers, None)
    unit, _ = np.datetime_data(times.dtype)
    if unit == "generic":
        raise TypeError("x holds durations without a unit: give one, as in 'timedelta64[s]'")
    dated = times.dtype.kind == "M"
    known = times[present]
    if unit in _CALENDAR_UNITS:
        known = known.astype("M8[D]" if dated else "m8[s]")
    if not dated:
        numbers[present] = known / np.timedelta64(1, "s")
        return Elapsed(numbers, None)
    # Whole numbers keep every nanosecond, and unsigned ones span more than 292 years of them.
    ticks = known.astype(np.int64)
    tick = np.ones(1, known.dtype.str.replace("M", "m", 1))
    ticks_a_day = np.timedelta64(1, "D") / tick
    numbers[present] = (ticks - ticks.min()).view(np.uint64) / ticks_a_day
    first = known.min()
    return Elapsed(numbers, in_words(first), Origin(first, _is_zoned(values)))


def in_words(moment: np.datetime64) -> str:
    return str(np.datetime_as_string(moment, "auto")).replace("T", " ")


def days_since(origin: Origin, name: str, date: Any) -> Vector:
    times = elapsed([date])
    if times is None or times.origin is None:
        raise ValueError(f"{name} holds {date!r}, but x holds dates: give dates, or plain days")
    if times.origin.zoned != origin.zoned:
        raise ValueError(f"only one of x and {name} has a time zone: give both one, or neither")
    # Whole seconds apart from their fractions, since nanoseconds overflow after 292 years.
    ends = origin.moment, times.origin.moment
    whole = [end.astype("M8[s]") for end in ends]
    rest = (ends[1] - whole[1]) - (ends[0] - whole[0])
    second = np.timedelta64(1, "s")
    return np.asarray(((whole[1] - whole[0]) / second + rest / second) / SECONDS_A_DAY)


def _is_zoned(values: Any) -> bool:
    first = _first_present(values) if np.iterable(values) else values
    return getattr(first, "tzinfo", None) is not None


def _as_times(values: Any) -> NDArray[Any] | None:
    dtype = getattr(values, "dtype", None)
    if getattr(dtype, "kind", "O") not in "mMO":
        return None
    if isinstance(values, list | tuple) and not is_time(_first_present(values)):
        return None
    if getattr(dtype, "tz", None) is not None:
        return np.asarray(values, f"M8[{values.dtype.unit}]")  # pandas gives UTC
    array = np.asarray(values)
    if isinstance(values, np.ma.MaskedArray):
        array = array.copy()
        array[np.ma.getmaskarray(values)] = None
    if array.dtype.kind in "mM":
        return array
    if array.dtype.kind != "O" or not is_time(_first_present(array.flat)):
        return None
    return _from_objects(array)


def _first_present(items: Any) -> Any:
    return next((item for item in items if not _is_gap(item)), None)


def _is_gap(item: Any) -> bool:
    return is_absent(item) or (isinstance(item, float) and item != item)


def is_time(item: Any) -> bool:
    kinds = (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64)
    return isinstance(item, kinds) or type(item).__name__ == "Period"


def _from_objects(array: NDArray[Any]) -> NDArray[Any]:
    items = [None if _is_gap(item) else _as_numpy(item) for item in array.flat]
    kinds = {item.dtype.kind for item in items if item is not None}
    if len(kinds) > 1:
        raise TypeError("x holds both dates and durations: give one kind")
    moments = (each for each in array.flat if isinstance(each, datetime.datetime))
    if len({each.tzinfo is None for each in moments if not _is_gap(each)}) > 1:
        raise TypeError("x holds times with and without a time zone: give all of them one")
    return np.array(items, f"{kinds.pop()}8").reshape(array.shape)


def _as_numpy(item: Any) -> Any:
    if not is_time(item):
        raise TypeError(f"x holds a {type(item).__name__} among its times: give only times")
    item = getattr(item, "start_time", item)  # of a pandas Period
    if hasattr(item, "to_numpy"):
        return item.to_numpy()
    if isinstance(item, datetime.time):
        item = datetime.datetime.combine(datetime.date.min, item, None) - datetime.datetime.min
    if isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = item.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    if isinstance(item, datetime.date):
        return np.datetime64(item)
    return np.timedelta64(item) if isinstance(item, datetime.timedelta) else item

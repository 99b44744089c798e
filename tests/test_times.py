"""Dates and durations as x."""

import datetime as dt

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from tables import codes, reader

import scaling_regions as sr
from scaling_regions._inputs.times import elapsed

STEPS = np.arange(60.0)
DAYS = pd.date_range("2024-02-01", periods=60)
MOMENTS = pd.date_range("2024-02-01 06:00", periods=60, freq="450min")
SPANS = pd.to_timedelta(STEPS * 2700, "s")


@pytest.fixture
def read(tmp_path):
    return reader(tmp_path)


def table(cells, separator=",", head="when,v"):
    lines = [f"{cell}{separator}{i}\n" for i, cell in enumerate(cells)]
    return head.replace(",", separator) + "\n" + "".join(lines)


DATES = {
    "index": DAYS,
    "series": pd.Series(DAYS),
    "zoned": DAYS.tz_localize("UTC").tz_convert("America/New_York"),
    "periods": DAYS.to_period("D"),
    "numpy days": DAYS.to_numpy("M8[D]"),
    "numpy nanoseconds": DAYS.to_numpy("M8[ns]"),
    "big-endian": DAYS.to_numpy().astype(">M8[s]"),
    "numpy scalars": list(DAYS.to_numpy()),
    "timestamps": list(DAYS),
    "dates": list(DAYS.date),
    "datetimes": tuple(DAYS.tz_localize("UTC").tz_convert("America/New_York").to_pydatetime()),
}


@pytest.mark.parametrize("form", DATES)
def test_dates_count_days(form):
    curve = sr.Curve(DATES[form], 2 * STEPS)
    assert curve.x.tolist() == STEPS.tolist()
    assert (curve.x_name, codes(curve)) == ("x (days since 2024-02-01)", ["time_unit"])


@pytest.mark.parametrize(
    "x", [SPANS, pd.Series(SPANS), SPANS.to_numpy("m8[m]"), list(SPANS.to_pytimedelta())]
)
def test_durations_count_seconds(x):
    curve = sr.Curve(x, STEPS)
    assert curve.x.tolist() == (STEPS * 2700).tolist()
    assert "seconds" in curve.notes[0]


def test_a_fit_to_dates_states_its_unit():
    (result,) = sr.fit_many([sr.Curve(MOMENTS, STEPS)])
    assert result.slope == approx(1440 / 450)
    assert "days since 2024-02-01 06:00" in result.notes[0]


def test_missing_times_and_the_ends_of_the_range():
    def days(x):
        return elapsed(x).values.tolist()

    gappy = approx([np.nan, 1, 0], nan_ok=True)
    assert days([None, DAYS[1], DAYS[0]]) == gappy
    assert days([pd.NaT, DAYS[1], DAYS[0]]) == gappy
    assert days(np.ma.array(DAYS.to_numpy()[[9, 1, 0]], mask=[1, 0, 0])) == gappy
    assert days(np.array(["2024-01", "2024-02", "2024-03"], "M8[M]")) == [0, 31, 60]
    centuries = (dt.date(2200, 1, 1) - dt.date(1700, 1, 1)).days
    assert days(np.array(["1700", "2200"], "M8[ns]")) == [0, centuries]
    assert days(np.array([2**60, 2**60 + 1], "M8[ns]"))[1] * 86_400e9 == approx(1)


@pytest.mark.parametrize("x", [STEPS, [1, 2], [], pd.Series(STEPS), [None, 1.5], "text", [[1], 2]])
def test_other_input_is_left_alone(x):
    assert elapsed(x) is None


@pytest.mark.parametrize(
    ("x", "message"),
    [
        ([DAYS[0], SPANS[1]], "both dates and durations"),
        ([DAYS[0], 3], "int among its times"),
        ([DAYS[0], DAYS[1].tz_localize("UTC")], "with and without a time zone"),
        (np.array([1, 2], "m8"), "without a unit"),
    ],
)
def test_mixed_times_are_refused(x, message):
    with pytest.raises(TypeError, match=message):
        elapsed(x)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y/%m/%d %H:%M",
        "%d.%m.%Y %H:%M",
        "%d/%m/%y %H:%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%Y %H:%M",
        '"%B %d, %Y %H:%M"',
    ],
)
def test_dates_in_text(read, form, separator):
    (curve,) = read(table(MOMENTS.strftime(form), separator))
    assert (curve.x, curve.y.tolist()) == (approx(STEPS * 450 / 1440), STEPS.tolist())
    assert curve.x_name.startswith("when (days since 2024-02-01 06:00")


def test_date_and_time_in_columns_of_their_own(read):
    text = table(MOMENTS.strftime("%d.%m.%Y;%H:%M:%S;1,5"), ";", "day,clock,a,b")
    (curve,) = read(text, y="b")
    assert (curve.x, codes(curve)) == (approx(STEPS * 450 / 1440), ["time_unit"])
    assert read(text)[0].y[0] == 1.5
    assert read(text, x="a", y="b")[0].notes == ()


def test_times_that_do_not_lead_are_x_only_if_nothing_else_can_be(read):
    (curve,) = read("v,day\n" + "".join(f"{i},{day}\n" for i, day in enumerate(DAYS.date)))
    assert (curve.x_name, curve.y_name) == ("day (days since 2024-02-01)", "v")
    (curve,) = read(table([f"1.5,{day}" for day in DAYS.date], head="a,day,b"))
    assert (curve.x_name, curve.y_name, codes(curve)) == ("a", "b", ["columns_chosen"])


def test_the_last_row_can_settle_day_and_month(read):
    hours = pd.date_range("2024-03-01", "2024-03-13", freq="10min")
    for form in ("%d/%m/%Y %H:%M", "%m/%d/%Y %H:%M"):
        assert read(table(hours.strftime(form)))[0].x == approx(np.arange(len(hours)) / 144)
        with pytest.raises(ValueError, match="which is the day and which the month"):
            read(table(hours[:-1].strftime(form)))
    one_day = read(table(hours[:100].strftime("%d/%m/%Y %H:%M")))[0]
    assert one_day.x == approx(np.arange(100) / 144)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (DAYS[:20].strftime("%y/%m/%d"), "which is the year"),
        ([*DAYS.strftime("%d/%m/%Y"), "04/13/2024"], "'04/13/2024' in when orders"),
        ([*DAYS.strftime("%F"), "2024-02-30"], "line 62: '2024-02-30' in when is not a date"),
        (["2024-01-32", *DAYS.strftime("%F")], "line 2: '2024-01-32'"),
        ([*DAYS.strftime("%F"), "12:00:00"], "line 62: '12:00:00' in when is not a date"),
        ([*DAYS.strftime("%F"), "2024-05-01T10:00Z"], "with and without a time zone"),
    ],
)
def test_doubtful_dates_are_refused(read, cells, message):
    with pytest.raises(ValueError, match=message):
        read(table(cells))


def test_durations_and_clocks_in_text(read):
    def seconds(cells):
        (curve,) = read(table(cells, ";"))
        assert curve.x_name == "when (seconds)"
        return curve.x.tolist(), codes(curve)[1:]

    for cells in (SPANS - SPANS[9], (SPANS - SPANS[9]).to_pytimedelta()):
        assert seconds(cells) == (((STEPS - 9) * 2700).tolist(), [])
    assert seconds(["0:58.5", "1:00.0", "1:01.5", "1:03.0"]) == ([58.5, 60, 61.5, 63], [])
    assert seconds(["23:58", "23:59", "00:00", "00:01"]) == (
        [86_280, 86_340, 86_400, 86_460],
        ["past_midnight", "hours_and_minutes"],
    )


@given(st.integers(0, 99), st.sampled_from([None, "Europe/Berlin", "America/St_Johns"]))
def test_what_pandas_writes_gives_the_days_that_pandas_counts(tmp_path_factory, seed, zone):
    offsets = np.random.default_rng(seed).integers(0, 10**12, 30)
    times = pd.Series(pd.to_datetime(offsets, unit="ms"))
    times = times.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else times
    times[seed % 30] = pd.NaT
    path = tmp_path_factory.getbasetemp() / "times.csv"
    pd.DataFrame({"t": times, "v": range(30)}).to_csv(path)
    days = ((times - times.min()) / pd.Timedelta(days=1)).to_numpy()
    assert sr.read_curves(path)[0].x == approx(days, abs=1e-10, nan_ok=True)
    assert elapsed(times).values == approx(days, abs=1e-10, nan_ok=True)


@pytest.mark.parametrize(
    ("cells", "step"),
    [
        ([[moment] for moment in MOMENTS.to_pydatetime()], 450 / 1440),
        ([[moment.date(), moment.time()] for moment in MOMENTS], 450 / 1440),
        ([[span] for span in SPANS.to_pytimedelta()], 2700),
        ([[dt.time(0, minute)] for minute in range(60)], 60),
    ],
)
def test_times_in_a_sheet(tmp_path, cells, step):
    book = openpyxl.Workbook()
    for i, row in enumerate(cells):
        book.active.append([*row, i, 7])
    book.save(tmp_path / "a.xlsx")
    (curve,) = sr.read_curves(tmp_path / "a.xlsx")
    assert (curve.x, curve.y.tolist()) == (approx(STEPS * step), STEPS.tolist())


def test_times_in_a_structured_array(tmp_path):
    np.save(tmp_path / "a.npy", np.rec.fromarrays([DAYS.to_numpy(), STEPS], names="t,v"))
    (curve,) = sr.read_curves(tmp_path / "a.npy")
    assert (curve.x.tolist(), curve.x_name) == (STEPS.tolist(), "t (days since 2024-02-01)")


@pytest.mark.parametrize("form", DATES)
def test_a_range_of_dates_keeps_both_of_its_ends(form):
    x = DATES[form]
    result = sr.fit(x, 2 * STEPS, x_range=(x[10], x[40]))
    assert result.x.tolist() == STEPS[10:41].tolist()


def test_a_range_of_times_is_converted_as_x_is():
    def kept(x, x_range, fit=sr.fit):
        return fit(x, STEPS, x_range=x_range).y.tolist()

    hours = SPANS.to_numpy("m8[ns]")
    assert kept(hours, (hours[5], dt.timedelta(hours=30))) == STEPS[5:41].tolist()
    assert kept(DAYS, (10, dt.date(9999, 1, 1)), sr.interval_fits) == STEPS[10:].tolist()
    ragged = MOMENTS.as_unit("ns") + pd.to_timedelta(STEPS**3 * 7919, "ns")
    for i in range(30):
        assert kept(ragged, ragged[[i, i + 20]]) == STEPS[i : i + 21].tolist()
    found = sr.fit_model(DAYS, STEPS**2, "polynomial", x_range=(DAYS[20], None))
    assert found.x.tolist() == STEPS[20:].tolist()


def test_each_curve_counts_a_range_from_its_own_first_date(read):
    curves = [(DAYS, STEPS), *read(table(DAYS[5:].date)), (STEPS, STEPS)]
    with pytest.warns(UserWarning, match="x_range holds times, but x has no unit"):
        first, second, third = sr.fit_many(curves, x_range=(DAYS[10], None))
    assert (first.x[0], second.x[0], bool(third)) == (10, 5, False)


@pytest.mark.parametrize(
    ("x", "end", "message"),
    [
        (STEPS, np.timedelta64(5, "ns"), "x has no unit"),
        (SPANS, DAYS[3], "x is in s"),
        (DAYS, SPANS[3], "x holds dates"),
        (DAYS.tz_localize("Asia/Tokyo"), DAYS[3], "time zone"),
    ],
)
def test_a_range_of_another_kind_is_refused(x, end, message):
    with pytest.raises(ValueError, match=message):
        sr.fit(x, STEPS, x_range=(end, None))

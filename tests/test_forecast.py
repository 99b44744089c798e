"""A long exact run says at its start how long it will take. The clock is a stand-in."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

import scaling_regions as sr
from scaling_regions import _core
from scaling_regions._running import forecast
from scaling_regions.cli import main

X = np.linspace(0, 10, 200_000)
Y = X + np.random.default_rng(0).normal(0, 0.1, len(X))


class Started(Exception):
    """In place of the long run itself."""


@pytest.fixture(autouse=True)
def trial_lasts(monkeypatch):
    """Trials are real and seem to last a second, or as long as this is told."""
    fit_many = _core.fit_many

    def trials_only(curves, *rest):
        if any(len(points.x) > 20_000 for points in curves):
            raise Started
        return fit_many(curves, *rest)

    def lasts(seconds):
        clock = SimpleNamespace(perf_counter=itertools.count(0, seconds).__next__)
        monkeypatch.setattr(forecast, "time", clock)

    monkeypatch.setattr(_core, "fit_many", trials_only)
    lasts(1)
    return lasts


def said_before(recwarn, call, *arguments, **options):
    with pytest.raises(Started):
        call(*arguments, **options)
    return [str(warning.message) for warning in recwarn]


@pytest.mark.parametrize(
    ("trial", "words"), [(0.1, "40 seconds"), (1.5, "10 minutes"), (27, "3 hours")]
)
def test_twenty_times_the_points_take_400_times_as_long(recwarn, trial_lasts, trial, words):
    trial_lasts(trial)
    (said,) = said_before(recwarn, sr.fit, X, Y, max_endpoints=None)
    assert f"200,000 endpoints will take about {words}." in said


def test_a_brief_run_is_not_announced(recwarn, trial_lasts):
    trial_lasts(0.001)
    assert not said_before(recwarn, sr.fit, X, Y, max_endpoints=None)


@pytest.mark.parametrize(
    ("x", "options", "endpoints"),
    [
        (X, {"convention": "standard"}, 200_000),
        (X, {"max_endpoints": 10**9}, 200_000),
        (X, {"max_endpoints": 150_000}, 150_000),
        (X, {"max_endpoints": None, "min_span": 50_000, "yerr": 0.1}, 200_000),
        (X, {"max_endpoints": None, "x_range": (None, 6)}, 120_000),
        (np.where(X < 6, X, np.nan), {"max_endpoints": None}, 120_000),
        (X.round(1), {"convention": "published"}, 200_000),
    ],
)
def test_it_counts_the_endpoints_of_the_run(recwarn, x, options, endpoints):
    (said,) = said_before(recwarn, sr.fit, x, Y, **options)
    assert f" {endpoints:,} endpoints" in said


@pytest.mark.parametrize(
    ("x", "options"),
    [
        (X, {}),
        (X, {"max_endpoints": 2000}),
        (X, {"max_endpoints": None, "x_range": (1, 2)}),
        (X.round(1), {"max_endpoints": None}),
    ],
)
def test_many_points_with_few_endpoints_are_not_announced(recwarn, x, options):
    assert not said_before(recwarn, sr.fit, x, Y, **options)


@pytest.mark.parametrize(
    ("call", "arguments"), [(sr.fit, (X, Y)), (sr.fit_many, ([(X, Y)],)), (sr.persistence, (X, Y))]
)
def test_the_warning_names_the_callers_file(recwarn, call, arguments):
    said_before(recwarn, call, *arguments, max_endpoints=None)
    assert [warning.filename for warning in recwarn] == [__file__]


def test_the_command_says_it_in_one_line(tmp_path, capsys):
    np.save(tmp_path / "long.npy", np.c_[X, Y])
    with pytest.raises(Started):
        main(["fit", str(tmp_path / "long.npy"), "--max-endpoints", "none"])
    (line,) = capsys.readouterr().err.splitlines()
    assert "about 7 minutes. With --max-endpoints 2000" in line

"""A 2-D y: the region of the common curve, with intervals from how the rows differ."""

import pickle

import numpy as np
import pandas as pd
import pytest
from curves import assert_rate, covers, seeded
from pytest import approx
from scipy import stats

import scaling_regions as sr

X = np.linspace(0, 10, 80)


def runs(rng, count=8):
    slopes, offsets = rng.normal(2, 0.1, (count, 1)), rng.normal(1, 3, (count, 1))
    return offsets + slopes * X + rng.normal(0, 0.05, (count, len(X)))


def test_the_intervals_are_students_of_the_rows_own_lines():
    rows = runs(np.random.default_rng(0))
    (region,), lines = sr.fit(X, rows).regions, np.polyfit(X, rows.T, 1)
    for found, own in zip((region.ci, region.intercept_ci), lines, strict=True):
        assert found == approx(stats.ttest_1samp(own, 0).confidence_interval(), abs=2e-3)


def test_a_row_that_is_no_replicate_can_make_the_interval_hold_zero_and_is_noted():
    rows = runs(np.random.default_rng(0), 3)
    assert not sr.fit(X, rows).notes
    result = sr.fit(X, np.vstack([rows, np.full(len(X), 37)])[1:])
    assert covers(result.ci, 0)
    assert [note.code for note in result.notes] == ["may_be_zero"]


def test_gaps_and_offsets_make_no_jump():
    results = []
    for rng in seeded(60):
        rows = runs(rng)
        rows[0, 50:] = rows[3, :30] = np.nan
        rows[rng.random(rows.shape) < 0.1] = np.nan
        results.append(sr.fit(X, rows))
    assert_rate((r.has_region and np.ptp(r.reach) > 9 and covers(r.ci, 2) for r in results), 0.93)


def test_errors_that_accumulate_are_covered():
    results = [sr.fit(np.arange(200), rng.normal(1, 2, (10, 200)).cumsum(1)) for rng in seeded(100)]
    assert_rate((result.has_region and covers(result.ci, 1) for result in results), 0.93)


def test_offsets_do_not_blur_a_crossover():
    results = []
    for rng in seeded(60):
        knees = rng.normal(4, 0.1, (6, 1))
        rows = np.minimum(2 * X, 1.5 * knees + X / 2) + rng.normal(0, 0.05, (6, len(X)))
        results.append(sr.fit(X, rows + rng.normal(0, 30, (6, 1))))
    assert_rate((len(r.crossovers) == 1 and covers(r.crossovers[0].ci, 4) for r in results), 0.9)
    assert np.median([np.ptp(each.ci) for r in results for each in r.crossovers]) < 0.5


def test_any_container_order_and_unit():
    rows = runs(np.random.default_rng(0))
    result = sr.fit(X, rows)
    assert sr.fit(list(X), rows.tolist()) == sr.fit(X, pd.DataFrame(rows)) == result
    assert sr.fit(X[::-1] * 1e100, rows[:, ::-1] * 1e200).ci == approx(
        np.multiply(result.ci, 1e100)
    )
    assert pickle.loads(pickle.dumps(result)) == result
    assert result.to_dict()["n_replicates"] == 8
    assert sr.fit(X, [2 * X, 2 * X + 1]).ci == approx((2, 2))


@pytest.mark.parametrize(
    ("y", "options", "message"),
    [
        (np.ones((80, 3)), {}, "a row for each replicate"),
        ([X, X[1:]], {}, "y has 79"),
        ([X, X], {"yerr": 1}, "their own errors"),
        (np.where(np.arange(80) % 2 == [[0], [1]], X, np.nan), {}, "share too few x"),
        (np.full((2, 80), np.nan), {}, "share too few x"),
    ],
)
def test_bad_replicates_are_named(y, options, message):
    with pytest.raises(ValueError, match=message):
        sr.fit(X, y, **options)

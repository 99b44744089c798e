"""From 4 points up, with no option to set."""

import numpy as np
import pytest
from curves import assert_rate, covers, seeded
from pytest import approx

import scaling_regions as sr

SIZES = [4, 5, 6, 8, 11, 16, 30]


@pytest.mark.parametrize("n", SIZES)
def test_an_exact_line(n):
    x = np.arange(n) ** 1.5
    result = sr.fit(x, 1 - 3 * x)
    (region,) = result.regions
    assert region.credible
    assert (region.slope, *region.ci) == approx((-3, -3, -3), rel=1e-6)
    assert region.reach == (x[0], x[-1])
    assert result.notes == ()


@pytest.mark.parametrize("n", SIZES)
def test_a_calibration_is_about_as_good_as_least_squares(n):
    x = np.linspace(0, 10, n)
    ys = [2 * x + rng.normal(0, 0.2, n) for rng in seeded(200)]
    results = [sr.fit(x, y) for y in ys]
    assert_rate((result.has_region for result in results), 0.9)
    assert_rate((covers(result.ci, 2) for result in results), 0.93)
    ours = np.median([abs(result.slope - 2) for result in results])
    assert ours < 1.5 * np.median(abs(np.polyfit(x, np.transpose(ys), 1)[0] - 2))


def test_a_calibration_that_saturates():
    x = np.arange(12.0)
    y = np.minimum(3 * x, 21 + 0.6 * (x - 7))
    results = [sr.fit(x, y + rng.normal(0, 0.15, len(x))) for rng in seeded(60)]
    assert_rate((r.has_region and abs(r.slope - 3) < 0.1 and r.reach[1] < 9 for r in results), 0.9)


@pytest.mark.parametrize("n", [6, 10, 20])
def test_a_few_points_of_a_bend_are_no_line(n):
    x = np.linspace(0, 1, n)
    assert not sr.fit(x, x**2).has_region


def test_three_points_are_refused():
    with pytest.raises(ValueError, match=r"too few points: a fit needs 4, and 3 of the 3"):
        sr.fit([1, 2, 3], [2, 4, 6])


def test_two_distinct_x_cannot_show_straightness():
    x = np.repeat([0.0, 1.0], 10)
    y = 2 * x + np.random.default_rng(0).normal(0, 0.1, len(x))
    result = sr.fit(x, y)
    assert result.slope == approx(y[10:].mean() - y[:10].mean())
    assert not result.has_region
    assert "too few points" in result.regions[0].reason


@pytest.mark.parametrize("levels", [3, 5])
def test_replicates_at_a_few_x(levels):
    x = np.repeat(np.arange(levels), 4)
    results = [sr.fit(x, 2 * x + rng.normal(0, 0.1, len(x))) for rng in seeded(100)]
    assert_rate((r.has_region and covers(r.ci, 2) for r in results), 0.88)


def test_tight_replicates_at_one_x_do_not_make_outliers_of_all_the_rest():
    x, y = [0, 1, 2, 3, 3, 3, 3, 3], [0, 0.8, 0.67, 1.06, 1.061, 1.062, 1.06, 1.061]
    assert np.ptp(sr.fit(x, y).x) > 0

"""`fit_many` and `convergence`."""

import json

import numpy as np
import pandas as pd
import pytest
from curves import noisy_line, random_curve

import scaling_regions as sr


def test_each_result_is_that_of_fit():
    curves = [random_curve(n, seed) for seed, n in enumerate([50, 5200, 100, 700, 60])]
    assert sr.fit_many(iter(curves), error_power=1) == [
        sr.fit(*curve, error_power=1) for curve in curves
    ]
    assert sr.fit_many([]) == []


def test_a_bad_curve_is_named_and_the_others_kept():
    curves = [
        noisy_line(50),
        sr.Curve([1, 2], [3, 4], "stub"),
        ([1j], [2]),
        None,
        sr.Curve(*noisy_line(50, slope=3), "steep"),
    ]
    with pytest.warns(
        UserWarning, match=r"curve 1 \(stub\): too few.*curve 2: x is complex.*curve 3"
    ):
        results = sr.fit_many(curves)
    assert [bool(result) for result in results] == [True, False, False, False, True]
    table = pd.DataFrame(result.to_dict() for result in results).set_index("label")
    assert table.slope["steep"] == pytest.approx(3, abs=0.05)
    assert "too few" in table.error["stub"]


def test_a_bad_option_fails_the_whole_call():
    with pytest.raises(TypeError, match="'minspan' is not an option"):
        sr.fit_many([noisy_line(50)], minspan=3)


@pytest.mark.parametrize(
    ("slip", "remedy"),
    [
        (lambda curve: sr.fit_many([curve], yerr=0.1), r"Curve\(x, y, yerr"),
        (lambda curve: sr.fit_many([curve], x_range=("2020-02-01", None)), "datetimes, not text"),
        (lambda curve: sr.convergence(sr.fit(*curve)), "results is a Result: give a list"),
        (lambda curve: sr.convergence([sr.fit(*curve)] * 2, 0.05), "labels is a float"),
    ],
)
def test_a_common_slip_gets_its_remedy(slip, remedy):
    with pytest.raises(TypeError, match=remedy):
        slip(noisy_line(50))


def lines(*slopes, noise=0.1):
    return sr.fit_many(noisy_line(100, slope=slope, noise=noise) for slope in slopes)


def test_converges_at_the_first_close_curve():
    results = lines(1, 1.8, 2, 2.05, 2.06)
    found = sr.convergence(results)
    assert found.distances == pytest.approx([0.8, 0.2, 0.05, 0.01], abs=1e-3)
    assert (found.converged_at, found.result) == (4, results[3])
    assert sr.convergence(results, "abcde", threshold=0.3).converged_at == "c"
    assert str(found).startswith("Converged at 4")


def test_no_convergence_is_none():
    found = sr.convergence(lines(1, 2, 3), np.arange(3))
    assert (found.converged_at, found.result) == (None, None)
    assert json.loads(json.dumps(found.to_dict()))["slope"] is None


def test_modes_compare_slopes_with_their_sigmas():
    results = lines(1, 2, 2.15, noise=3)
    assert sr.convergence(results).converged_at is None
    assert sr.convergence(results, criterion="modes").converged_at == 3
    assert sr.convergence(lines(2, 2.05), criterion="modes").converged_at is None


def test_a_failure_is_close_to_nothing():
    first, second = lines(2, 2)
    found = sr.convergence([first, sr.FitFailure("gap", "too few points"), second])
    assert found.converged_at is None
    assert np.isnan(found.distances).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"labels": [1]}, "one for each"),
        ({"threshold": 0}, "threshold"),
        ({"criterion": "ks"}, "criterion"),
    ],
)
def test_bad_convergence_options(options, message):
    with pytest.raises(ValueError, match=message):
        sr.convergence(lines(1, 2), **options)


def test_one_warning_names_the_curves_that_lost_points():
    x = np.arange(30.0)
    gappy = np.where(x == 3, np.nan, x)
    with pytest.warns(UserWarning, match=r"not finite from curve 1; curve 2 \(b\)$"):
        sr.fit_many([(x, x), (x, gappy), sr.Curve(x, gappy, "b")])

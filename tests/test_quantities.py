"""The quantities of astropy and pint, and astropy's masks."""

import pickle
from dataclasses import replace

import numpy as np
import pint
import pytest
from astropy import units as u
from astropy.table import MaskedColumn
from astropy.utils.masked import Masked
from pytest import approx

import scaling_regions as sr

X = np.arange(120) / 10
Y = np.maximum(2 * X, 5 * X - 18) + np.random.default_rng(0).normal(0, 0.2, 120)


@pytest.fixture(params=[u.Quantity, pint.Quantity], ids=["astropy", "pint"])
def q(request):
    return request.param


@pytest.mark.parametrize(
    "masked",
    [
        Masked(Y, X > 5),
        Masked(Y * u.m, X > 5),
        MaskedColumn(Y, mask=X > 5, unit="m"),
        pint.Quantity(np.ma.array(Y, mask=X > 5), "m"),
    ],
)
def test_masks_are_honoured(masked):
    with pytest.warns(UserWarning, match="ropped"):
        assert sr.fit(X, masked).y.tolist() == Y[X <= 5].tolist()


def test_errors_take_the_unit_of_y(q):
    assert sr.fit(q(X, "s"), q(Y, "m"), q(200, "mm")).ci == approx(sr.fit(X, Y, 0.2).ci)
    assert sr.Curve(X, q(Y, "m"), yerr=q(X + 1, "cm")).yerr == approx((X + 1) / 100)
    assert sr.interval_fits(X, q(Y, "m"), q(200, "mm")).error == approx(
        sr.interval_fits(X, Y, 0.2).error
    )
    assert replace(sr.Curve(X, q(Y, "m")), yerr=q(1, "cm")).yerr == approx(0.01)


@pytest.mark.parametrize(
    ("y", "yerr", "value"),
    [
        (pint.Quantity(Y, "degC"), pint.Quantity(2, "K"), 2),
        (pint.Quantity(Y, "K"), pint.Quantity(9, "degF"), 5),
        (Y * u.ABmag, 20 * u.mmag, 0.02),
        (MaskedColumn(Y, unit="km"), MaskedColumn(np.ones(120), unit="m"), 0.001),
    ],
)
def test_errors_are_differences(y, yerr, value):
    assert sr.Curve(X, y, yerr=yerr).yerr == approx(value)


def test_ranges_take_the_units_of_the_axes(q):
    x, y = q(X, "s"), q(Y, "m")
    for i in range(1, 30):
        kept = sr.fit(x, y, x_range=q([100 * i, 100 * (i + 20)], "ms")).x
        assert kept.tolist() == sr.fit(X, Y, x_range=(X[i], X[i + 20])).x.tolist()
    slow = sr.fit(x, y, slope_range=(None, q(10.8, "km/h")))
    assert slow.slope == approx(sr.fit(X, Y, slope_range=(None, 3)).slope)
    seconds, minutes = sr.fit_many([(x, y), (x.to("min"), y)], x_range=(None, q(5, "s")))
    assert len(seconds.x) == len(minutes.x) == 51
    durations = (X * 10).round().astype("m8[m]")
    assert len(sr.fit(durations, y, x_range=(None, q(1, "h"))).x) == 61


def test_units_label_the_axes():
    result = pickle.loads(pickle.dumps(sr.fit(X * u.s, pint.Quantity(Y, "m"))))
    axes = result.plot().axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("x (s)", "y (meter)")
    curve = sr.Curve(X * u.s, Y * u.one, x_name="time (s)")
    assert (curve.x_name, curve.y_name, type(curve.x)) == ("time (s)", "y", np.ndarray)


def test_units_that_disagree_are_refused(q):
    with pytest.raises(ValueError, match=r"yerr holds values in s\w*, but y is in m"):
        sr.fit(X, q(Y, "m"), q(1, "s"))
    with pytest.raises(ValueError, match="y has no unit"):
        sr.fit(X, Y, q(1, "mm"))
    with pytest.raises(ValueError, match="x_range holds values in m"):
        sr.fit(q(X, "s"), Y, x_range=q([1, 5], "m"))


def test_radii_and_sizes_are_converted_to_the_unit_of_the_data(q):
    points = np.random.default_rng(0).random((300, 2))
    (plain,), (converted,) = (
        sr.dynamics.correlation_sum(points, [0.125, 0.25, 0.5]),
        sr.dynamics.correlation_sum(q(points, "m"), q([12.5, 25, 50], "cm")),
    )
    assert (converted.x, converted.y) == (approx(plain.x), approx(plain.y))
    assert sr.dynamics.box_count(q(points, "m"), q([25, 50], "cm")).y == approx(np.log([16, 4]))
    with pytest.raises(ValueError, match="units that agree"):
        sr.dynamics.correlation_sum(q(points, "m"), q([1, 2], "s"))


def test_a_prediction_refuses_a_quantity(q):
    with pytest.raises(TypeError, match="plain numbers"):
        sr.fit(q(X, "m"), Y).regions[0].predict(q(100, "cm"))

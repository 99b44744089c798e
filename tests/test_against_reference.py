"""The core against the pure-Python reference, and on long curves against brute force."""

import numpy as np
import pytest
from curves import codes, first_example, noisy_line, random_curve
from ensembles import assert_agree, assert_matches_every_fit
from pytest import approx
from scipy.stats import wasserstein_distance

import scaling_regions as sr

OPTIONS = [
    {},
    {"error_power": 1},
    {"length_power": 0.5, "error_power": 2.5},
    {"min_span": 4, "min_width": 0, "bandwidth": "silverman"},
    {"bandwidth": 0.1, "x_range": (1, 9.5)},
    {"bandwidth": "scott", "slope_range": (0.3, 4), "skip_flat": False},
    {"convention": "published"},
]


@pytest.mark.parametrize("seed", range(28))
@pytest.mark.usefixtures("each_isa")
def test_random_curves(seed):
    x, y = random_curve(45 + 2 * seed, seed)
    options = {"convention": "standard"} | OPTIONS[seed % len(OPTIONS)]
    if options["convention"] == "published" and seed % 4 == 3:
        x = x + np.linspace(0, 1e-3, len(x))  # the published program cannot fit equal x
    assert_agree(sr.fit(x, y, **options), sr.reference.fit(x, y, **options))


def test_flat_ends_and_flat_intervals():
    x = np.linspace(0, 10, 90)
    y = np.clip(x + 0.2 * np.sin(3 * x), 1.5, 8)
    y[35:50] = y[35]
    got = sr.fit(x, y, convention="standard")
    assert_agree(got, sr.reference.fit(x, y))
    assert codes(got).count("flat_end") == 2


def test_crossed_modes_give_one_of_two_parallel_stretches():
    x = np.linspace(0, 10, 120)
    crossed = 0
    for seed in range(12):
        y = x + 3 * (x > 5) + np.random.default_rng(seed).normal(0, 0.02, len(x))
        got = sr.fit(x, y, convention="standard")
        crossed += got.left_density.mode > got.right_density.mode
        if got.left_density.mode > got.right_density.mode:
            assert 5 < got.x_left < got.x_right
    assert crossed


@pytest.mark.parametrize("seed", range(6))
def test_long_curves_against_every_fit(seed):
    assert_matches_every_fit(*random_curve(2600, seed), error_power=1 + seed % 2)


@pytest.mark.parametrize("n", [96, 97, 200, 500, 501, 1100])
@pytest.mark.parametrize("options", [{}, {"length_power": 2, "error_power": 1.5, "min_width": 0}])
@pytest.mark.usefixtures("each_isa")
def test_each_layout_of_tiles_against_every_fit(n, options):
    assert_matches_every_fit(*random_curve(n, n), **options)


@pytest.mark.usefixtures("each_isa")
def test_one_fit_with_nearly_all_the_weight():
    x = np.linspace(0, 10, 15)
    options = {"convention": "standard", "error_power": 9, "min_span": 2, "min_width": 0}
    assert_agree(sr.fit(x, np.exp(2 * x), **options), sr.reference.fit(x, np.exp(2 * x), **options))


@pytest.mark.parametrize("gap", [1e-12, 1e-20, 1e-60])
def test_two_points_at_nearly_the_same_x(gap):
    x = np.r_[-32:0, 0, gap, 1:31]
    y = 2 * x + np.random.default_rng(1).normal(0, 0.5, len(x))
    assert_agree(sr.fit(x, y, convention="standard"), sr.reference.fit(x, y))


@pytest.mark.parametrize("jump", [0, 3])
def test_published_with_falling_x(jump):
    x = np.linspace(10, 0, 110)
    y = x + jump * (x > 5) + np.random.default_rng(0).normal(0, 0.02, len(x))
    options = {"convention": "published"}
    assert_agree(sr.fit(x, y, **options), sr.reference.fit(x, y, **options))


@pytest.mark.usefixtures("each_isa")
def test_long_noisy_line_against_every_fit():
    assert_matches_every_fit(*noisy_line(3500))


@pytest.mark.parametrize(
    "pair",
    [
        (first_example(), noisy_line(100, slope=5)),
        (noisy_line(900, 1), noisy_line(900, 2)),
        (noisy_line(200, 1), noisy_line(200, 1, slope=2.000001)),
        (random_curve(1200, 2), random_curve(300, 5)),
    ],
)
def test_wasserstein_against_scipy(pair):
    a, b = (sr.fit(*curve, convention="standard") for curve in pair)
    p, q = (sr.interval_fits(*curve) for curve in pair)
    want = wasserstein_distance(p.slope, q.slope, p.weight, q.weight)
    assert sr.wasserstein(a, b) == approx(want, rel=0.01, abs=0.01 * a.slope_density.bandwidth)
    assert sr.wasserstein(a, a) == 0


@pytest.mark.parametrize("slope", [0, 3])
def test_the_reference_fits_an_exact_line(slope):
    x = np.linspace(0, 1, 30)
    assert sr.reference.fit(x, slope * x).slope == approx(slope)

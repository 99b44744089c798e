"""Scores and times `fit_model`, scores the error estimates, and rewrites their tables.

Arguments choose among `coverage`, `speed` and `errors`; the default is all.
"""

import sys
import time
import warnings

import numpy as np
from known_curves import REPORTED, known_curves
from known_models import FAMILIES, known_models
from pages import markdown, publish

import scaling_regions as sr

SEED = 2021
CURVES_A_FAMILY = 100
TIMED_POLYFITS = 20_000


def coverage() -> None:
    rows = []
    for family in FAMILIES:
        credible, covered = [], []
        for curve in known_models(family, CURVES_A_FAMILY, SEED):
            found = sr.fit_model(curve.x, curve.y, curve.model, p0=curve.p0)
            credible.append(found.has_region)
            if found.has_region and curve.truth:
                covered.append(
                    [
                        found.ci[name][0] <= true <= found.ci[name][1]
                        for name, true in curve.truth.items()
                    ]
                )
        worst = f"{np.mean(covered, axis=0).min():.0%}" if covered else ""
        rows.append([family, f"{np.mean(credible):.0%}", worst])
    publish("models.md", "model-coverage", markdown(["", "credible", "covered"], rows))


def seconds(call, rounds=3) -> float:
    times = []
    for _ in range(rounds):
        start = time.process_time()
        call()
        times.append(time.process_time() - start)
    return min(times)


def speed() -> None:
    rng = np.random.default_rng(SEED)
    x = np.linspace(0, 10, 2000)
    parabola = np.minimum(x, 8) ** 2 + rng.normal(0, 0.1, len(x))
    decay = 5 * np.exp(-x / 2) + 2 + np.exp(-3 * x) * np.sin(15 * x) + rng.normal(0, 0.01, len(x))

    found = sr.fit_model(x, parabola, "polynomial", threads=1)
    left, right = np.triu_indices(len(x), len(x) // 10)
    assert len(left) == found.n_fits
    picks = rng.choice(len(left), TIMED_POLYFITS, replace=False)

    def loop() -> None:
        for first, last in zip(left[picks], right[picks] + 1, strict=True):
            np.polyfit(x[first:last], parabola[first:last], 2, full=True)

    def function(x, a, rate, base):
        return a * np.exp(-rate * x) + base

    looped = seconds(loop) * found.n_fits / TIMED_POLYFITS
    quadratic = seconds(lambda: sr.fit_model(x, parabola, "polynomial", threads=1))
    exponential = seconds(lambda: sr.fit_model(x, decay, "exponential", threads=1))
    own = seconds(lambda: sr.fit_model(x[::4], decay[::4], function))
    rows = [
        ["a quadratic, 2,000 points", f"{quadratic:.3f}"],
        [
            "a loop of `polyfit` over the same intervals",
            f"{looped:.0f} ({looped / quadratic:,.0f} times as long)",
        ],
        ["an exponential, 2,000 points", f"{exponential:.2f}"],
        ["a function of three parameters, 500 points", f"{own:.2f}"],
    ]
    publish("models.md", "model-speed", markdown(["", "CPU seconds"], rows))


def errors() -> None:
    names = ("sigma", "fwhm_error", "extent_sigma", "extent_error")
    scores: dict[str, list[list[bool]]] = {}
    for curve in known_curves(REPORTED, CURVES_A_FAMILY // 2, SEED):
        if not curve.truth:
            continue
        found = sr.error_estimates(sr.fit(curve.x, curve.y))
        true = min(
            (slope for slope, _, _ in curve.truth), key=lambda slope: abs(slope - found.slope)
        )
        scores.setdefault(curve.family, []).append(
            [
                found.ci[0] <= true <= found.ci[1],
                *(abs(found.slope - true) <= (getattr(found, name) or 0) for name in names),
            ]
        )
    shares = {
        "all curves": np.mean([row for rows in scores.values() for row in rows], axis=0),
        "the worst family": np.min([np.mean(rows, axis=0) for rows in scores.values()], axis=0),
    }
    rows = [[name, *(f"{share:.0%}" for share in each)] for name, each in shares.items()]
    publish(
        "accuracy.md",
        "error-estimates",
        markdown(["", "`ci`", *(f"± `{name}`" for name in names)], rows),
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    for part in (coverage, speed, errors):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()

"""Text and JSON lead with the slope, its interval and its reach."""

import json
import re

import numpy as np
import pytest
from curves import first_example, noisy_line
from pytest import approx

import scaling_regions as sr

NUMBER = r"(-?\d[\d.]*(?:e[-+]\d+)?)"
HEADLINE = (
    rf"slope {NUMBER}, {NUMBER}% interval {NUMBER} to {NUMBER}, for x from {NUMBER} to {NUMBER}"
)
T = np.linspace(0, 1, 60)


@pytest.mark.parametrize(("x0", "unit"), [(0, 1), (0, -1e-9), (0, 3e12), (1.7e9, 1)])
@pytest.mark.parametrize("confidence", [0.95, 0.683])
@pytest.mark.parametrize("show", [str, repr])
def test_the_first_line_has_the_digits_that_matter(x0, unit, confidence, show):
    x, y = noisy_line(100)
    result = sr.fit(x0 + x, unit * y, confidence=confidence)
    line = show(result).splitlines()[0]
    slope, level, low, high, *reach = map(float, re.search(HEADLINE, line).groups())
    assert (slope, low, high) == approx((result.slope, *result.ci), abs=0.03 * np.ptp(result.ci))
    assert level == approx(100 * confidence)
    assert reach == approx(result.reach, abs=0.05)


def test_the_text_still_gives_the_papers_sigma():
    result = sr.fit(*first_example())
    headers, _, row = str(result).splitlines()[1:4]
    assert headers.split()[:4] == ["slope", "interval", "reach", "sigma"]
    assert f"{result.sigma:.2g}" in row.split()


def test_a_doubt_comes_with_its_reason():
    result = sr.fit(T, T**2)
    assert "bend" in result.regions[0].reason
    assert f"not credible: {result.regions[0].reason}" in str(result)
    assert "no credible region" in repr(result)
    assert sr.fit(T, 2 * T).regions[0].reason is None


def test_json_has_the_fields_of_the_result():
    result = sr.fit(*first_example(), confidence=0.9)
    stored = json.loads(json.dumps(result.to_dict()))
    assert stored == result.to_dict()
    assert list(stored)[:5] == ["label", "slope", "ci", "reach", "sigma"]
    assert (stored["ci"], stored["reach"]) == (list(result.ci), list(result.reach))
    assert (stored["confidence"], stored["regions"][0]["reason"]) == (0.9, None)


def test_convergence_reports_the_interval():
    found = sr.convergence(sr.fit_many(noisy_line(100, seed) for seed in range(2)))
    assert found.to_dict()["ci"] == list(found.result.ci)
    assert re.search(HEADLINE, str(found).splitlines()[0])


def test_labels_stay_as_they_were_given():
    labels = [(1, 2), (2, np.inf)]
    stored = sr.convergence(sr.fit_many([noisy_line(100)] * 2), labels).to_dict()
    assert (stored["labels"], stored["converged_at"]) == (labels, labels[1])

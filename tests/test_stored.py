"""What a release stored opens in every later one. Add a fixture with each format; change none."""

import dataclasses
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from curves import codes, first_example
from pytest import approx

import scaling_regions as sr

STORED = Path(__file__).with_name("stored")


def test_a_result_is_frozen_and_pickles():
    result = sr.fit(*first_example())
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n_fits = 0


def test_pickles_of_format_1():
    stored = pickle.loads((STORED / "format1.pickle").read_bytes())
    result = stored["result"]
    assert result.slope == approx(4.97, abs=0.01)
    assert sr.wasserstein(result, sr.fit(result.x, result.y, convention="standard")) < 1e-3
    assert result.plot().axes
    assert stored["convergence"].converged_at == 2
    assert stored["table"].weight.sum() == approx(1)
    assert (stored["curve"].label, stored["failure"].error) == ("first", "too few points")
    assert "Box-counting dimension" in str(stored["estimate"])


def test_a_result_of_format_1_has_no_interval_and_says_so():
    stored = pickle.loads((STORED / "format1.pickle").read_bytes())
    result = stored["result"]
    assert (result.ci, result.reach, result.regions[0].reason) == (None, None, None)
    assert [result.to_dict()[key] for key in ("ci", "reach", "confidence")] == [None] * 3
    assert stored["convergence"].to_dict()["ci"] is None
    for text in (str(result), repr(result), str(stored["convergence"])):
        assert "no interval" in text
    assert stored["curve"].yerr is None
    assert pickle.loads(pickle.dumps(result)) == result


def test_notes_and_doubts_of_format_1_get_codes_and_reasons():
    result = pickle.loads((STORED / "format1_doubtful.pickle").read_bytes())
    assert "Cut a flat end" in result.notes[0]
    assert set(codes(result)) == {"other"}
    assert not result.has_region
    assert "0.1" in result.regions[0].reason
    assert result.to_dict()["note_codes"] == codes(result)
    assert str(result).startswith("No credible scaling region")


def test_pickles_of_format_2():
    stored = pickle.loads((STORED / "format2.pickle").read_bytes())
    curve, result = stored["curve"], stored["result"]
    assert curve.yerr == approx(0.05 + 0.01 * curve.x)
    assert (curve.notes, codes(curve)) == (("second run",), ["other"])
    assert codes(result) == ["other", "outliers"]
    then, now = json.loads((STORED / "format2.json").read_text()), result.to_dict()
    for old, new in zip(then.pop("regions"), now["regions"], strict=True):
        assert old.items() <= new.items()
    assert (then | {"format": 3}).items() <= now.items()
    assert "90% interval" in str(result)
    assert result.plot().axes[0].containers

    (again,) = sr.fit_many([curve], confidence=0.9, prefer="longest")
    assert np.array_equal(again.x, result.x)
    assert again.slope == approx(result.slope, abs=np.ptp(result.ci) / 4)
    assert again.ci == approx(result.ci, abs=np.ptp(result.ci) / 2)
    assert sr.wasserstein(result, again) < result.fwhm

    assert stored["convergence"].converged_at == "b"
    assert stored["convergence"].result == result
    table = sr.interval_fits(curve.x[:20], curve.y[:20], yerr=curve.yerr[:20])
    assert stored["table"].slope == approx(table.slope)
    assert stored["table"].weight == approx(table.weight)
    assert stored["failure"] == sr.FitFailure("stub", "too few points")


def holds(now, then):
    """Whether a dictionary has all that an older one had."""
    if isinstance(then, dict):
        return all(key == "format" or holds(now[key], value) for key, value in then.items())
    if isinstance(then, list):
        return all(holds(*pair) for pair in zip(now, then, strict=True))
    return now == then


def test_the_other_records_of_format_2():
    stored = pickle.loads((STORED / "format2_others.pickle").read_bytes())
    assert len(stored) == 5
    for record, then in stored.values():
        assert holds(record.to_dict(), then)
        assert str(record).count("\n")
        assert record.plot().axes
        assert pickle.loads(pickle.dumps(record)) == record


@pytest.mark.parametrize("name", sorted(path.name for path in STORED.glob("*.pickle")))
def test_a_pickle_opens_before_the_package_is_imported(name):
    code = "import pickle, sys; pickle.load(sys.stdin.buffer)"
    run = subprocess.run([sys.executable, "-c", code], input=(STORED / name).read_bytes())
    assert run.returncode == 0


@pytest.mark.parametrize("name", ["format1.pickle", "format2.pickle"])
def test_an_old_result_has_no_probability_or_band_and_says_so(name):
    result = pickle.loads((STORED / name).read_bytes())["result"]
    region = result.regions[0]
    assert (result.probability, region.intercept_ci, result.crossovers) == (None, None, ())
    assert region.mode == region.slope
    assert "not stored" in str(result).splitlines()[3]
    with pytest.raises(ValueError, match="fit again"):
        region.predict(0)


def test_pickles_of_format_3():
    stored = pickle.loads((STORED / "format3.pickle").read_bytes())
    result = stored["result"]
    assert result.to_dict() == json.loads((STORED / "format3.json").read_text())
    assert stored["curve"].xerr == approx(0.01)
    assert result.crossovers[0].x == approx(4, abs=0.1)
    assert result.regions[0].predict(0)[1:] == approx(result.regions[0].intercept_ci)
    assert "3 replicates" in str(stored["replicates"])
    assert result.plot().axes


@pytest.mark.parametrize("name", ["format1.json", "format2.json", "format3.json"])
def test_json_keeps_its_keys_and_their_types(name):
    stored, now = json.loads((STORED / name).read_text()), sr.fit(*first_example()).to_dict()
    for then, today in ((stored, now), (stored["regions"][0], now["regions"][0])):
        assert [type(today[key]) for key in then] == [type(value) for value in then.values()]


def test_the_standard_convention_gives_the_numbers_of_format_1():
    stored = json.loads((STORED / "format1.json").read_text())["regions"][0]
    now = sr.fit(*first_example(), convention="standard").to_dict()["regions"][0]
    assert {key: now[key] for key in stored} == approx(stored, rel=1e-4)


def test_a_pickle_from_a_later_format_is_refused():
    result = sr.fit(*first_example())
    with pytest.raises(ValueError, match="upgrade"):
        result.__setstate__(result.__getstate__() | {"format": 99})

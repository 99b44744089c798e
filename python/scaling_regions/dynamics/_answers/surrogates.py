"""Whether a series is more than linear noise seen through a monotonic sensor."""

from dataclasses import replace

import numpy as np

from ..._inputs.arrays import Vector
from ..._notes import Note, note
from .. import _tuning as tuning
from .._curves.gaps import longest_stretch
from .._curves.neighbours import Orbit


def random_phases(series: Vector, count: int, rng: np.random.Generator) -> Vector:
    """Rows with the spectrum of the series, and otherwise random.

    Theiler, Eubank, Longtin, Galdrikian and Farmer, Physica D 58, 77 (1992).
    """
    spectrum = np.fft.rfft(series)
    turns = np.exp(2j * np.pi * rng.random((count, len(spectrum))))
    return np.fft.irfft(spectrum * turns, len(series))


def linear_noise(series: Vector, orbit: Orbit, seed: int) -> list[Note]:
    """Empty if nearest neighbours foretell the series better than they do its surrogates."""
    from scipy.special import stdtr

    # Four samples to a delay are enough, and let the test cover more of a slow series.
    every = max(orbit.delay // 4, 1) if orbit.smooth else 1
    orbit = replace(orbit, delay=orbit.delay // every, theiler=orbit.theiler // every)
    stretch = longest_stretch(series)[::every]
    if len(stretch) < tuning.FEWEST_DELAYS * orbit.delay or np.ptp(stretch) == 0:
        return [note("untested")]
    rng = np.random.default_rng(seed)
    stretch = _closing(_normal_scores(stretch, rng), orbit.window(orbit.dimensions[0]) + 1)
    orbit = replace(orbit, theiler=min(orbit.theiler, len(stretch) // 4))
    own = _forecast_error(orbit.like(stretch), seed) + tuning.SURROGATE_MARGIN
    count = tuning.SURROGATES
    others = [_forecast_error(orbit.like(row), seed) for row in random_phases(stretch, count, rng)]
    # Student's t for one more draw from the surrogates.
    scatter = np.std(others, ddof=1) * np.sqrt(1 + 1 / count)
    p = stdtr(count - 1, (own - np.mean(others)) / scatter) if scatter > 0 else 1.0
    return [] if p < tuning.SURROGATE_LEVEL else [note("linear_noise", p=p)]


def _normal_scores(series: Vector, rng: np.random.Generator) -> Vector:
    """Undoes the sensor, so that the values are Gaussian like those of the surrogates."""
    from scipy.special import ndtri

    scores = np.empty(len(series))
    ties = rng.random(len(series))
    scores[np.lexsort((ties, series))] = ndtri((np.arange(len(series)) + 0.5) / len(series))
    return scores


def _closing(series: Vector, window: int) -> Vector:
    """The part whose end best leads into its start, over a window of samples.

    A Fourier transform joins the two, and spreads any jolt at the joint all over a surrogate.
    """
    from scipy.fft import next_fast_len

    longest = min(tuning.SURROGATE_LENGTH, len(series) - window)
    joints = []
    for length in range(2 * longest // 3, longest + 1):
        if next_fast_len(length) == length:
            head = series[: 2 * length]
            sums = np.concatenate([[0], np.cumsum((head[length:] - head[:-length]) ** 2)])
            jolts = sums[window:] - sums[:-window]
            joints.append((jolts.min(), int(jolts.argmin()) + window // 2, length))
    _, start, length = min(joints)
    return series[start : start + length]


def _forecast_error(orbit: Orbit, seed: int) -> float:
    """The mean log distance of nearest neighbours, once half of their coordinates are new."""
    dimension = orbit.dimensions[0]
    references = orbit.references(dimension, 2 * tuning.PILOT_REFERENCES, seed)
    squares = orbit.squares(references, dimension, np.zeros(1), orbit.delay, dimension // 2 + 1)
    last = squares[0, :, -1]
    last = last[~np.isnan(last)]
    return float(np.log(last + orbit.noise).mean()) / 2 if len(last) else np.nan

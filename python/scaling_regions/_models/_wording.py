"""The notes and reasons of this package, in words."""

from __future__ import annotations

from .._notes import Note

NO_POWER_LAW = {
    "misfit": "the values do not follow a power law",
    "exponential": "an exponential fits as well",
    "shallow": "the exponent is not clearly above 1, and holds for only part of the sample",
    "log_normal": "one log-normal fits the whole sample, tail included",
    "weibull": "one stretched exponential fits the whole sample, tail included",
    "drift": "the window is too short to show that the exponent holds",
}


def dropped_values(missing: int, not_positive: int, given: int) -> Note:
    kinds = {"zero or negative": not_positive, "masked or not finite": missing}
    listed = " and ".join(f"{count:,} {kind}" for kind, count in kinds.items() if count)
    return Note("dropped", f"Dropped {missing + not_positive:,} of {given:,} values: {listed}.")


def log_normal_fits(sigma: float) -> Note:
    return Note(
        "log_normal",
        f"A log-normal with sigma {sigma:.2g} fits as well: these values cannot tell it from a "
        "power law.",
    )


def cut_off(xmax: float, beyond: int) -> Note:
    rest = (
        f"the {beyond:,} values above it do not follow it" if beyond else "it has no larger values"
    )
    return Note("cut_off", f"The law is cut off at {xmax:.4g}: {rest}.")


def ceiling(value: float, count: int) -> Note:
    return Note(
        "ceiling", f"{count:,} values pile up at {value:.6g}: the law is fitted to those below it."
    )


def other_tail(xmin: float, alpha: float) -> Note:
    return Note(
        "other_tail",
        f"The tail from {xmin:.4g} up also passes for a power law, with alpha {alpha:.3g}. To fit "
        "it alone, give that as xmin.",
    )


NO_MODEL = {
    "too_few_points": "it holds too few points to test the model",
    "too_short": "it holds too little of the curve",
    "scattered": "the points scatter too widely about the model",
    "bent": "the points leave the model by more than their noise explains",
    "indistinct": "the model fits no better than it would a piece of any smooth curve",
    "wanders": "it only wanders, as a random walk could",
    "plateau": "a constant fits as well",
    "unconverged": "the fit did not converge, so give a p0 nearer the answer",
}


def outliers(x: list[float]) -> Note:
    listed = ", ".join(f"{each:.6g}" for each in x[:5]) + " and so on" * (len(x) > 5)
    return Note("outliers", f"Set aside {len(x):,} outlier{'s' * (len(x) > 1)}, at x = {listed}.")


def at_bounds(names: list[str]) -> Note:
    return Note("at_bound", f"The bounds hold back {', '.join(names)}.")


def dropped_not_positive(count: int, given: int) -> Note:
    return Note("dropped", f"Dropped {count:,} of {given:,} points, whose x is not above 0.")


def failed_fits(count: int, total: int) -> Note:
    return Note(
        "failed_fits",
        f"{count:,} of {total:,} fits failed, since the model is undefined or far off there.",
    )


def beyond_floats(logarithmic: bool) -> Note:
    remedy = "Divide x by a typical value" if logarithmic else "Subtract the first x"
    return Note("out_of_range", f"a is beyond the range of a float; b and c are sound. {remedy}.")


def undetermined(names: list[str]) -> Note:
    return Note(
        "undetermined", f"The points do not determine {', '.join(names)}: try a simpler model."
    )


def failed_trial(option: str, value: float, error: str) -> Note:
    return Note("failed_trial", f"No fit with {option}={value:g}: {error}.")


def thinned_estimates(endpoints: int, points: int) -> Note:
    return Note(
        "thinned", f"These estimates take {endpoints:,} of the {points:,} points as endpoints."
    )


def no_fits_within(part: str) -> Note:
    return Note(
        "no_fits", f"No fit lies within the {part}, so it gives no estimate. Lower min_width."
    )

"""Every note and reason that Python gives, in words. The core's are in notes/words.hpp."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Sequence

from . import _core


class Note(str):
    """Words for people, with a stable ``code`` for programs."""

    code: str

    def __new__(cls, code: str, text: str) -> Note:
        made = super().__new__(cls, text)
        made.code = code
        return made

    def __reduce__(self) -> tuple[type[Note], tuple[str, str]]:
        return Note, (self.code, str(self))


# Takes an option as Python writes it, such as "skip_flat=False". In a command it gives the flag.
option = _core.option


class _Options:
    __getitem__ = staticmethod(option)


def note(key: str, **values: object) -> Note:
    """Its code is the key, up to any dot."""
    return Note(key.partition(".")[0], _NOTES[key].format(option=_Options(), **values))


def as_notes(notes: Iterable[str]) -> tuple[Note, ...]:
    """Plain strings, from the caller or from an old pickle, get the code ``"other"``."""
    return tuple([each if isinstance(each, Note) else Note("other", each) for each in notes])


def warn_of_drops(notes: Iterable[Note]) -> None:
    """From a public function, to its caller."""
    for each in notes:
        if each.code == "dropped":
            warnings.warn(str(each), stacklevel=3)


def listed(items: Sequence[object], most: int = 10, between: str = ", ") -> str:
    """The first few, and how many more there are."""
    return between.join(map(str, items[:most])) + f" and {len(items) - most} more" * (
        len(items) > most
    )


_NOTES = {
    "time_unit": "The {kind} in {name} were read as {unit}.",
    "may_be_zero.replicates": (
        "The replicates differ so much that the interval holds 0. Check that each is a run of the "
        "same experiment."
    ),
    # Files.
    "columns_chosen": (
        "Read {y} against {x}, of {count} columns. Choose others with {option[x=]} and "
        "{option[y=]}."
    ),
    "columns_passed_over": "Passed over {names}: no numbers.",
    "columns_empty": "Passed over {names}: empty in the first rows.",
    "heading": "Line {line} was read as a heading, not as data.",
    "missing_values": "A value is missing on line {lines}.",
    "comment_rows": (
        "Line {lines} looks like a row, but was skipped as a comment. If its mark is part of a "
        "label, put the label in quotes."
    ),
    "quoted_rows": "Line {lines} looks like a row, but lies inside the quotes of a cell above it.",
    "among_text": "Read the table on {lines}, and passed over the text around it.",
    "text_rows": "Passed over line {lines}: text between the rows.",
    "table_chosen": "Read the longest of {count} tables.",
    "no_logarithm": "{count} values of {name} are 0 or less and have no logarithm.",
    "stacked_curves": (
        "x runs through its range {count} times, and all the rows were read as one curve. If it "
        "holds several, put a blank line between them."
    ),
    "blocks": "x runs through its range {count} times, so each block was read as a curve.",
    "transposed": "The array has shape {shape}, so its rows were read as the columns.",
    "sheet_chosen": (
        "Read sheet {title!r}, the first of {count} with data. Choose another with "
        "{option[sheet=]}."
    ),
    "hidden_sheet": "Read the hidden sheet {title!r}, since no visible one holds a table.",
    "hours_and_minutes": "Times such as {example} in {name} were read as hours and minutes.",
    "past_midnight": "The clock in {name} passes midnight, so it was read as running on.",
    "already_logarithms": (
        "TISEAN's output is already on the axes to fit, so no further logarithm was taken."
    ),
    "renyi_entropy": (
        "These are Rényi entropies, not counts of boxes, so the slope is the dimension of the "
        "order Q that boxcount was given (2 by default). Run it with -Q0 to count boxes."
    ),
    "lyap_r": (
        "Read as a stretching curve from TISEAN's lyap_r. If it is none, give {option[x=]} and "
        "{option[y=]}."
    ),
    "av_d2": (
        "This looks like local slopes or entropies from TISEAN's av-d2. Their level matters, not "
        "the slope fitted here: for a dimension, give the .c2 file."
    ),
    # Other models.
    "outliers": "Set aside {outliers}.",
    "at_bound": "The bounds hold back {names}.",
    "dropped.x": "Dropped {count:,} of {given:,} points, whose x is not above 0.",
    "failed_fits": (
        "{count:,} of {total:,} fits failed, since the model is undefined or far off there."
    ),
    "out_of_range": "a is beyond the range of a float; b and c are sound. Subtract the first x.",
    "out_of_range.power": (
        "a is beyond the range of a float; b and c are sound. Divide x by a typical value."
    ),
    "out_of_range.polynomial": (
        "At this x the terms cancel, so the coefficients do not reproduce the fit. Subtract the "
        "first x."
    ),
    "undetermined": "The points do not determine {names}: try a simpler model.",
    # Samples.
    "dropped.values": "Dropped {count:,} of {given:,} values: {kinds}.",
    "log_normal": (
        "A log-normal with sigma {sigma:.2g} fits as well: these values cannot tell it from a "
        "power law."
    ),
    "cut_off": "The law is cut off at {xmax:.4g}: it has no larger values.",
    "cut_off.within": (
        "The law is cut off at {xmax:.4g}: the {beyond:,} values above it do not follow it."
    ),
    "ceiling": "{count:,} values pile up at {value:.6g}: the law is fitted to those below it.",
    "other_tail": (
        "The tail from {xmin:.4g} up also passes for a power law, with alpha {alpha:.3g}. To fit "
        "it alone, give that as {option[xmin]}."
    ),
    # Checks of a slope.
    "calibrated": (
        "This slope comes from the calibrated weights, which few of these choices can move. "
        'For the paper\'s test, pass {option[convention="standard"]}.'
    ),
    "failed_trial": "No fit with {change}: {error}.",
    "thinned": "These estimates take {endpoints:,} of the {points:,} points as endpoints.",
    "no_fits": "No fit lies within the {part}, so it gives no estimate. Lower {option[min_width]}.",
    # Dynamics.
    "gaps": "Left out {count:,} missing values, the first at index {index}.",
    "stuck": (
        "Left out {count:,} values that merely repeat, such as {value} at index {index}, as from "
        "a stuck sensor or from padding."
    ),
    "bridged": "Most delay vectors would span a gap, so {count:,} values were interpolated.",
    "wild_values": (
        "Outliers ({count}), such as {value:g} at index {index}, lie far from the rest and "
        "distort every scale. If they are errors or mark gaps, make them NaN."
    ),
    "drift": (
        "The series {sign}, so it drifts or has not covered its attractor. Remove any trend, or "
        "give a longer one."
    ),
    "short_orbit": (
        "The rows trace a path that lasts under {least} autocorrelation times, too short to cover "
        "an attractor. Give more, or {option[theiler=0]} if the path itself is the set to measure."
    ),
    "unequal_axes": (
        "The axes differ in size by a factor of {ratio:.3g}, so large scales see only the longer "
        "ones. Try {option[rescale]}."
    ),
    "time_column.kept": (
        "Column {column} rises evenly, and was taken as a coordinate. If it is the time, leave it "
        "out, or the dimension will be wrong."
    ),
    "repeats": (
        "The samples repeat exactly every {period}, so they visit only that many points: a stable "
        "cycle, or a period that is a whole number of samples."
    ),
    "repeats.points": "The rows hold only {count} distinct points, too few for a dimension.",
    "linear_noise": (
        "The series is not clearly more predictable than surrogates with its spectrum "
        "(p = {p:.2g}), so it may be filtered noise."
    ),
    "untested": (
        "No stretch without a gap is long enough to be compared with surrogates. Give more data, "
        "or {option[surrogates=False]} for an untested answer."
    ),
    "noise": "Noise of about {size:.2g} hides the smallest scales, which were left out.",
    "not_straight": "The curve has no clearly straight part: {reason}.",
    "level_curve": (
        "The count is the same at every scale, so all are larger than the set or smaller than the "
        "gaps between its points. Choose others."
    ),
    "other_scales": (
        "Other scales give {slopes}. Noise does that, and so do axes of unequal size (try "
        "{option[rescale]})."
    ),
    "no_convergence": (
        "The slope does not converge with the embedding dimension ({slopes}). The series is "
        "noise, or too short for its dimension."
    ),
    "too_few_points": "{count:,} points cannot show a dimension above {bound:.1f}. Give more.",
    "above_axes": "The slope is {slope:.3g}, but no set on {axes} axes has a higher dimension.",
    "coarse_boxes": (
        "The box sizes span only a factor of {span:.0f}. So coarse a grid feels the set's outline, "
        "which can move the value by more than sigma. More points allow finer boxes."
    ),
    "line_width": (
        "The slope is {fine:.2f} in small boxes and {coarse:.2f} in large ones, as for lines with "
        "a width. Give sizes far above that width, or a larger image."
    ),
    "no_stretching": (
        "Neighbours separate at once, so there is no exponential stretch to measure. The series "
        "is noise, or too short to hold close neighbours."
    ),
    "stays_close": (
        "Neighbours stay close for a time of {duration:.3g}, as in a periodic signal. Sigma is "
        "the smallest exponent that would have shown. Chaos within {distance:.2g} of a cycle "
        "would not."
    ),
    "agreement": "{count} of {total} curves pass the Wasserstein test against those beside them.",
    "disagreement": (
        "The slope depends on the dimension and the radius, so the stretching is not clearly "
        "exponential. More or cleaner data would help."
    ),
    "few_lyapunov_times": "The series lasts only {count:.0f} Lyapunov times. Give {least} or more.",
    "may_be_zero": (
        "The exponent cannot be told from 0. Give more data, or leave the dimensions to be chosen."
    ),
    "few_references": "Under {least} references cannot be resampled. Give more.",
    # The command line.
    "stretching": (
        "Stretching curves are fitted with --error-power 1. Without --dt, slopes are per step."
    ),
    "time_column": "Left out {name}, which rises evenly like time. Name the columns to keep it.",
    "time_unit.exponent": "The exponent is per unit of {name}, whose step is {step:.6g}.",
    "per_sample": "The exponent is per sample. Give --dt for one per unit of time.",
    "skipped_times": "{name} skips {count:,} samples, which are taken as gaps.",
    "foreground": (
        "The set is the {shade} pixels, {share:.1%} of the image. --foreground chooses the others."
    ),
}

# Why a model or a power law is not credible.
REASONS = {
    "too_few_points": "it holds too few points to test the model",
    "too_short": "it holds too little of the curve",
    "scattered": "the points scatter too widely about the model",
    "bent": "the points leave the model by more than their noise explains",
    "indistinct": "the model fits no better than it would a piece of any smooth curve",
    "wanders": "it only wanders, as a random walk could",
    "plateau": "a constant fits as well",
    "unconverged": "the fit did not converge, and a function may need a p0 nearer the answer",
    "misfit": "the values do not follow a power law",
    "exponential": "an exponential fits as well",
    "shallow": "the exponent is not clearly above 1, and holds for only part of the sample",
    "log_normal": "one log-normal fits the whole sample, tail included",
    "weibull": "one stretched exponential fits the whole sample, tail included",
    "drift": "the window is too short to show that the exponent holds",
}

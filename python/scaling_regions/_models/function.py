"""A user's function as a model, fitted by SciPy."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._inputs.arrays import Vector, as_floats
from .named import Data, LocalFit, Named

# For each parameter, and one more. This is twice what `curve_fit` allows.
_MOST_CALLS = 400
_FAR_OFF = 1e100

Limits = tuple[ArrayLike, ArrayLike]


class Function:
    exponential = False
    logarithmic = False
    remedy = "give a p0 nearer the answer, at which the function is finite"

    def __init__(
        self, function: Callable[..., Any], p0: ArrayLike | None, bounds: Limits | None
    ) -> None:
        self._function = function
        self.name = str(getattr(function, "__name__", type(function).__name__))
        start = None if p0 is None else np.atleast_1d(as_floats("p0", p0))
        if start is not None and not (start.ndim == 1 and start.size and np.isfinite(start).all()):
            raise ValueError(f"p0 is {p0!r}: give one finite number for each parameter")
        self.names = _parameter_names(function, None if start is None else len(start))
        self.low, self.high = limits_of(bounds, len(self.names))
        self.p0 = _feasible(self.low, self.high) if start is None else start
        if ((self.p0 < self.low) | (self.p0 > self.high)).any():
            raise ValueError(f"p0 is {p0!r}, which lies outside the bounds: move one of them")
        shown = self.name if self.name.isidentifier() else "f"
        self.formula = f"{shown}({', '.join(('x', *self.names))})"

    def __call__(self, x: Vector, parameters: Vector, *, trial: bool = True) -> Vector:
        """In a trial, arithmetic that fails only means that the parameters are far off."""
        try:
            with np.errstate(all="ignore"):
                returned = self._function(x.copy(), *parameters)
        except Exception as error:
            if trial and isinstance(error, ArithmeticError):
                return np.full(len(x), np.nan)
            given = ", ".join(f"{n}={v:.6g}" for n, v in zip(self.names, parameters, strict=True))
            raise ValueError(
                f"the model raised {type(error).__name__} ({error}) at {given}: it must take an "
                "array of x and then the parameters, and return NaN where it is not defined"
            ) from error
        values = None if returned is None else as_floats("the model's result", returned)
        if values is None or values.shape != x.shape:
            what = "None" if values is None else f"shape {values.shape}"
            raise ValueError(
                f"the model returned {what} for {len(x)} values of x: return one y for each x"
            )
        return values

    def fit(self, data: Data, span: slice, start: LocalFit | None = None) -> LocalFit | None:
        """From p0 or from another fit, whichever is nearer. None if neither is finite."""
        x, y = data.t[span], data.y[span]
        roots = np.sqrt(data.weights[span]) / (np.ptp(y) or data.height)
        starts = [self.p0] if start is None else [start.coefficients, self.p0]
        misses = [np.linalg.norm((self(x, each) - y) * roots) for each in starts]
        if not np.isfinite(misses).any():
            self(x, self.p0, trial=False)
            return None
        best, converged = self._minimise(x, y, roots, starts[np.nanargmin(misses)])
        steps = np.diag(1e-6 * self._scales(best))
        below, above = (np.clip(best + way * steps, self.low, self.high) for way in (-1, 1))

        def columns(x: Vector) -> Vector:
            changes = [self(x, b) - self(x, a) for a, b in zip(below, above, strict=True)]
            return np.asarray(np.column_stack(changes) / np.diag(above - below))

        return LocalFit(
            best,
            lambda x: self(x, best),
            columns,
            lambda given: given,
            np.eye(len(best)),
            None,
            converged,
        )

    def _scales(self, parameters: Vector) -> Vector:
        """Of steps in each parameter: its own size, unless it happens to be near 0."""
        return np.maximum(abs(parameters), 1e-2 * np.where(self.p0 == 0, 1, abs(self.p0)))

    def _minimise(self, x: Vector, y: Vector, roots: Vector, start: Vector) -> tuple[Vector, bool]:
        from scipy.optimize import least_squares, leastsq

        scales, calls = self._scales(start), _MOST_CALLS * (len(start) + 1)
        # SciPy's steps are in proportion to a value, so each is kept away from 0.
        shift = np.where(start < 0, -1, 1)

        def parameters(scaled: Vector) -> Vector:
            return np.minimum(np.maximum((scaled - shift) * scales, self.low), self.high)

        def residuals(scaled: Vector) -> Vector:
            # fmin also turns NaN into a step that is refused.
            return np.maximum(
                np.fmin((self(x, parameters(scaled)) - y) * roots, _FAR_OFF), -_FAR_OFF
            )

        first, low, high = (each / scales + shift for each in (start, self.low, self.high))
        if np.isinf([low, high]).all():
            best, *_, status = leastsq(residuals, first, maxfev=calls, full_output=True)
            return parameters(best), status != 5
        found = least_squares(
            residuals, first, bounds=(low, high), x_scale="jac", gtol=1e-15, max_nfev=_MOST_CALLS
        )
        return np.choose(
            found.active_mask + 1, [self.low, parameters(found.x), self.high]
        ), found.success


class Bounded(Named):
    """A named model that is fitted as a function wherever its own fit leaves the bounds."""

    def __init__(self, model: Named, bounds: Limits) -> None:
        super().__init__(**vars(model))
        order = [sorted(model.names).index(name) for name in model.names]
        self.low, self.high = (ends[order] for ends in limits_of(bounds, len(order)))

    def fit(self, data: Data, span: slice, start: LocalFit | None = None) -> LocalFit | None:
        if (free := super().fit(data, span)) is None:
            return None
        values = free.parameters(free.coefficients)
        if not ((values < self.low) | (values > self.high)).any():
            return free
        function = Function(
            lambda t, *parameters: self(data.origin + t, *parameters),
            np.nan_to_num(values).clip(self.low, self.high),
            (self.low, self.high),
        )
        return function.fit(data, span)


def limits_of(bounds: Limits | None, count: int) -> tuple[Vector, Vector]:
    given: Any = (-np.inf, np.inf) if bounds is None else bounds
    try:
        ends = (given.lb, given.ub) if hasattr(given, "lb") else given
        low, high = (np.broadcast_to(as_floats("bounds", each), count) for each in ends)
    except (TypeError, ValueError):
        raise ValueError(
            f"bounds is {bounds!r}: give (lower, upper), each one number or {count} of them"
        ) from None
    if not (low < high).all():
        raise ValueError(f"bounds is {bounds!r}: give each lower bound below its upper one")
    return low, high


def _feasible(low: Vector, high: Vector) -> Vector:
    """Where `curve_fit` starts without p0."""
    with np.errstate(invalid="ignore"):
        middle = np.where(
            np.isinf(high), low + 1, np.where(np.isinf(low), high - 1, (low + high) / 2)
        )
    return np.where(np.isfinite(middle), middle, 1.0)


def _parameter_names(function: Callable[..., Any], count: int | None) -> tuple[str, ...]:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        signature = inspect.signature(lambda *_: None)
    names = [
        name
        for name, each in signature.parameters.items()
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD)
    ][1:]
    if count is None and not names:
        raise ValueError(
            "the model names no parameter after x: write it as f(x, a, b, ...), or give p0"
        )
    count = count or len(names)
    try:
        signature.bind(*range(count + 1))
    except TypeError as error:
        raise ValueError(
            f"the model cannot take x and {count} parameters ({error}): give p0 one number for "
            "each parameter after x"
        ) from None
    unnamed = (f"p{k}" + "_" * (f"p{k}" in names) for k in range(len(names), count))
    return (*names[:count], *unnamed)

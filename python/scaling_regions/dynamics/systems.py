"""Example orbits. Each returns ``n`` states, a row each, after dropping ``transient`` of them.

The defaults of the three flows are the paper's. Flows take fourth-order Runge-Kutta steps.
"""

import math
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._inputs.arrays import Vector, as_vector
from .._inputs.options import positive_number, real_number, whole_number
from .._running.memory import require_memory

__all__ = ["henon", "logistic", "lorenz", "lorenz96", "pendulum", "sierpinski"]


def lorenz(
    n: int = 90_000,
    *,
    dt: float = 0.01,
    sigma: float = 10,
    rho: float = 28,
    beta: float = 8 / 3,
    start: Sequence[float] = (0, 1, 1.05),
    transient: int = 10_000,
) -> Vector:
    """Columns x, y and z."""
    return _orbit("lorenz", n, transient, _start(start, 3), dt, sigma=sigma, rho=rho, beta=beta)


def pendulum(
    n: int = 1_000_000,
    *,
    dt: float = 0.001,
    start: Sequence[float] = (3.14, 50),
    transient: int = 100_000,
) -> Vector:
    """ω' = −2.5 ω − 98 sin θ + 91 cos αt with α = 0.75 √98, from ``start`` = (θ, ω).

    Columns sin θ, sin αt and ω.
    """
    angle, velocity = _start(start, 2)
    states = _orbit(
        "pendulum",
        n,
        transient,
        [angle, 0, velocity],
        dt,
        damping=2.5,
        gravity=98,
        drive=91,
        alpha=0.75 * math.sqrt(98),
    )
    states[:, :2] = np.sin(states[:, :2])
    return states


def lorenz96(
    n: int = 1_000_000,
    *,
    dt: float = 1 / 64,
    sites: int = 14,
    forcing: float = 5,
    transient: int = 10_000,
) -> Vector:
    """A column for each site. All start at ``forcing``, and the first at 1 more."""
    forcing = real_number("forcing", forcing)
    require_memory(8 * whole_number("sites", sites, 4), "this many sites", "ask for fewer")
    return _orbit(
        "lorenz96", n, transient, [forcing + 1] + [forcing] * (sites - 1), dt, forcing=forcing
    )


def henon(
    n: int = 100_000,
    *,
    a: float = 1.4,
    b: float = 0.3,
    start: Sequence[float] = (0.1, 0.1),
    transient: int = 1000,
) -> Vector:
    """(x, y) → (1 − a x² + y, b x)."""
    return _orbit("henon", n, transient, _start(start, 2), 1, a=a, b=b)


def logistic(
    n: int = 100_000, *, r: float = 4, start: float = 0.1, transient: int = 1000
) -> Vector:
    """x → r x (1 − x), as a 1-D series."""
    return _orbit("logistic", n, transient, [real_number("start", start)], 1, r=r)[:, 0]


def sierpinski(n: int = 100_000, *, seed: int = 0) -> Vector:
    """Points of the equilateral triangle of side 1, by the chaos game."""
    from scipy.signal import lfilter

    require_memory(48 * whole_number("n", n, 1), f"a set of {n:,} points", "ask for fewer")
    corners = np.array([[0, 0], [1, 0], [0.5, math.sqrt(3) / 2]])
    targets = corners[np.random.default_rng(whole_number("seed", seed, 0)).integers(3, size=n + 60)]
    return np.asarray(lfilter([0.5], [1, -0.5], targets, axis=0)[60:])


def _start(start: Sequence[float], size: int) -> list[float]:
    values = as_vector("start", start)
    if len(values) != size:
        raise ValueError(f"start has {len(values)} values: give {size}")
    return [float(value) for value in values]


def _orbit(
    system: str, n: int, transient: int, start: list[float], dt: float, **parameters: float
) -> Vector:
    n = whole_number("n", n, 1)
    require_memory(8 * n * len(start), f"an orbit of {n:,} states", "ask for fewer")
    values = [real_number(name, value) for name, value in parameters.items()]
    dt, transient = positive_number("dt", dt), whole_number("transient", transient, 0)
    states = _core.orbit(system, start, values, dt, transient, n, 1, None)
    if not np.isfinite(states[-len(start) :]).all():
        raise ValueError(
            "the orbit runs off to infinity: change its start or parameters, or shorten dt"
        )
    return states.reshape(n, -1)

"""How often `Estimate.ci` covers, over independent orbits; rewrites docs/dynamics.md."""

import argparse
import itertools
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from pages import markdown, publish
from scipy.integrate import odeint

from scaling_regions.dynamics import Estimate, correlation_dimension, lyapunov_exponent, systems

Array = NDArray[np.float64]


def lorenz(n: int, rng: np.random.Generator) -> Array:
    return systems.lorenz(n, start=rng.normal([0, 1, 20]))[:, 0]


def rossler(n: int, rng: np.random.Generator) -> Array:
    def velocity(state: Array, _: float) -> tuple[float, float, float]:
        x, y, z = state.tolist()
        return -y - z, x + 0.2 * y, 0.2 + z * (x - 5.7)

    start = [*rng.uniform(1, 4, 2), 0]
    return odeint(velocity, start, 0.1 * np.arange(n + 2000), rtol=1e-8, atol=1e-8)[2000:, 0]


def henon(n: int, rng: np.random.Generator) -> Array:
    return systems.henon(n, start=0.1 * rng.random(2))[:, 0]


# The orbit, its time step, and the accepted dimension and exponent.
SYSTEMS: dict[str, tuple[Callable[[int, np.random.Generator], Array], float, float, float]] = {
    "Lorenz": (lorenz, 0.01, 2.06, 0.906),
    "Rössler": (rossler, 0.1, 1.99, 0.0714),
    "Hénon": (henon, 1, 1.21, 0.419),
}


def summary(by_level: list[list[Estimate]], truth: float) -> list[str]:
    """Counts over all levels of noise, and a width for each. No answer counts as a miss."""
    intervals = np.array([[each.ci or (np.nan, np.nan) for each in found] for found in by_level])
    low, high = intervals[..., 0], intervals[..., 1]
    covered = (low <= truth) & (truth <= high)
    widths = ", ".join(f"±{width:.1%}" for width in np.nanmedian(high - low, axis=1) / 2 / truth)
    credible = sum(each.credible for found in by_level for each in found)
    return [f"{covered.sum()} of {covered.size}", widths, str(credible)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--orbits", type=int, default=8, help="for each level of noise")
    count = parser.parse_args().orbits
    rng, rows = np.random.default_rng(2021), []
    for (name, system), n in itertools.product(SYSTEMS.items(), (5000, 50_000)):
        make, dt, dimension, exponent = system
        dimensions, exponents = [], []
        for level in (0, 0.02):
            orbits = [make(n, rng) for _ in range(count)]
            orbits = [orbit + level * orbit.std() * rng.normal(size=n) for orbit in orbits]
            dimensions.append([correlation_dimension(orbit) for orbit in orbits])
            exponents.append([lyapunov_exponent(orbit, dt) for orbit in orbits])
        rows.append(
            [name, f"{n:,}", *summary(dimensions, dimension), *summary(exponents, exponent)]
        )
        print(*rows[-1], flush=True)
    headers = ["Dimension covered", "Widths", "Credible", "Exponent covered", "Widths", "Credible"]
    publish("dynamics.md", "intervals", markdown(["System", "Points", *headers], rows))


if __name__ == "__main__":
    main()

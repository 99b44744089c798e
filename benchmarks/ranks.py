"""Times the MPI example and the parts of one long fit, and rewrites docs/embedding.md."""

import math
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from pages import markdown, publish

from scaling_regions import _core
from scaling_regions._inputs.arrays import Points
from scaling_regions._inputs.options import settings_from

ROOT = Path(__file__).parents[1]
MODEL_POINTS = 1_000_000
# Assumed, for a broadcast to every rank.
BYTES_PER_SECOND, LATENCY = 5e9, 30e-6


def build_example(folder: Path) -> Path:
    for arguments in (
        ["-S", ROOT, "-B", folder / "library"],
        ["--build", folder / "library", "-j", "2"],
        ["--install", folder / "library", "--prefix", folder],
        ["-S", ROOT / "examples/embed", "-B", folder / "examples", f"-DCMAKE_PREFIX_PATH={folder}"],
        ["--build", folder / "examples", "--target", "fit_mpi"],
    ):
        subprocess.run(["cmake", *arguments], check=True, stdout=subprocess.DEVNULL)
    return folder / "examples/fit_mpi"


def measured_table(example: Path) -> str:
    def seconds(ranks: int, n: int) -> float:
        return float(
            subprocess.check_output(["mpirun", "-n", str(ranks), example, str(n)]).split()[-1]
        )

    rows = []
    for n in (20_000, 50_000, 100_000):
        one, two = np.min([[seconds(1, n), seconds(2, n)] for _ in range(5)], axis=0)
        rows.append([f"{n:,}", f"{one:.3f} s", f"{two:.3f} s", f"{one / two:.2f}×"])
    return markdown(["N", "1 rank", "2 ranks", "speed-up"], rows)


def model_table() -> str:
    x = 10 * np.arange(MODEL_POINTS) / MODEL_POINTS
    y = np.clip(5 * x - 5, 0, 40) + 10 * np.exp(-x / 2) * np.sin(5 * x)
    start = time.thread_time()
    points, settings = Points(x, y), settings_from(max_endpoints=None)
    job = _core.Job(points, settings)
    serial = time.thread_time() - start
    worker = _core.Worker(points, settings)

    def compute(task: bytes) -> tuple[np.ndarray, float]:
        start = time.thread_time()
        return worker.compute(task), time.thread_time() - start

    rounds: list[tuple[int, float]] = []
    volume = 0
    with ThreadPoolExecutor(2) as pool:
        while tasks := job.tasks():
            work = 0.0
            for index, (sums, seconds) in enumerate(pool.map(compute, tasks)):
                start = time.thread_time()
                job.merge(index, sums)
                serial += time.thread_time() - start
                work += seconds
                volume += sums.nbytes
            rounds.append((len(tasks), work))

    blocks, work = map(sum, zip(*rounds, strict=True))
    network = volume / BYTES_PER_SECOND + blocks * LATENCY
    rows = []
    for ranks in (10, 100, 1000):
        total = (
            serial
            + network
            + sum(seconds * math.ceil(count / ranks) / count for count, seconds in rounds)
        )
        rows.append([f"{ranks:,}", f"{total:.1f} s", f"{(serial + work) / total:.0f}×"])
    inputs = (
        f"Measured at N = {MODEL_POINTS:,}: W = {work:.0f} s, S = {serial:.2f} s, B = {blocks:,} "
        f"and V = {volume / 1e9:.1f} GB. Assumed: β = {BYTES_PER_SECOND / 1e9:g} GB/s and "
        f"α = {LATENCY * 1e6:g} µs."
    )
    return f"{inputs}\n\n{markdown(['ranks P', 'modelled time', 'modelled speed-up'], rows)}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        publish("embedding.md", "ranks", measured_table(build_example(Path(scratch))))
    publish("embedding.md", "model", model_table())

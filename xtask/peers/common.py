"""What the Python peers share: the parameters, the two kinds of work, and the timing."""

import json
import os
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

ALPHA, S1, S2, MU, GAMMA, BETA, A, SIGMA = 0.33, 0.36, 0.43, 0.38, 20.66, 0.58, 1.42, 0.19
ETA = 2 / (S1 + S2)
MARGIN = 1e-9
LOWER, UPPER = 0.95, 1.05
BINS, BINS_PER_UNIT = 200, 100
LONGEST = 4096
REPEATS, WATCH_SECONDS = 3, 4


@dataclass
class Totals:
    """Sums of k and k², its histogram, and spell lengths: first the lower regime's, then the upper's."""

    sums: Floats = field(default_factory=lambda: np.zeros(2))
    histogram: Counts = field(default_factory=lambda: np.zeros(BINS, np.int64))
    spells: Counts = field(default_factory=lambda: np.zeros(2 * LONGEST, np.int64))


def step(xp: Any, k: Any, s: Any, p: Any, shock: Any) -> tuple[Any, Any, Any]:
    """One step on arrays of the library `xp`."""
    target = ETA * (S1 + (S2 - S1) / (1 + xp.exp(-GAMMA * (k - 1))))
    p = xp.clip(p + A * (target - p) + SIGMA * xp.sqrt(p * (ETA - p)) * shock, MARGIN, ETA - MARGIN)
    s = s + BETA * (p - s)
    return k + MU * (s * xp.exp(ALPHA * xp.log(k)) - k), s, p


def pin_for_one_core() -> None:
    """Call before importing a library that sizes its thread pool on import."""
    if sys.argv[1] == "step" and hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def report(seconds: float, statistics: Sequence[float]) -> None:
    print(json.dumps({"seconds": seconds, "statistics": [float(value) for value in statistics]}))


def time_steps(steps: Callable[[Floats, int], Floats]) -> None:
    shocks = np.fromfile(sys.argv[2]).reshape(-1, int(sys.argv[3]))
    k = steps(shocks, 1)  # compiles
    times: list[float] = []
    while len(times) < REPEATS or sum(times) < WATCH_SECONDS:
        start = time.perf_counter()
        k = steps(shocks, int(sys.argv[4]))
        times.append(time.perf_counter() - start)
    report(min(times), [k.mean(), k.std(ddof=1)])


def time_job(job: Callable[[int, int, int], Totals]) -> None:
    paths, steps, threads = map(int, sys.argv[2:5])
    job(0, paths // threads, 256)  # compiles
    start = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        parts = list(pool.map(lambda seed: job(seed, paths // threads, steps), range(threads)))
    seconds = time.perf_counter() - start

    histogram = np.sum([part.histogram for part in parts], axis=0)
    mean, square = np.sum([part.sums for part in parts], axis=0) / histogram.sum()
    spells = np.sum([part.spells for part in parts], axis=0).reshape(2, LONGEST)
    dwell = spells @ np.arange(LONGEST) / spells.sum(axis=1)
    report(seconds, [mean, np.sqrt(square - mean**2), histogram[95:105].sum() / histogram.sum(), *dwell])


def main(steps: Callable[[Floats, int], Floats], job: Callable[[int, int, int], Totals]) -> None:
    if sys.argv[1] == "step":
        time_steps(steps)
    else:
        time_job(job)

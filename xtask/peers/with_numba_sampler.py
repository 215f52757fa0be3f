"""solowell's sampler, with its proposals and its tuning, compiled by Numba for one particle at a time."""

import json
import math
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from common import Floats
from models import HALF_NORMAL, MODELS, UNIFORM, compiled, log_likelihood, priors, transform

PARTICLES, PRIOR_DRAWS, DONORS = 128, 2048, 1024
KEPT_EFFECTIVE_SHARE, MODE_JUMP_SHARE, DEGREES_OF_FREEDOM, RENEWALS = 0.6, 0.2, 8, 6

Model = tuple[int, int]
Data = tuple[Floats, Floats]


@compiled
def log_likelihoods(model: Model, table: Floats, points: Floats, data: Data) -> Floats:
    values, errors, found = np.empty(len(table)), np.empty(len(data[0])), np.empty(len(points))
    for i in range(len(points)):
        transform(table, points[i], values)
        found[i] = log_likelihood(model, values, *data, errors)
    return found


@compiled
def by_fitted_student(
    point: Floats, proposed: Floats, z: Floats, law: Data, step: float, generator: np.random.Generator
) -> float:
    """A Crank-Nicolson step about the Student law with this mean and factor. Returns the log Hastings ratio."""
    (mean, factor), size = law, len(point)
    old_squares = new_squares = 0.0
    for row in range(size):
        rest = point[row] - mean[row]
        for column in range(row):
            rest -= factor[row, column] * z[column]
        z[row] = rest / factor[row, row]
        old_squares += z[row] ** 2
    spread = step * math.sqrt((DEGREES_OF_FREEDOM + old_squares) / generator.chisquare(DEGREES_OF_FREEDOM + size))
    for row in range(size):
        z[row] = math.sqrt(1 - step * step) * z[row] + spread * generator.standard_normal()
        new_squares += z[row] ** 2
        proposed[row] = mean[row]
        for column in range(row + 1):
            proposed[row] += factor[row, column] * z[column]
    ratio = (DEGREES_OF_FREEDOM + new_squares) / (DEGREES_OF_FREEDOM + old_squares)
    return (DEGREES_OF_FREEDOM + size) / 2 * math.log(ratio)


@compiled
def by_difference(point: Floats, proposed: Floats, donors: Floats, step: float, generator: np.random.Generator) -> None:
    usual = step * 2.38 / math.sqrt(2 * len(point))
    multiple = 1.0 if generator.random() < MODE_JUMP_SHARE else usual * (0.5 + generator.random())
    one, other = int(generator.random() * DONORS), int(generator.random() * DONORS)
    for j in range(len(point)):
        proposed[j] = point[j] + multiple * (donors[one, j] - donors[other, j])


@compiled
def chains(
    model: Model,
    table: Floats,
    data: Data,
    starts: Data,
    donors: Floats,
    law: Data,
    tuning: tuple[float, float, float, int],
    generator: np.random.Generator,
) -> tuple[Floats, Floats, Floats]:
    """Returns the chains' states, their log-likelihoods, and the acceptance rates of the two kinds of move."""
    (exponent, fitted_step, difference_step, kept), size = tuning, len(table)
    points, found, accepted = np.empty((PARTICLES * kept, size)), np.empty(PARTICLES * kept), np.zeros(2)
    values, proposed, z, errors = np.empty(size), np.empty(size), np.empty(size), np.empty(len(data[0]))
    for chain in range(PARTICLES):
        point, fit = starts[0][chain].copy(), starts[1][chain]
        prior = transform(table, point, values)
        for state in range(chain * kept, (chain + 1) * kept):
            for kind in (0, 0, 1):
                log_ratio = 0.0
                if kind == 0:
                    log_ratio = by_fitted_student(point, proposed, z, law, fitted_step, generator)
                else:
                    by_difference(point, proposed, donors, difference_step, generator)
                new_prior = transform(table, proposed, values)
                new_fit = log_likelihood(model, values, *data, errors)
                if math.log(1 - generator.random()) < exponent * (new_fit - fit) + new_prior - prior + log_ratio:
                    point, proposed, fit, prior = proposed, point, new_fit, new_prior
                    accepted[kind] += 1
            points[state], found[state] = point, fit
    return points, found, accepted / (PARTICLES * kept * np.array([2.0, 1.0]))


def next_increment(found: Floats, remaining: float) -> float:
    gaps = found[np.isfinite(found)] - found.max()

    def keeps_enough(step: float) -> bool:
        weights = np.exp(step * gaps)
        return bool(weights.sum() ** 2 / (weights @ weights) >= KEPT_EFFECTIVE_SHARE * len(gaps))

    if keeps_enough(remaining):
        return remaining
    low, high = 1e-30 * remaining, remaining
    for _ in range(12):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if keeps_enough(middle) else (low, middle)
    return low


def run(model: Model, data: Data, seed: int) -> float:
    """One estimate of the log marginal likelihood."""
    generator, table = np.random.Generator(np.random.SFC64(seed)), priors(*model)
    normals = generator.standard_normal((PRIOR_DRAWS, len(table)))
    points = np.where(table[:, 0] == HALF_NORMAL, np.log(np.abs(normals)), normals)
    points = np.where(table[:, 0] == UNIFORM, generator.logistic(size=normals.shape), points)
    found = log_likelihoods(model, table, points, data)
    exponent = log_evidence = 0.0
    steps, kept = np.ones(2), 12
    while True:
        increment = next_increment(found, 1 - exponent)
        weights = np.exp(increment * (found - found.max()))
        log_evidence += increment * found.max() + math.log(weights.mean())
        if increment == 1 - exponent:
            return float(log_evidence)
        exponent += increment
        reached = np.cumsum(weights) / weights.sum()
        starts, chosen = (
            np.searchsorted(reached, (np.arange(n) + generator.random()) / n) for n in (PARTICLES, DONORS)
        )
        donors, survivors = points[chosen], (points[starts], found[starts])
        law = (donors.mean(axis=0), np.linalg.cholesky(np.cov(donors.T) + 1e-12 * np.eye(len(table))))
        tuning = (exponent, steps[0], steps[1], kept)
        points, found, acceptance = chains(model, table, data, survivors, donors, law, tuning, generator)
        steps = np.clip(steps * np.exp(3 * (acceptance - 0.25)), 0.02, [1.0, 1.5])
        jumps = np.diff(points.reshape(PARTICLES, kept, -1), axis=1, prepend=survivors[0][:, np.newaxis])
        slowest = min(((jumps**2).mean(axis=(0, 1)) / (2 * donors.var(axis=0))).min(), 1.0)
        kept = min(math.ceil(RENEWALS / max(slowest, 1e-9)), 100)


def main() -> None:
    """Prints, for each model, the seconds of one run and each run's log marginal likelihood."""
    ln_y, is_term = np.fromfile(sys.argv[1]).reshape(2, -1)
    data = (ln_y - ln_y[2], is_term)
    runs, threads = int(sys.argv[2]), int(sys.argv[3])
    # The first run compiles, and the workers inherit the result.
    run(MODELS[-2], data, 0)
    timings = []
    with ProcessPoolExecutor(threads, multiprocessing.get_context("fork")) as pool:
        list(pool.map(run, [MODELS[-2]] * threads, [data] * threads, range(threads)))
        for model in MODELS:
            start = time.perf_counter()
            logs = list(pool.map(run, [model] * runs, [data] * runs, range(runs)))
            timings.append({"seconds": (time.perf_counter() - start) / runs, "statistics": logs})
    print(json.dumps(timings))


if __name__ == "__main__":
    main()

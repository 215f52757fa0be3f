"""solowell's sampler, with its proposals and its tuning, compiled by Numba for one particle at a time."""

import json
import math
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from numpy.typing import NDArray

from common import Floats
from models import HALF_NORMAL, MODELS, NORMAL, UNIFORM, compiled, log_likelihood, priors, transform

PARTICLES, INDEPENDENT_DRAWS, DONORS, FITTED_PARTICLES = 128, 2048, 576, 1024
KEPT_EFFECTIVE_SHARE, MODE_JUMP_SHARE, MOVED_SHARE, DEGREES_OF_FREEDOM = 0.5, 0.2, 0.4, 8
RENEWALS, FEWEST_STATES, MOST_STATES, TARGET_ACCEPTANCE = 4, 6, 100, 0.3
MOST_DRAWS_PER_EFFECTIVE_DRAW = 20

Model = tuple[int, int]
Data = tuple[Floats, Floats]
Indices = NDArray[np.intp]


@compiled
def log_likelihoods(model: Model, table: Floats, points: Floats, data: Data) -> Floats:
    values, errors, found = np.empty(len(table)), np.empty(len(data[0])), np.empty(len(points))
    for i in range(len(points)):
        transform(table, points[i], values)
        found[i] = log_likelihood(model, values, *data, errors)
    return found


@compiled
def log_priors(table: Floats, points: Floats) -> Floats:
    values, found = np.empty(len(table)), np.empty(len(points))
    for i in range(len(points)):
        found[i] = transform(table, points[i], values)
    return found


@compiled
def by_fitted_student(
    point: Floats, proposed: Floats, z: Floats, law: Data, step: float, generator: np.random.Generator
) -> float:
    """A Crank-Nicolson step about the Student law with this mean and factor. Returns the log Hastings ratio."""
    (mean, factor), size = law, len(point)
    step = min(step * 2 ** (2 * generator.random() - 1), 1.0)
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
    usual = step * 2.38 / math.sqrt(2 * MOVED_SHARE * len(point))
    multiple = 1.0 if generator.random() < MODE_JUMP_SHARE else usual * (0.5 + generator.random())
    one, other = int(generator.random() * DONORS), int(generator.random() * DONORS)
    for j in range(len(point)):
        is_moved = generator.random() < MOVED_SHARE
        proposed[j] = point[j] + is_moved * multiple * (donors[one, j] - donors[other, j])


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
    """Returns the states and their log-likelihoods, by chain, and the acceptance rates of the two kinds of move."""
    (exponent, fitted_step, difference_step, kept), (count, size) = tuning, starts[0].shape
    points, found, accepted = np.empty((count, kept, size)), np.empty((count, kept)), np.zeros(2)
    values, proposed, z, errors = np.empty(size), np.empty(size), np.empty(size), np.empty(len(data[0]))
    for chain in range(count):
        point, fit = starts[0][chain].copy(), starts[1][chain]
        prior = transform(table, point, values)
        for state in range(kept):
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
            points[chain, state], found[chain, state] = point, fit
    return points, found, accepted / (count * kept * np.array([2.0, 1.0]))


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


def resample(weights: Floats, count: int, generator: np.random.Generator) -> Indices:
    reached = np.cumsum(weights)
    return np.searchsorted(reached / reached[-1], (np.arange(count) + generator.random()) / count)


def mean_and_factor(donors: Floats) -> Data:
    covariance = np.cov(donors.T) + 1e-12 * np.eye(donors.shape[1])
    return donors.mean(axis=0), np.linalg.cholesky(covariance).astype(np.float64)


class Sampler:
    """One run, with its particles in the order of their chains."""

    def __init__(self, model: Model, data: Data, seed: int) -> None:
        self.model, self.data, self.table = model, data, priors(*model)
        self.generator = np.random.Generator(np.random.SFC64(seed))
        normals = self.generator.standard_normal((INDEPENDENT_DRAWS, len(self.table)))
        points = np.where(self.table[:, 0] == HALF_NORMAL, np.log(np.abs(normals)), normals)
        self.points = np.where(self.table[:, 0] == UNIFORM, self.generator.logistic(size=normals.shape), points)
        self.found = log_likelihoods(model, self.table, self.points, data)
        self.steps = np.ones(2)

    def resample_and_move(self, weights: Floats, exponent: float) -> None:
        """Each half of the survivors takes its proposals from the other half's chains."""
        starts = resample(weights, PARTICLES, self.generator)
        boundary = starts[PARTICLES // 2]
        donors = [
            self.points[source][resample(weights[source], DONORS, self.generator)]
            for source in (slice(boundary, None), slice(boundary + 1))
        ]
        laws = [mean_and_factor(group) for group in donors]
        variance = np.mean([group.var(axis=0) for group in donors], axis=0)
        points, found = self.points[starts, np.newaxis], self.found[starts, np.newaxis]
        added = FEWEST_STATES
        while added > 0:
            tuning = (exponent, self.steps[0], self.steps[1], added)
            lasts = zip(np.split(points[:, -1].copy(), 2), np.split(found[:, -1].copy(), 2), strict=True)
            halves = [
                chains(self.model, self.table, self.data, last, group, law, tuning, self.generator)
                for last, group, law in zip(lasts, donors, laws, strict=True)
            ]
            points = np.hstack([points, np.vstack([half[0] for half in halves])])
            found = np.hstack([found, np.vstack([half[1] for half in halves])])
            acceptance = np.mean([half[2] for half in halves], axis=0)
            self.steps = np.clip(self.steps * np.exp(3 * (acceptance - TARGET_ACCEPTANCE)), 0.02, [1.0, 1.5])
            slowest = min(((np.diff(points, axis=1) ** 2).mean(axis=(0, 1)) / (2 * variance)).min(), 1.0)
            length = found.shape[1] - 1
            added = min(min(math.ceil(RENEWALS / max(slowest, 1e-9)), MOST_STATES) - length, length)
        self.points, self.found = points[:, 1:].reshape(-1, len(self.table)), found[:, 1:].ravel()

    def by_importance(self, weights: Floats) -> float | None:
        """The log marginal likelihood by importance sampling, unless that is imprecise."""
        nu, size = DEGREES_OF_FREEDOM, len(self.table)
        fitted, others = np.split(
            self.generator.permutation(resample(weights, 2 * FITTED_PARTICLES, self.generator)), 2
        )
        mean, factor = mean_and_factor(self.points[fitted])
        # The priors' densities are those of `transform` times these constants.
        constant = np.isin(self.table[:, 0], (NORMAL, HALF_NORMAL)).sum() * -math.log(math.tau) / 2
        constant += (self.table[:, 0] == HALF_NORMAL).sum() * math.log(2)
        log_peak = math.lgamma((nu + size) / 2) - math.lgamma(nu / 2) - size / 2 * math.log(nu * math.pi)
        log_peak -= np.log(np.diag(factor)).sum()

        def log_weights(points: Floats, found: Floats) -> Floats:
            squares = (((points - mean) @ np.linalg.inv(factor).T) ** 2).sum(axis=1)
            log_proposal = log_peak - (nu + size) / 2 * np.log1p(squares / nu)
            return np.asarray(constant + log_priors(self.table, points) + found - log_proposal)

        stretch = np.sqrt(nu / self.generator.chisquare(nu, (INDEPENDENT_DRAWS, 1)))
        draws = mean + stretch * self.generator.standard_normal((INDEPENDENT_DRAWS, size)) @ factor.T
        of_draws = log_weights(draws, log_likelihoods(self.model, self.table, draws, self.data))
        log_evidence = of_draws.max() + math.log(np.exp(of_draws - of_draws.max()).mean())
        by_draws = np.exp(2 * (of_draws - log_evidence)).mean()
        by_posterior = np.exp(log_weights(self.points[others], self.found[others]) - log_evidence).mean()
        return float(log_evidence) if max(by_draws, by_posterior) <= MOST_DRAWS_PER_EFFECTIVE_DRAW else None


def run(model: Model, data: Data, seed: int) -> float:
    """One estimate of the log marginal likelihood."""
    sampler = Sampler(model, data, seed)
    exponent = log_evidence = 0.0
    while True:
        highest = sampler.found.max()
        increment = next_increment(sampler.found, 1 - exponent)
        weights = np.exp(increment * (sampler.found - highest))
        log_evidence += increment * highest + math.log(weights.mean())
        if increment == 1 - exponent:
            by_importance = sampler.by_importance(weights)
            return float(log_evidence) if by_importance is None else by_importance
        exponent += increment
        sampler.resample_and_move(weights, exponent)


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

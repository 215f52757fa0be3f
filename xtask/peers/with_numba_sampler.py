"""solowell's tempering with differential-evolution moves alone, compiled by Numba with its likelihoods."""

import math

import numpy as np

import stories
from common import Floats
from stories import HALF_NORMAL, UNIFORM, Record, compiled, log_likelihood, place

PARTICLES, PRIOR_DRAWS, DONORS = 128, 2048, 1024
KEPT_EFFECTIVE, MOVES_PER_KEPT, LEAPS = 0.6, 4, 0.1


@compiled
def fits(model: int, table: Floats, points: Floats, data: tuple[Floats, Floats, Floats]) -> Floats:
    values, squares, found = np.empty(len(table)), np.empty(len(data[0])), np.empty(len(points))
    for i in range(len(points)):
        place(table, points[i], values)
        found[i] = log_likelihood(model, values, *data, squares)
    return found


@compiled
def chains(
    model: int,
    table: Floats,
    data: tuple[Floats, Floats, Floats],
    starts: tuple[Floats, Floats],
    donors: Floats,
    stage: tuple[float, float, int],
    generator: np.random.Generator,
) -> tuple[Floats, Floats, float]:
    (exponent, scale, kept), dimensions = stage, len(table)
    points, found, accepted = np.empty((PARTICLES * kept, dimensions)), np.empty(PARTICLES * kept), 0
    values, squares, proposed = np.empty(dimensions), np.empty(len(data[0])), np.empty(dimensions)
    usual = scale * 2.38 / math.sqrt(2 * dimensions)
    for chain in range(PARTICLES):
        point, fit = starts[0][chain].copy(), starts[1][chain]
        prior = place(table, point, values)
        for state in range(chain * kept, (chain + 1) * kept):
            for _ in range(MOVES_PER_KEPT):
                multiple = 1.0 if generator.random() < LEAPS else usual * (0.5 + generator.random())
                one, other = int(generator.random() * DONORS), int(generator.random() * DONORS)
                for j in range(dimensions):
                    proposed[j] = point[j] + multiple * (donors[one, j] - donors[other, j])
                new_prior = place(table, proposed, values)
                new_fit = log_likelihood(model, values, *data, squares)
                if math.log(1 - generator.random()) < exponent * (new_fit - fit) + new_prior - prior:
                    point, proposed, fit, prior = proposed, point, new_fit, new_prior
                    accepted += 1
            points[state], found[state] = point, fit
    return points, found, accepted / (PARTICLES * kept * MOVES_PER_KEPT)


def next_increment(found: Floats, remaining: float) -> float:
    gaps = found[np.isfinite(found)] - found.max()

    def keeps_enough(step: float) -> bool:
        weights = np.exp(step * gaps)
        return bool(weights.sum() ** 2 / (weights @ weights) >= KEPT_EFFECTIVE * len(gaps))

    if keeps_enough(remaining):
        return remaining
    low, high = 1e-30 * remaining, remaining
    for _ in range(12):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if keeps_enough(middle) else (low, middle)
    return low


def run(model: int, record: Record, seed: int) -> float:
    generator, table = np.random.Generator(np.random.SFC64(seed)), stories.priors(model)
    data, shape = (record.ln_y, stories.factors_of(record), record.is_term), (PRIOR_DRAWS, len(table))
    normals = generator.standard_normal(shape)
    points = np.where(table[:, 0] == HALF_NORMAL, np.log(np.abs(normals)), normals)
    points = np.where(table[:, 0] == UNIFORM, generator.logistic(size=shape), points)
    found, exponent, scale, log_evidence = fits(model, table, points, data), 0.0, 1.0, 0.0
    while True:
        step = next_increment(found, 1 - exponent)
        weights = np.exp(step * (found - found.max()))
        log_evidence += step * found.max() + math.log(weights.mean())
        if step == 1 - exponent:
            return float(log_evidence)
        exponent += step
        reached = np.cumsum(weights) / weights.sum()
        starts, donors = (
            np.searchsorted(reached, (np.arange(n) + generator.random()) / n) for n in (PARTICLES, DONORS)
        )
        stage = (exponent, scale, min(math.ceil(2 * len(table) / scale), 100))
        survivors = (points[starts], found[starts])
        points, found, acceptance = chains(model, table, data, survivors, points[donors], stage, generator)
        scale = min(max(scale * math.exp(3 * (acceptance - 0.25)), 0.02), 1.5)


if __name__ == "__main__":
    stories.time_runs(run)

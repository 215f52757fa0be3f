"""Chopin's package `particles`: waste-free adaptive tempering, on the same coordinates and Numba likelihoods."""

from typing import Any

import numpy as np
import particles
from particles import distributions, smc_samplers

import stories
from common import Floats
from stories import HALF_NORMAL, UNIFORM, Record
from with_numba_sampler import KEPT_EFFECTIVE, fits

# Its loop over moves is in Python, so it gets more chains than solowell has to spread that cost over.
CHAINS, LENGTH = 500, 100


class Coordinates:
    """The prior, as one vector."""

    def __init__(self, table: Floats) -> None:
        self.is_half, self.is_uniform = table[:, 0] == HALF_NORMAL, table[:, 0] == UNIFORM
        self.dim, self.dtype = len(table), float

    def rvs(self, size: int) -> Floats:
        normals = np.random.standard_normal((size, self.dim))
        points = np.where(self.is_half, np.log(np.abs(normals)), normals)
        return np.where(self.is_uniform, np.random.logistic(size=normals.shape), points)

    def logpdf(self, z: Floats) -> Floats:
        normal, half, flat = z[:, ~self.is_half & ~self.is_uniform], z[:, self.is_half], np.abs(z[:, self.is_uniform])
        terms = [-(normal**2) / 2, half - np.exp(2 * half) / 2, -flat - 2 * np.log1p(np.exp(-flat))]
        return np.asarray(sum(term.sum(axis=1) for term in terms))


def run(story: int, record: Record, seed: int) -> float:
    np.random.seed(seed)
    table, data = stories.priors(story), (record.ln_y, stories.factors_of(record), record.is_term)

    def log_likelihood(theta: Any) -> Floats:
        # Its search for the next temperature cannot take an infinite value.
        return np.asarray(np.maximum(fits(story, table, np.ascontiguousarray(theta["z"]), data), -1e12))

    model = smc_samplers.StaticModel(prior=distributions.StructDist({"z": Coordinates(table)}))
    model.loglik = log_likelihood
    tempering = smc_samplers.AdaptiveTempering(model, wastefree=True, len_chain=LENGTH, ESSrmin=KEPT_EFFECTIVE)
    sampler = particles.SMC(fk=tempering, N=CHAINS)
    sampler.run()
    return float(sampler.logLt)


if __name__ == "__main__":
    stories.time_runs(run)

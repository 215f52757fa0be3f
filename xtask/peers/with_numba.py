"""Numba, with fastmath. Paths are the inner loop, so that independent steps overlap."""

import math

import numpy as np
from numba import njit

import common
from common import BINS, BINS_PER_UNIT, LONGEST, LOWER, MARGIN, UPPER, Counts, Floats, Totals

TABLE_1 = (common.ALPHA, common.S1, common.S2, common.MU, common.GAMMA, common.BETA, common.A, common.SIGMA)
compiled = njit(fastmath=True, nogil=True, error_model="numpy")


@compiled
def advance(theta: tuple[float, ...], state: Floats, shocks: Floats) -> None:
    alpha, s1, s2, mu, gamma, beta, a, sigma = theta
    eta = 2 / (s1 + s2)
    for i in range(shocks.size):
        k, s, p = state[0, i], state[1, i], state[2, i]
        target = eta * (s1 + (s2 - s1) / (1 + math.exp(-gamma * (k - 1))))
        p = min(max(p + a * (target - p) + sigma * math.sqrt(p * (eta - p)) * shocks[i], MARGIN), eta - MARGIN)
        s += beta * (p - s)
        state[0, i], state[1, i], state[2, i] = k + mu * (s * math.exp(alpha * math.log(k)) - k), s, p


@compiled
def steps(shocks: Floats, passes: int) -> Floats:
    state = np.ones((3, shocks.shape[1]))
    for _ in range(passes):
        for row in shocks:
            advance(TABLE_1, state, row)
    return state[:1].flatten()


@compiled
def fill(generator: np.random.Generator, paths: int, count: int, sums: Floats, bins: Counts, spells: Counts) -> None:
    state, upper, since = np.ones((3, paths)), np.zeros(paths, np.bool_), np.zeros(paths, np.int64)
    total = squares = 0.0
    for now in range(count):
        advance(TABLE_1, state, generator.standard_normal(paths))
        for i in range(paths):
            k = state[0, i]
            total += k
            squares += k * k
            bins[min(int(k * BINS_PER_UNIT), BINS - 1)] += 1
            if (upper[i] & (k < LOWER)) | (~upper[i] & (k > UPPER)):
                spells[upper[i] * LONGEST + min(now - since[i], LONGEST - 1)] += 1
                upper[i], since[i] = ~upper[i], now
    sums[0], sums[1] = total, squares


def job(seed: int, paths: int, count: int) -> Totals:
    totals = Totals()
    fill(np.random.Generator(np.random.SFC64(seed)), paths, count, totals.sums, totals.histogram, totals.spells)
    return totals


if __name__ == "__main__":
    common.pin_for_one_core()
    common.main(steps, job)

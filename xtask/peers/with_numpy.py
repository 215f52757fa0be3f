"""NumPy, vectorised across paths. The job's statistics are taken a block of steps at a time."""

import numpy as np

import common
from common import BINS, BINS_PER_UNIT, LONGEST, LOWER, UPPER, Floats, Totals, step

BLOCK = 64


def steps(shocks: Floats, passes: int) -> Floats:
    k: Floats
    k, s, p = np.ones((3, shocks.shape[1]))
    for _ in range(passes):
        for row in shocks:
            k, s, p = step(np, k, s, p, row)
    return k


def job(seed: int, paths: int, count: int) -> Totals:
    generator, totals = np.random.Generator(np.random.SFC64(seed)), Totals()
    k, s, p = np.ones((3, paths))
    upper, since = np.zeros(paths, bool), np.zeros(paths, np.int64)
    for start in range(0, count, BLOCK):
        block, finished = generator.standard_normal((BLOCK, paths)), []
        for now, row in enumerate(block, start):
            k, s, p = step(np, k, s, p, row)
            row[:] = k
            switched = np.flatnonzero(np.where(upper, k < LOWER, k > UPPER))
            finished.append(upper[switched] * LONGEST + np.minimum(now - since[switched], LONGEST - 1))
            upper[switched] ^= True
            since[switched] = now
        totals.sums += [block.sum(), np.square(block).sum()]
        bins = np.minimum((block.ravel() * BINS_PER_UNIT).astype(np.int64), BINS - 1)
        totals.histogram += np.bincount(bins, minlength=BINS)
        totals.spells += np.bincount(np.concatenate(finished), minlength=2 * LONGEST)
    return totals


if __name__ == "__main__":
    common.pin_for_one_core()
    common.main(steps, job)

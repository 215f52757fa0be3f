"""The five stories under robust noise, with Numba likelihoods, and the timing of a sampler on them."""

import math
import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
from numba import njit

from common import ALPHA, Floats, report

compiled = njit(fastmath={"contract", "reassoc", "arcp", "afn", "nsz"}, error_model="numpy")
TWO_REGIMES, ONE_REGIME, STATIONARY, GROWTH_BREAK, UNIT_ROOT = STORIES = range(5)
NORMAL, HALF_NORMAL, UNIFORM = range(3)
STEP_YEARS = 0.25
TERMS_PER_LOGARITHM = 16


@dataclass
class Record:
    ln_y: Floats
    is_term: Floats


def priors(story: int) -> Floats:
    """A row for each parameter: its law, then its mean and deviation, its scale, or its ends."""
    shared = [(NORMAL, math.log(0.007), 1), (NORMAL, 0.025, 0.02), (UNIFORM, 0.02, 0.4), (NORMAL, 0, 1)]
    cycle = [(NORMAL, 0.0, 0.1), (UNIFORM, 0.0, 1.0), (UNIFORM, -1.0, 1.0)]
    ratio = (HALF_NORMAL, 0.75 if story == TWO_REGIMES else -0.75, 0)
    rates = [(UNIFORM, 0.01, 1), (UNIFORM, 0.01, 1), (UNIFORM, 0.01, 1.99)]
    solow = [cycle[0], ratio, (UNIFORM, math.log(0.02), math.log(0.5)), (UNIFORM, 0.1, 0.5), *rates]
    own: list[list[tuple[int, float, float]]] = [
        solow,
        solow,
        cycle,
        [*cycle, (NORMAL, 0, 0.02), (UNIFORM, 0.15, 0.85)],
        [(UNIFORM, -1, 1)] * 2,
    ]
    return np.array([*shared, *own[story]], dtype=np.float64)


@compiled
def place(table: Floats, coordinates: Floats, values: Floats) -> float:
    """Fills in the parameters at these unbounded coordinates, and returns their log prior."""
    log_prior = 0.0
    for j in range(len(coordinates)):
        law, first, second, z = table[j, 0], table[j, 1], table[j, 2], coordinates[j]
        if law == NORMAL:
            values[j] = first + second * z
            log_prior -= z * z / 2
        elif law == HALF_NORMAL:
            size = math.exp(min(z, 300.0))
            values[j] = first * size
            log_prior += z - size * size / 2
        else:
            odds = math.exp(-abs(z))
            values[j] = first + (second - first) * (1.0 if z > 0 else odds) / (1 + odds)
            log_prior -= abs(z) + 2 * math.log1p(odds)
    return log_prior


@compiled
def linear_squares(story: int, v: Floats, y: Floats, squares: Floats) -> None:
    r1, r2 = (v[4], v[5]) if story == UNIT_ROOT else (v[5], v[6])
    before = last = 0.0
    for n in range(1, len(y)):
        if story == UNIT_ROOT:
            now = y[n] - y[n - 1] - v[1] * STEP_YEARS
        else:
            now = y[n] - y[2] + v[4] - v[1] * (n - 2) * STEP_YEARS
            if story == GROWTH_BREAK:
                now -= v[7] * max(n - v[8] * (len(y) - 1), 0.0) * STEP_YEARS
        squares[n] = (now - r1 * (1 - r2) * last - r2 * before) ** 2
        before, last = last, now


@compiled
def map_squares(v: Floats, y: Floats, factors: Floats, is_term: Floats, squares: Floats) -> float:
    """Returns the log Jacobian. As in solowell, k and k^-α follow by multiplication."""
    growth, cycle, d, eta, mu, beta, a = v[1] * STEP_YEARS, v[4], math.exp(v[6]), 1 / v[7], v[8], v[9], v[10]
    gamma, x = math.exp(v[5]) * 2 * (1 - ALPHA) / d, y[0] - y[2] + cycle + 2 * growth
    k, per_output, k_drift, output_drift = (
        math.exp(x / ALPHA),
        math.exp(-x),
        math.exp(-growth / ALPHA),
        math.exp(growth),
    )
    s = p = product = 1.0
    jacobian, gain = 0.0, (ALPHA * mu * beta) ** 2
    for n in range(1, len(y)):
        next_k, next_x = k * factors[0, n] * k_drift, x + y[n] - y[n - 1] - growth
        next_s = (k + (next_k - k) / mu) * per_output
        next_p = s + (next_s - s) / beta
        if is_term[n]:
            if not (0 < p < eta and 0 < next_p < eta):
                return -math.inf
            target = 1 + d * (1 - 2 / (1 + math.exp(min(gamma * (k - 1), 60.0))))
            variance = p * (eta - p) / (eta - 1)
            squares[n] = gain * (next_p - p + a * (p - target)) ** 2 / variance
            product *= variance
            jacobian += next_x / ALPHA - x
        if n % TERMS_PER_LOGARITHM == 0:
            jacobian, product = jacobian - math.log(product) / 2, 1.0
        k, s, p, x, per_output = next_k, next_s, next_p, next_x, per_output * factors[1, n] * output_drift
    return float(jacobian - math.log(product) / 2)


@compiled
def log_likelihood(story: int, v: Floats, y: Floats, factors: Floats, is_term: Floats, squares: Floats) -> float:
    total = 0.0
    if story <= ONE_REGIME:
        total = map_squares(v, y, factors, is_term, squares)
        if total == -math.inf:
            return -math.inf
    else:
        linear_squares(story, v, y, squares)
    nu, drift, span = 1 / v[2], v[3], len(y) - 1
    weight, decay = math.exp(drift - 2 * v[0]) / nu, math.exp(-2 * drift / span)
    product, logs, terms, positions = 1.0, 0.0, 0, 0.0
    for n in range(len(y)):
        if is_term[n]:
            product *= min(1 + squares[n] * weight, 1e18)
            terms += 1
            positions += n / span - 0.5
        if n % TERMS_PER_LOGARITHM == 0:
            logs, product = logs + math.log(product), 1.0
        weight *= decay
    peak = math.lgamma(nu / 2 + 0.5) - math.lgamma(nu / 2) - math.log(nu * math.pi) / 2
    return float(total + terms * (peak - v[0]) - drift * positions - (nu + 1) / 2 * (logs + math.log(product)))


def factors_of(record: Record) -> Floats:
    change = np.diff(record.ln_y, prepend=record.ln_y[0])
    return np.asarray(np.exp([change / ALPHA, -change]))


def time_runs(run: Callable[[int, Record, int], float]) -> None:
    """Reports the time to bring every log evidence to the wanted standard error, and the log evidences."""
    record = Record(*np.fromfile(sys.argv[1]).reshape(2, -1))
    runs, error, threads = int(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4])
    run(UNIT_ROOT, record, 0)  # compiles
    seconds, estimates = 0.0, []
    with ProcessPoolExecutor(threads, multiprocessing.get_context("fork")) as pool:
        list(pool.map(run, [UNIT_ROOT] * threads, [record] * threads, range(threads)))  # starts the workers
        for story in STORIES:
            start = time.perf_counter()
            logs = np.array(list(pool.map(run, [story] * runs, [record] * runs, range(runs))))
            seconds += (time.perf_counter() - start) / runs * logs.var(ddof=1) / error**2
            estimates.append(np.logaddexp.reduce(logs) - math.log(runs))
    report(seconds, estimates)

"""The paper's estimation: SciPy's bounded Nelder-Mead around Numba, with the starts on threads.

The simulation has solowell's shape: 64 paths on common shocks, then fresh ones to choose among the starts.
"""

import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.optimize import minimize

from common import Floats, report
from with_numba import advance, compiled

BOUNDS = [(0.25, 0.45), (0.01, 0.99), (0.01, 0.99), (0.01, 1), (0.1, 100), (0.01, 1), (0.01, 1.99), (0.001, 1)]
PATHS, LAGS, BURN_IN, SEARCH_STEPS = 64, 20, 256, 1024
FRESH_BURN_IN, FRESH_STEPS = 20_000, 62_500
INFEASIBLE = 1e3


@compiled
def moments(k: Floats) -> Floats:
    """The mean, standard deviation and autocorrelations, pooled over the columns."""
    width, centred = k.shape[1], k.ravel() - k.mean()
    result = np.empty(LAGS + 2)
    for lag in range(LAGS + 1):
        later, total = centred[lag * width :], 0.0
        for i in range(later.size):
            total += centred[i] * later[i]
        result[lag + 1] = total / (later.size - (lag == 0))
    result[2:] /= result[1]
    result[0], result[1] = k.mean(), np.sqrt(result[1])
    return result


@compiled
def objective(x: Floats, cycle: Floats, shocks: Floats, burn_in: int) -> float:
    alpha, s1, s2, mu, gamma, beta, a, sigma = x
    eta, k, output = 2 / (s1 + s2), np.exp(cycle / alpha), np.exp(cycle)
    s, p = np.ones(k.size), np.ones(k.size)
    s[1:] = (k[1:] - (1 - mu) * k[:-1]) / (mu * output[:-1])
    p[1:] = (s[1:] - (1 - beta) * s[:-1]) / beta
    violation = np.maximum(np.abs(p / eta - 0.5) - 0.499, 0).sum() + max(s1 - s2 + 1e-6, 0)
    if violation > 0:
        return float(INFEASIBLE + violation)
    expected_p = p + a * (eta * (s1 + (s2 - s1) / (1 + np.exp(-gamma * (k - 1)))) - p)
    forecast = k + mu * ((s + beta * (expected_p - s)) * output - k)

    state, simulated = np.ones((3, PATHS)), np.empty_like(shocks)
    for now in range(len(shocks)):
        advance((alpha, s1, s2, mu, gamma, beta, a, sigma), state, shocks[now])
        simulated[now] = state[0]
    gap = np.abs(moments(simulated[burn_in:]) - moments(k.reshape(-1, 1)))
    return float(np.mean((forecast[:-1] - k[1:]) ** 2) + gap[0] + gap[1] + np.sqrt(np.mean(gap[2:] ** 2)))


def main() -> None:
    cycle, starts = np.fromfile(sys.argv[1]), np.fromfile(sys.argv[2]).reshape(-1, 8)
    options, generator = {"maxfev": int(sys.argv[3]), "adaptive": True}, np.random.default_rng(1)
    objective(starts[0], cycle, np.ones((BURN_IN + 2 * LAGS, PATHS)), BURN_IN)  # compiles

    began = time.perf_counter()
    shared = generator.standard_normal((BURN_IN + SEARCH_STEPS, PATHS))
    fresh = generator.standard_normal((FRESH_BURN_IN + FRESH_STEPS, PATHS))

    def search(start: Floats) -> tuple[float, list[float]]:
        end = minimize(objective, start, (cycle, shared, BURN_IN), "Nelder-Mead", bounds=BOUNDS, options=options).x
        return objective(end, cycle, fresh, FRESH_BURN_IN), list(end)

    with ThreadPoolExecutor(int(sys.argv[4])) as pool:
        _, best = min(pool.map(search, starts))
    report(time.perf_counter() - began, best)


if __name__ == "__main__":
    main()

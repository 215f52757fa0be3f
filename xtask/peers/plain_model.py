"""The paper's model and its statistics by the slow, obvious methods. It shares no code with solowell."""

from collections.abc import Callable

import numpy as np
from scipy import optimize, stats

from common import ALPHA, BETA, ETA, GAMMA, LOWER, MU, S1, S2, SIGMA, UPPER, A, Floats, step

D = (S2 - S1) / (S1 + S2)
# A saving rule gives the target of p from capital and its last change.
Rule = Callable[[float, float], float]


def papers_rule(gamma: float = GAMMA, horizon: float = 0.0, policy: float = 0.0) -> Rule:
    """The paper's rule, with savers who look `horizon` steps ahead, and a policy that leans against k."""
    return lambda k, dk: float(1 + D * np.tanh(gamma * (k + horizon * dk - 1) / 2) - policy * (k - 1))


def equilibria(rule: Rule) -> list[float]:
    """The roots of rule(k) = k^(1 − α), from its changes of sign on a fine grid."""

    def gap(k: float) -> float:
        return float(rule(k, 0.0) - k ** (1 - ALPHA))

    grid = np.linspace(0.8, 1.2, 4000)
    changes = np.flatnonzero(np.diff(np.sign([gap(k) for k in grid])))
    return [optimize.brentq(gap, grid[at], grid[at + 1], xtol=1e-15) for at in changes]


def fold() -> tuple[float, float]:
    """The smallest γ at which some k > 1 is an equilibrium, and that k."""

    def gamma_at(k: float) -> float:
        return float(2 * np.arctanh((k ** (1 - ALPHA) - 1) / D) / (k - 1))

    def slope(k: float) -> float:
        return gamma_at(k + 1e-5) - gamma_at(k - 1e-5)

    k = optimize.brentq(slope, 1.001, 1.05)
    return gamma_at(k), k


def jacobian(rule: Rule, k: float) -> Floats:
    """Of the map without shocks at an equilibrium, by central differences."""

    def next_state(state: Floats) -> Floats:
        k, s, p = state
        p += A * (rule(k, MU * (s * k**ALPHA - k)) - p)
        s += BETA * (p - s)
        return np.array([k + MU * (s * k**ALPHA - k), s, p])

    rest = np.array([k, k ** (1 - ALPHA), k ** (1 - ALPHA)])
    return np.array([(next_state(rest + nudge) - next_state(rest - nudge)) / 2e-6 for nudge in 1e-6 * np.eye(3)]).T


def eigenvalues(rule: Rule, k: float) -> Floats:
    """The real parts of the Jacobian's eigenvalues, largest first."""
    return np.sort(np.linalg.eigvals(jacobian(rule, k)).real)[::-1]


def spectral_radius(rule: Rule, k: float) -> float:
    return float(np.abs(np.linalg.eigvals(jacobian(rule, k))).max())


def implied_states(k: Floats) -> tuple[Floats, Floats, Floats]:
    """The s, p and shocks that a path of capital implies, from a start at s = p = 1."""
    s = np.append(1.0, (k[:-1] + np.diff(k) / MU) / k[:-1] ** ALPHA)
    p = np.append(1.0, s[:-1] + np.diff(s) / BETA)
    target = 1 + D * np.tanh(GAMMA * (k[:-1] - 1) / 2)
    shocks = (np.diff(p) - A * (target - p[:-1])) / (SIGMA * np.sqrt(p[:-1] * (ETA - p[:-1])))
    return s, p, np.append(0.0, shocks)


def forecasts(k: Floats) -> Floats:
    """The forecast of each k but the first, with no shock."""
    s, p, _ = implied_states(k)
    return np.asarray(step(np, k[:-1], s[:-1], p[:-1], 0.0)[0])


def log_likelihood(k: Floats) -> float:
    """The log density of ln Y = trend + α ln k, given its first three values."""
    _, p, _ = implied_states(k)
    sd = MU * BETA * SIGMA * k[:-1] ** ALPHA * np.sqrt(p[:-1] * (ETA - p[:-1]))
    terms = stats.norm.logpdf(k[1:], forecasts(k), sd) + np.log(k[1:] / ALPHA)
    return float(terms[2:].sum())


def escape_action(well: float, steps: int = 400) -> float:
    """The least ½ Σ (σε)² of a path from a well to the saddle at k = 1."""

    def impulses(inner: Floats) -> Floats:
        return SIGMA * implied_states(np.concatenate([[well] * 3, inner, [1.0] * 3]))[2][3:]

    start = well + (1 - well) / (1 + np.exp(-np.linspace(-20, 20, steps)))
    return float(optimize.least_squares(impulses, start, method="lm", xtol=1e-14, ftol=1e-14).cost)


def long_run(paths: int = 2000, steps: int = 20_000, burn_in: int = 400) -> list[float]:
    """The mean and standard deviation of k, and the mean spells in years below and above, from a simulation."""
    generator = np.random.default_rng(1)
    k, s, p = np.ones((3, paths))
    is_upper = np.arange(paths) % 2 == 0
    total = squares = time_above = switches = 0.0
    for n in range(-burn_in, steps):
        k, s, p = step(np, k, s, p, generator.standard_normal(paths))
        was_upper, is_upper = is_upper, (k > UPPER) | (is_upper & (k >= LOWER))
        if n >= 0:
            total += k.sum()
            squares += (k**2).sum()
            time_above += is_upper.sum()
            switches += (is_upper != was_upper).sum()
    count = paths * steps
    mean = total / count
    # Half of the switches end a spell on each side, and a year has four steps.
    years_per_step_in_regime = 1 / (4 * switches / 2)
    spells = [(count - time_above) * years_per_step_in_regime, time_above * years_per_step_in_regime]
    return [mean, np.sqrt(squares / count - mean**2), *spells]

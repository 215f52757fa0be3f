"""The eleven models of docs/evidence.md, with clustered noise and the default priors, for quarterly data."""

import math

import numpy as np
from numba import njit

from common import ALPHA, Floats

compiled = njit(fastmath={"contract", "reassoc", "arcp", "afn", "nsz"}, error_model="numpy")
NORMAL, HALF_NORMAL, UNIFORM = range(3)
STEADY, BREAK, MOVING = range(3)
TWO, ONE, LINEAR, UNIT_ROOT, SWITCHING = range(5)
# Each model's trend and cycle, in solowell's order.
MODELS = [(trend, cycle) for trend in (STEADY, BREAK, MOVING) for cycle in (TWO, ONE, LINEAR)]
MODELS += [(MOVING, UNIT_ROOT), (MOVING, SWITCHING)]
STEP = 0.25
TERMS_PER_LOGARITHM = 16
# The places of the parameters. A trend's own two come last.
TAU, GROWTH, TAILS, DRIFT, CLUSTERING, CLUSTER_YEARS, OWN = range(7)

Prior = tuple[int, float, float, bool]


def log_uniform(low: float, high: float) -> Prior:
    return (UNIFORM, math.log(low), math.log(high), True)


def log_normal(median: float, sd: float) -> Prior:
    return (NORMAL, math.log(median), sd, True)


def uniform(low: float, high: float) -> Prior:
    return (UNIFORM, low, high, False)


def normal(mean: float, sd: float) -> Prior:
    return (NORMAL, mean, sd, False)


def priors(trend: int, cycle: int) -> Floats:
    """A row for each parameter: its law, that law's two numbers, and whether it is the law of the logarithm."""
    rows = [log_normal(0.007, 1), normal(0.025, 0.02), uniform(0.02, 0.4), normal(0, 1)]
    rows += [uniform(0, 0.3), log_uniform(0.5, 20)]
    if cycle in (UNIT_ROOT, SWITCHING):
        rows += [uniform(-1, 1), uniform(-1, 1)]
        if cycle == SWITCHING:
            rows += [log_normal(0.04, 0.6), log_normal(6, 0.8), log_normal(1.5, 0.8)]
        return np.array(rows, dtype=np.float64)
    rows.append(normal(0, 0.1))
    if cycle == LINEAR:
        rows += [log_uniform(0.01 * STEP, 1), uniform(-1, 1)]
    else:
        rows.append((HALF_NORMAL, 0.75 if cycle == TWO else -0.75, 0, True))
        rows += [log_uniform(0.02, 0.5), uniform(0.1, 0.5), log_uniform(0.01, 1), uniform(0.01, 1), uniform(0.01, 1.99)]
    if trend == BREAK:
        rows += [normal(0, 0.02), uniform(0.15, 0.85)]
    if trend == MOVING:
        rows += [uniform(0, 0.95), log_uniform(0.01, 0.3)]
    return np.array(rows, dtype=np.float64)


@compiled
def transform(table: Floats, coordinates: Floats, values: Floats) -> float:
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
        if table[j, 3]:
            values[j] = math.exp(min(values[j], 300.0))
    return log_prior


@compiled
def trend_step(trend: int, v: Floats, n: int, span: int) -> float:
    """The part of the trend's growth at date n that is due to a break."""
    return float(v[-2] * STEP * min(max(n - v[-1] * span, 0.0), 1.0)) if trend == BREAK else 0.0


@compiled
def linear_errors(trend: int, v: Floats, y: Floats, is_term: Floats, errors: Floats) -> None:
    growth = v[GROWTH] * STEP
    level = -v[OWN] - 3 * growth
    phi2 = v[OWN + 2]
    phi1 = (1 - v[OWN + 1]) * (1 - phi2)
    last = before_last = 0.0
    for n in range(len(y)):
        level += growth + trend_step(trend, v, n, len(y) - 1)
        errors[n] = y[n] - level - phi1 * last - phi2 * before_last
        if trend == MOVING and is_term[n]:
            level += v[-2] * errors[n]
            growth += v[-1] * STEP * errors[n]
        before_last, last = last, y[n] - level


@compiled
def growth_errors(v: Floats, y: Floats, errors: Floats) -> None:
    phi2 = v[OWN + 1]
    phi1 = v[OWN] * (1 - phi2)
    last = before_last = 0.0
    for n in range(1, len(y)):
        excess = y[n] - y[n - 1] - v[GROWTH] * STEP
        errors[n] = excess - phi1 * last - phi2 * before_last
        before_last, last = last, excess


@compiled
def map_errors(trend: int, v: Floats, y: Floats, is_term: Floats, errors: Floats) -> float:
    """Returns the log Jacobian, or minus infinity if an implied p is outside (0, η)."""
    d, eta, mu, beta, a = v[OWN + 2], 1 / v[OWN + 3], v[OWN + 4], v[OWN + 5], v[OWN + 6]
    gamma = v[OWN + 1] * 2 * (1 - ALPHA) / d
    permanent = v[-2] if trend == MOVING else 0.0
    gain = ALPHA * mu * beta / (1 - permanent)
    growth = v[GROWTH] * STEP
    level = -v[OWN] - 3 * growth
    k = s = p = expected_p = output = product = 1.0
    x = jacobian = 0.0
    for n in range(len(y)):
        level += growth + trend_step(trend, v, n, len(y) - 1)
        if is_term[n]:
            target = 1 + d * (1 - 2 / (1 + math.exp(min(gamma * (k - 1), 60.0))))
            expected_p = p + a * (target - p)
            if trend == MOVING:
                forecast = k + mu * ((s + beta * (expected_p - s)) * output - k)
                if forecast <= 0:
                    return -math.inf
                surprise = y[n] - level - ALPHA * math.log(forecast)
                level += permanent * surprise
                growth += v[-1] * STEP * surprise
        next_x = y[n] - level
        next_k = math.exp(next_x / ALPHA)
        next_s = (k + (next_k - k) / mu) / output
        next_p = s + (next_s - s) / beta
        if is_term[n]:
            if not (0 < p < eta and 0 < next_p < eta):
                return -math.inf
            variance = p * (eta - p) / (eta - 1)
            errors[n] = gain * (next_p - expected_p) / math.sqrt(variance)
            product *= variance
            jacobian += next_x / ALPHA - x
        if n % TERMS_PER_LOGARITHM == 0:
            jacobian, product = jacobian - math.log(product) / 2, 1.0
        k, s, p, x, output = next_k, next_s, next_p, next_x, math.exp(next_x)
    return float(jacobian - math.log(product) / 2)


@compiled
def log_density(switches: bool, v: Floats, is_term: Floats, errors: Floats) -> float:
    """Of the errors under the Beta-t-EGARCH. If the model `switches`, Hamilton's filter runs beside it."""
    nu, span = 1 / v[TAILS], len(errors) - 1
    persistence = math.exp(-STEP / v[CLUSTER_YEARS])
    peak = math.lgamma(nu / 2 + 0.5) - math.lgamma(nu / 2) - math.log(nu * math.pi) / 2 - math.log(v[TAU])
    gap = entry = leaving = ergodic = 0.0
    if switches:
        gap, entry, leaving = v[OWN + 2] * STEP, -math.expm1(-STEP / v[OWN + 3]), -math.expm1(-STEP / v[OWN + 4])
        ergodic = entry / (entry + leaving)
    total = u = 0.0
    recession, product = ergodic, 1.0
    for n in range(len(errors)):
        score = 0.0
        if is_term[n]:
            log_scale = v[DRIFT] * (n / span - 0.5) + u
            weight = math.exp(-2 * log_scale) / (nu * v[TAU] * v[TAU])
            factor = min(1 + (errors[n] - ergodic * gap) ** 2 * weight, 1e18)
            total += peak - log_scale
            product *= factor
            inverse_factor = 1 / factor
            if switches:
                other = min(1 + (errors[n] + (1 - ergodic) * gap) ** 2 * weight, 1e18)
                in_recession = recession * math.exp(min((nu + 1) / 2 * math.log(factor / other), 600.0))
                mixture = 1 - recession + in_recession
                total += math.log(mixture)
                recession = in_recession / mixture
                inverse_factor = (1 - recession) / factor + recession / other
            score = nu - (nu + 1) * inverse_factor
        if n % TERMS_PER_LOGARITHM == 0:
            total, product = total - (nu + 1) / 2 * math.log(product), 1.0
        u = persistence * u + v[CLUSTERING] * score
        recession = recession * (1 - leaving) + (1 - recession) * entry
    return float(total - (nu + 1) / 2 * math.log(product))


@compiled
def log_likelihood(model: tuple[int, int], v: Floats, y: Floats, is_term: Floats, errors: Floats) -> float:
    """`y` is ln Y less its third value, and `errors` is room for the work."""
    trend, cycle = model
    jacobian = 0.0
    if cycle == LINEAR:
        linear_errors(trend, v, y, is_term, errors)
    elif cycle >= UNIT_ROOT:
        growth_errors(v, y, errors)
    else:
        jacobian = map_errors(trend, v, y, is_term, errors)
        if jacobian == -math.inf:
            return -math.inf
    total = jacobian + log_density(cycle == SWITCHING, v, is_term, errors)
    return float(total) if math.isfinite(total) else -math.inf

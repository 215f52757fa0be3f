"""Recomputes the reference values of the Rust tests, without solowell, and compares the two.

It needs numpy, scipy, pandas, numba and mpmath. It exits with 1 if a value differs, or is no longer in its test.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize, special

import approximations
import models
import plain_model as plain
import with_numba_sampler as sampler
from common import ALPHA, Floats, step

ROOT = Path(__file__).resolve().parents[2]


@dataclass
class Check:
    name: str
    # The file under crates/ that holds the reference values.
    test: str
    # The values as the test writes them, separated by spaces.
    written: str
    recomputed: ArrayLike
    tolerance: float


def ln_gdp(last_year: int = 2025) -> Floats:
    levels = pd.read_csv(ROOT / "data/GDPC1.csv", index_col=0, parse_dates=True).iloc[:, 0].sort_index()
    years = pd.DatetimeIndex(levels.index).year
    return np.log(levels[(years >= 1990) & (years <= last_year)].to_numpy(dtype=np.float64))


def residuals(values: Floats, *regressors: Floats) -> Floats:
    """Of least squares on a constant and the regressors."""
    design = np.column_stack([np.ones(len(values)), *regressors])
    return np.asarray(values - design @ np.linalg.lstsq(design, values, rcond=None)[0])


def about_a_line(ln_y: Floats) -> Floats:
    return residuals(ln_y, np.arange(len(ln_y), dtype=np.float64))


def dynamics() -> Iterator[Check]:
    test = "model/tests/model.rs"
    state, path = (1.0, 1.0, 1.0), []
    for shock in [1.0, -0.5, 2.0, 0.0, -1.5]:
        state = step(np, *state, shock)
        path.append(state[0])
    written = "1.051825599033 1.025381390308 1.136022478808 1.123929539763 1.059055583707"
    yield Check("Five steps", test, written, path, 1e-12)

    rule = plain.papers_rule()
    lower, saddle, upper = plain.equilibria(rule)
    yield Check("Equilibria", test, "0.898429916229 1.108890292658", [lower, upper], 1e-11)
    yield Check("Fold", test, "15.117468955 1.004320576", plain.fold(), 1e-8)
    for place, k, written in [
        ("the saddle", saddle, "1.08261739 0.32404933 -0.37480196"),
        ("the lower well", lower, "0.88438051 0.37023447 -0.40157989"),
        ("the upper well", upper, "0.87804586 0.37209966 -0.40244960"),
    ]:
        yield Check(f"Eigenvalues at {place}", test, written, plain.eigenvalues(rule, k), 1e-8)
    actions = [plain.escape_action(lower), plain.escape_action(upper)]
    yield Check("Escape actions", test, "0.00435818 0.00475501", actions, 1e-8)

    roots = plain.equilibria(plain.papers_rule(policy=0.2))
    yield Check("Equilibria under a policy", "model/tests/rule.rs", "0.963423226 1.040410828", roots[::2], 1e-9)
    looking_ahead = plain.eigenvalues(plain.papers_rule(horizon=2.0), lower)
    test = "model/tests/expectations.rs"
    yield Check("Eigenvalues with foresight", test, "0.850432 0.483107 -0.320041", looking_ahead, 1e-6)

    def radius_less_one(horizon: float, k: float) -> float:
        return plain.spectral_radius(plain.papers_rule(horizon=horizon), k) - 1

    onsets = sorted(optimize.brentq(radius_less_one, 8, 16, args=(k,)) for k in (lower, upper))
    yield Check("Horizons at which the wells give way", test, "11.5327 12.1428", onsets, 1e-4)

    test = "montecarlo/tests/studies.rs"
    mean, sd, *spells = plain.long_run()
    yield Check("Long-run mean and standard deviation", test, "0.9976 0.1452", [mean, sd], 6e-4)
    yield Check("Mean spells", test, "7.29 6.74", spells, 0.04)


def trends_and_states() -> Iterator[Check]:
    ln_y = ln_gdp()
    time = np.arange(len(ln_y), dtype=np.float64)
    second_differences = np.diff(np.eye(len(ln_y)), 2, axis=0)
    smoother = np.eye(len(ln_y)) + 1600 * second_differences.T @ second_differences
    cycles = {
        "linear": about_a_line(ln_y),
        "quadratic": residuals(ln_y, time, time**2),
        "hp_1600": ln_y - np.linalg.solve(smoother, ln_y),
        "hamilton_8_4": residuals(ln_y[11:], *(ln_y[3 - lag : -8 - lag] for lag in range(4))),
    }
    k = np.exp(cycles["linear"] / ALPHA)
    s, p, shocks = plain.implied_states(k)
    states = {"k": k, "s": s, "p": p, "eps": shocks, "k_forecast": plain.forecasts(k)}
    for file, columns in [("cycles", cycles), ("states", states)]:
        test = f"detrend/tests/reference/{file}.csv"
        table = pd.read_csv(ROOT / "crates" / test, dtype=str)
        for name, values in columns.items():
            yield Check(f"Column {name}", test, " ".join(table[name].dropna()), values, 1e-9)


def normal_maximum(errors: Floats) -> float:
    """The log-likelihood of normal errors at their estimated variance."""
    return float(-len(errors) / 2 * (np.log(2 * np.pi * np.mean(errors**2)) + 1))


def likelihoods() -> Iterator[Check]:
    k = np.exp(about_a_line(ln_gdp()) / ALPHA)
    error = np.mean((k[1:] - plain.forecasts(k)) ** 2)
    yield Check("Forecast error in J", "estimate/tests/estimate.rs", "0.00082955", [error], 1e-8)
    for year, written in [(2019, "361.809421 436.557504 446.962254"), (2025, "306.170920 436.147204 437.090172")]:
        x = about_a_line(ln_gdp(year))
        values = [
            plain.log_likelihood(np.exp(x / ALPHA)),
            normal_maximum(residuals(x[3:], x[2:-1])),
            normal_maximum(residuals(x[3:], x[2:-1], x[1:-2])),
        ]
        yield Check(f"Table 1, AR(1) and AR(2) to {year}", "infer/tests/infer.rs", written, values, 1e-6)


def evidence() -> Iterator[Check]:
    ln_y = ln_gdp()
    y = ln_y - ln_y[2]
    # A term reads four dates, so leaving out 2020 removes seven terms.
    is_term = np.ones(len(y))
    is_term[[0, 1, 2, *range(120, 127)]] = 0

    cycle = [-0.04, 1.2, 0.15, 0.3, 0.4, 0.5, 1.1]
    linear = [-0.04, 0.02, -0.3]
    growth = [0.3, 0.2]
    breaking, moving = [-0.01, 0.6], [0.5, 0.05]
    switching = [*growth, 0.04, 6.0, 1.5]
    points = [
        ((models.STEADY, models.TWO), 0.0, cycle),
        ((models.STEADY, models.LINEAR), 0.0, linear),
        ((models.BREAK, models.TWO), 0.0, cycle + breaking),
        ((models.BREAK, models.LINEAR), 0.0, linear + breaking),
        ((models.MOVING, models.TWO), 0.0, cycle + moving),
        ((models.MOVING, models.LINEAR), 0.0, linear + moving),
        ((models.MOVING, models.TWO), 0.1, cycle + moving),
        ((models.MOVING, models.UNIT_ROOT), 0.0, growth),
        ((models.MOVING, models.SWITCHING), 0.0, switching),
        ((models.MOVING, models.SWITCHING), 0.1, switching),
    ]
    values = []
    for model, clustering, own in points:
        parameters = np.array([0.005, 0.026, 0.2, -0.5, clustering, 3.0, *own])
        values.append(models.log_likelihood(model, parameters, y, is_term, np.zeros(len(y))))
    written = "509.883913 509.533400 509.823166 509.771651 510.161975 "
    written += "513.113612 513.842297 513.523003 504.773619 506.461276"
    yield Check("Each model at a point", "evidence/tests/evidence/likelihoods.rs", written, values, 1e-6)

    # The map about a break varies three times as much from run to run as any other model.
    runs = [4, 4, 4, 16, 4, 4, 4, 4, 4, 4, 4]
    pooled = [
        special.logsumexp([sampler.run(model, (y, is_term), seed) for seed in range(count)]) - np.log(count)
        for model, count in zip(models.MODELS, runs, strict=True)
    ]
    written = "504.01 502.63 506.19 506.60 504.60 506.72 508.71 508.60 508.84 506.87 506.55"
    test = "evidence/tests/evidence/marginal_likelihoods.rs"
    yield Check("Marginal likelihoods", test, written, pooled, 0.5)


def coefficients() -> Iterator[Check]:
    test = "numerics/src/lanes/math.rs"
    source = (ROOT / "crates" / test).read_text(encoding="utf-8")
    for names, derived in approximations.coefficients().items():
        constants = re.findall(rf"const (?:{names}): [^=]+= ([^;]+);", source)
        written = " ".join(re.findall(r"[-\d.e]+", " ".join(constants)))
        yield Check(f"Coefficients {names}", test, written, derived, 1e-15)


def passes(check: Check) -> bool:
    """Prints the outcome of a check."""
    written = check.written.split()
    source = (ROOT / "crates" / check.test).read_text(encoding="utf-8")
    is_in_test = all(number in source for number in written)
    difference = np.abs(np.array(written, dtype=np.float64) - np.asarray(check.recomputed)).max()
    agrees = bool(difference <= check.tolerance)
    verdict = "NOT IN THE TEST" if not is_in_test else "agrees" if agrees else "DIFFERS"
    print(f"{check.name:40} {verdict:8} {difference:8.1e} of {check.tolerance:.0e}  crates/{check.test}")
    return is_in_test and agrees


def main() -> int:
    groups = (dynamics, trends_and_states, likelihoods, evidence, coefficients)
    outcomes = [passes(check) for group in groups for check in group()]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())

"""Derives the coefficients of the vectorised exp, ln, sin and cos, in 50 digits."""

from collections.abc import Callable

import mpmath
from mpmath import mpf

mpmath.mp.dps = 50


def chebyshev_nodes(low: mpf, high: mpf, count: int) -> list[mpf]:
    """From the highest down."""
    angles = [mpmath.pi * (node + mpf("0.5")) / count for node in range(count)]
    return [(low + high) / 2 + (high - low) / 2 * mpmath.cos(angle) for angle in angles]


def solve(rows: list[list[mpf]], right: list[mpf]) -> list[float]:
    return [float(value) for value in mpmath.lu_solve(mpmath.matrix(rows), mpmath.matrix(right))]


def in_the_square(function: Callable[[mpf], mpf], largest_square: str, count: int) -> list[float]:
    """The polynomial in x² that interpolates an even function of x, from its constant term up."""
    squares = chebyshev_nodes(mpf(0), mpf(largest_square), count)
    powers = [[square**power for power in range(count)] for square in squares]
    return solve(powers, [function(mpmath.sqrt(square)) for square in squares])


def power_of_two() -> list[float]:
    """e0, e2, o1 and o3, for which o1*r + o3*r³ = (e0 + e2*r² + r⁴)*tanh(r*ln(2)/2) at four nodes."""
    rows = []
    right = []
    for r in chebyshev_nodes(mpf("-0.5"), mpf("0.5"), 9)[:4]:
        tanh = mpmath.tanh(r * mpmath.log(2) / 2)
        rows.append([-tanh, -tanh * r**2, r, r**3])
        right.append(tanh * r**4)
    return solve(rows, right)


def single_power_of_two() -> list[float]:
    """The polynomial that interpolates 2^r at 6 nodes, from its constant term up."""
    nodes = chebyshev_nodes(mpf("-0.5"), mpf("0.5"), 6)
    return solve([[r**power for power in range(6)] for r in nodes], [2**r for r in nodes])


def coefficients() -> dict[str, list[float]]:
    """By the names of their constants in Rust."""
    return {
        "E0|E2|O1|O3": power_of_two(),
        "ATANH": in_the_square(lambda u: 2 * mpmath.atanh(u) / u, "0.02944", 7),
        "SINGLE_POWER": single_power_of_two(),
        "SINGLE_ATANH": in_the_square(lambda u: 2 * mpmath.atanh(u) / u, "0.02944", 3),
        "SIN": in_the_square(lambda x: mpmath.sin(x * mpmath.pi / 2) / x, "0.25", 6),
        "COS": in_the_square(lambda x: mpmath.cos(x * mpmath.pi / 2), "0.25", 7),
    }

"""JAX in double precision: jit around a scan over time, across paths."""

from typing import Any

import numpy as np

import common
from common import BINS, BINS_PER_UNIT, LONGEST, LOWER, UPPER, Floats, Totals, step

common.pin_for_one_core()

import jax  # noqa: E402
import jax.numpy as jnp  # noqa: E402

jax.config.update("jax_enable_x64", True)
BLOCK = 256


@jax.jit
def advance(state: Any, shocks: jax.Array) -> Any:
    return jax.lax.scan(lambda state, row: (step(jnp, state[0], state[1], state[2], row), None), state, shocks)[0]


def steps(shocks: Floats, passes: int) -> Floats:
    state, ready = (jnp.ones(shocks.shape[1]),) * 3, jnp.asarray(shocks)
    for _ in range(passes):
        state = advance(state, ready)
    return np.asarray(state[0])


def watched_step(carry: Any, row: jax.Array) -> tuple[Any, tuple[jax.Array, jax.Array]]:
    k, s, p, upper, age = carry
    k, s, p = step(jnp, k, s, p, row)
    switched = jnp.where(upper, k < LOWER, k > UPPER)
    finished = jnp.where(switched, upper * LONGEST + jnp.minimum(age, LONGEST - 1), 0).astype(jnp.int16)
    return (k, s, p, upper ^ switched, jnp.where(switched, 1, age + 1)), (k, finished)


@jax.jit
def block(key: jax.Array, carry: Any) -> tuple[Any, jax.Array, jax.Array, jax.Array]:
    carry, (k, finished) = jax.lax.scan(watched_step, carry, jax.random.normal(key, (BLOCK, carry[0].size)))
    bins = jnp.minimum(k * BINS_PER_UNIT, BINS - 1).astype(jnp.uint8)
    return carry, jnp.stack([k.sum(), jnp.square(k).sum()]), bins.ravel(), finished.ravel()


def job(seed: int, paths: int, count: int) -> Totals:
    totals, ones = Totals(), jnp.ones(paths)
    carry = (ones, ones, ones, jnp.zeros(paths, bool), jnp.ones(paths, jnp.int32))
    for index in range(max(count // BLOCK, 1)):
        carry, sums, bins, finished = block(jax.random.fold_in(jax.random.key(seed), index), carry)
        # NumPy counts faster than XLA scatters on a CPU.
        totals.sums += np.asarray(sums)
        totals.histogram += np.bincount(np.asarray(bins), minlength=BINS)
        totals.spells += np.bincount(np.asarray(finished), minlength=2 * LONGEST)
    totals.spells[0] = 0
    return totals


if __name__ == "__main__":
    common.main(steps, job)

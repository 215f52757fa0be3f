"""The model at one parameter set, cheap enough for an optimiser or a sampler of your own."""

import operator
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._inputs import Data, First, Path, Settings, call, floats, warn
from ._stimulus import Start, response_table, stimulus

SAMPLES_KEPT = 8
REGIMES = pd.Index(["lower", "upper"], name="regime")
_samples: dict[tuple[object, ...], "Sample"] = {}


class Sample:
    """A series, read and detrended once, for many calls of `Model.log_likelihood`.

    The arguments are those of `reproduce`, and so are the trend and the dates left out: by default a line, and 2020.
    """

    def __init__(
        self,
        data: Data | None = None,
        *,
        first: First | None = None,
        column: str | None = None,
        per: str | None = None,
        config: Path | None = None,
        settings: Settings | None = None,
    ) -> None:
        self._again = partial(Sample, copy(data), first=first, column=column, per=per, config=config, settings=settings)
        with call(config, data, first, column, settings, threads=1, named_keys={"data.per": per}) as command:
            self._native = command.prepare()

    def __reduce__(self) -> tuple[Callable[[], "Sample"], tuple[()]]:
        return self._again, ()


@dataclass(frozen=True, eq=False)
class Paths:
    """Simulated states after each step, as arrays of steps by paths."""

    k: NDArray[np.float64]
    """Capital relative to trend. Output relative to trend is k to the power alpha."""
    s: NDArray[np.float64]
    """The saving rate, relative to its middle value."""
    p: NDArray[np.float64]
    """The fast variable that s follows."""


class Model:
    """The paper's Table 1, but for the parameters that are given. It cannot be changed; see `replace`.

    Args:
        rule: A saving rule, written as in a config: "1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)".
        steps_per_year: What the rates are per: 1, 4 or 12. By default quarters, as in a config.
        parameters: Any of alpha, s1, s2, mu, gamma, beta, a and sigma, and each of the rule's own.
    """

    __slots__ = ("_native", "_rule", "_steps_per_year")

    def __init__(self, *, rule: str | None = None, steps_per_year: int | None = None, **parameters: float) -> None:
        if steps_per_year not in (None, 1, 4, 12):
            raise ValueError(f"steps_per_year is {steps_per_year!r}, but must be 1, 4 or 12")
        self._native = _native.Model(list(parameters.items()), rule)
        self._rule, self._steps_per_year = rule, steps_per_year

    @property
    def parameters(self) -> dict[str, float]:
        """Every parameter by name. Each is also an attribute."""
        return dict(self._native.parameters())

    @property
    def rule(self) -> str | None:
        """The saving rule, unless it is the paper's."""
        return self._rule

    @property
    def gamma_c(self) -> float | None:
        """The gain at which trend growth loses its stability, if there is one."""
        return self._native.gamma_c()

    @property
    def gamma_ratio(self) -> float | None:
        """gamma over gamma_c."""
        return self._native.gamma_ratio()

    def replace(self, **parameters: float) -> "Model":
        """A copy with other values."""
        return Model(rule=self._rule, steps_per_year=self._steps_per_year, **(self.parameters | parameters))

    def equilibria(self) -> pd.DataFrame:
        """Each equilibrium's `k`, in increasing order, and whether it is `stable`.

        Under a rule of your own, `at_limit` marks one that exists only because saving is held at a limit, which is no
        regime. `at_jump` marks one about which a path chatters, since the rule jumps there.
        """
        found = pd.DataFrame(self._native.equilibria(), columns=["k", "stable", "at_limit", "at_jump"])
        return found if self._rule else found[["k", "stable"]]

    def mean_spells(self, thresholds: tuple[float, float] | None = None) -> "pd.Series[float]":
        """The mean spell in years in the `lower` and the `upper` regime, by formula and without simulation.

        A spell starts when k passes one of the `thresholds`, by default 0.95 and 1.05, and ends at the other. There is
        a warning where the formula's conditions fail.
        """
        if thresholds is not None and np.shape(thresholds) != (2,):
            raise ValueError(f"thresholds is {thresholds!r}, but must be two numbers, such as (0.95, 1.05)")
        steps = self._native.mean_spells(None if thresholds is None else (thresholds[0], thresholds[1]))
        if not self._native.formula_is_trusted():
            warn("Saving is slow or p is often clamped, so the formula may be out by a factor of three.")
        return pd.Series(np.divide(steps, self._steps_per_year or 4), index=REGIMES, name="years", dtype=float)

    def small_noise(self) -> pd.DataFrame:
        """Kramers's law for each of two wells: the mean spell in years is `prefactor` * exp(`action` / sigma**2)."""
        laws = pd.DataFrame(self._native.small_noise(), index=REGIMES, columns=["prefactor", "action"])
        laws["prefactor"] /= self._steps_per_year or 4
        return laws

    def potential(self, k: ArrayLike) -> NDArray[np.float64]:
        """The potential at each k, which is 0 at k = 1. With two regimes it is the double well."""
        points = floats(k)
        return np.reshape(self._native.potential(points.ravel().tolist()), points.shape)

    def log_likelihood(self, data: Sample | Data, *, first: First | None = None) -> float:
        """The exact log density of ln Y, as a run reports it for its [model]; -inf if the data are impossible.

        The rates are rescaled to the data's frequency. For another trend, or the fastest calls, pass a `Sample`.
        """
        sample = data if isinstance(data, Sample) else _sample_of(data, first)
        return self._native.log_likelihood(sample._native, self._steps_per_year)

    def simulate(
        self,
        steps: int | None = None,
        paths: int | None = None,
        seed: int | None = None,
        *,
        shocks: ArrayLike | None = None,
        start: tuple[float, float, float] | None = None,
    ) -> Paths:
        """Paths of the map. A path depends on the seed and its own number, and not on how many others there are.

        Args:
            steps: The length of each path.
            paths: How many. By default, one.
            seed: By default, a config's, so a call repeats itself.
            shocks: Your own standardised shocks, steps by paths or for one path, in place of a seed's normal ones.
            start: k, s and p before the first step. By default, balanced growth: all 1.
        """
        own = None if shocks is None else _shocks(shocks, steps, paths, seed)
        shape = (
            own.shape if own is not None else (_count("steps", steps), _count("paths", 1 if paths is None else paths))
        )
        seed = None if seed is None else _count("seed", seed, least=0)
        if start is not None and np.shape(start) != (3,):
            raise ValueError(f"start is {start!r}, but must be three numbers: k, s and p")
        begin = None if start is None else (float(start[0]), float(start[1]), float(start[2]))
        doubles = self._native.simulate(shape[0], shape[1], seed, begin, None if own is None else own.tobytes())
        return Paths(*np.frombuffer(doubles).reshape(shape[0], 3, shape[1]).swapaxes(0, 1))

    def response(
        self, points: float = 3, years: float = 2, start: Start = "lower", *, seed: int | None = None
    ) -> pd.DataFrame:
        """What a stimulus does, with a row for each step, by the years since it began.

        `output` is the mean gain in per cent. `upper` and `upper_without` are the chances of being in the upper regime
        with and without it. With one regime, they are the chances of being above trend.

        Args:
            points: What it adds to the saving target, in points of output. A cut is negative.
            years: How long it lasts, which is rounded to whole steps.
            start: The regime in which the economy is at rest when it begins.
            seed: By default, a config's, so a call repeats itself.
        """
        seed = None if seed is None else _count("seed", seed, least=0)
        return response_table(self._native.response(stimulus(points, years, start), self._steps_per_year or 4, seed))

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name not in self.parameters:
            raise AttributeError(f"a Model has no attribute or parameter {name!r}")
        return self.parameters[name]

    def __reduce__(self) -> tuple[Callable[[], "Model"], tuple[()]]:
        return partial(Model, rule=self._rule, steps_per_year=self._steps_per_year, **self.parameters), ()

    def __repr__(self) -> str:
        given = {"rule": self._rule, "steps_per_year": self._steps_per_year, **self.parameters}
        return f"Model({', '.join(f'{name}={value!r}' for name, value in given.items() if value is not None)})"


def _sample_of(data: Data, first: First | None) -> Sample:
    """Reading a series costs far more than its likelihood, so the last few are remembered by their contents."""
    if isinstance(data, pd.Series) and isinstance(data.index, pd.PeriodIndex | pd.DatetimeIndex):
        values, dates = data.to_numpy(), (data.index.dtype, data.index.asi8.tobytes())
    elif isinstance(data, np.ndarray | list) and not np.ma.is_masked(data):
        values, dates = np.asarray(data), None
    else:
        return Sample(data, first=first)
    if values.dtype.kind not in "fiu":
        return Sample(data, first=first)
    key = (dates, first, values.dtype, values.shape, values.tobytes())
    sample = _samples.get(key)
    if sample is None:
        if len(_samples) >= SAMPLES_KEPT:
            _samples.clear()
        sample = _samples[key] = Sample(data, first=first)
    return sample


def _count(name: str, value: Any, least: int = 1) -> int:
    if not isinstance(value, int | np.integer) or not least <= value < 2**64:
        raise ValueError(f"{name} is {value!r}, but must be a whole number, {least} or more")
    return operator.index(value)


def _shocks(shocks: ArrayLike, steps: int | None, paths: int | None, seed: int | None) -> NDArray[np.float64]:
    own = floats(shocks)
    own = own[:, np.newaxis] if own.ndim == 1 else own
    if own.ndim != 2 or own.size == 0 or steps not in (None, own.shape[0]) or paths not in (None, own.shape[1]):
        raise ValueError(f"shocks have the shape {np.shape(shocks)}, but must be steps by paths")
    if seed is not None:
        raise ValueError("the seed would be ignored; give either shocks or a seed")
    if not np.isfinite(own).all():
        step, path = np.argwhere(~np.isfinite(own))[0]
        raise ValueError(f"shocks[{step}, {path}] is {own[step, path]}, but must be a finite number")
    return own

"""The comparison of models for one series, as pandas objects."""

import html
import importlib
import json
import math
import operator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ._inputs import dates_of, warn
from ._model import Model, _count
from ._stimulus import Start, response_table, stimulus

TREND_QUANTILES = ["low", "p25", "median", "p75", "high"]
STEPS_PER_YEAR = {"annual": 1, "quarterly": 4, "monthly": 12}
NO_DRAWS = "there are no draws: the paper's model cannot have produced these data, or none were kept"
MODEL_COLUMNS = ["trend", "cycle", "prior", "log_evidence", "error", "probability"]


@dataclass(frozen=True)
class _Posterior:
    """The draws as the engine stored them, with what makes each a whole model."""

    draws: str
    held: Model
    steps_per_year: int
    measured_share: float | None

    @classmethod
    def of(cls, results: dict[str, Any], stored: dict[str, Any]) -> "_Posterior | None":
        if not stored.get("draws"):
            return None
        # A release that did not record the rule's values apart has them beside each set of parameters.
        own = results.get("rule_parameters") or (results.get("given") or results.get("fitted") or {}).get("saving")
        steps_per_year = STEPS_PER_YEAR[results["sample"]["frequency"]]
        held = {name: stored["draws"][name][0] for name in ("s1", "s2")} | {"alpha": stored["alpha"]} | (own or {})
        model = Model(rule=results.get("rule"), steps_per_year=steps_per_year, **held)
        return cls(json.dumps(stored["draws"]), model, steps_per_year, results.get("mean_investment_share"))


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    """The comparison of models for one series."""

    results: dict[str, Any]
    """As under `evidence` in a run's results."""
    draws: pd.DataFrame
    """Posterior draws of the paper's model, one to a row. `alpha` is held, so it is the same in each."""
    notes: list[str]
    """What was decided or left out."""
    _dates: pd.PeriodIndex | None = None
    _trend: list[list[float]] | None = None
    _source: tuple[dict[str, Any], dict[str, Any]] | None = None

    @classmethod
    def _of(cls, results: dict[str, Any], stored: dict[str, Any]) -> "Evidence":
        """From a `results.json`, and from the comparison as its stage stored it. Any release may have written them."""
        draws = dict(stored.get("draws", {}))
        if draws:
            draws["alpha"] = [stored["alpha"]] * len(next(iter(draws.values())))
        trends = stored.get("trend_draws")
        if trends and trends["kinds"]:
            # A saving rule may have a parameter called trend.
            draws["trend.kind" if "trend" in draws else "trend"] = trends["kinds"]
            draws |= trends["values"]
        trend = stored.get("trend") or (stored.get("implied") or {}).get("trend")
        dates = dates_of(results["sample"])
        return cls(results["evidence"], pd.DataFrame(draws), results["notes"], dates, trend, (results, stored))

    @property
    def answer(self) -> dict[str, Any] | None:
        """The five points of the answer, or None if no model can have produced the data."""
        answer: dict[str, Any] | None = self.results.get("answer")
        return answer

    @property
    def two_regimes(self) -> float:
        """The probability of two regimes, from even odds. It is no verdict unless `answer["fits"]` is true."""
        if not self.results.get("models"):
            warn("Version 0.1 compared only five models, which are in `stories`. Run the series again for this number.")
            return math.nan
        return float(self.answer["two_regimes"]) if self.answer else 0.0

    @property
    def models(self) -> pd.DataFrame:
        """Each model's trend, cycle, prior probability, log marginal likelihood with its error, and probability."""
        models = pd.DataFrame.from_dict(self.results.get("models", {}), orient="index").reindex(columns=MODEL_COLUMNS)
        return models.astype(dict.fromkeys(MODEL_COLUMNS[2:], float)).rename_axis("model")

    @property
    def assumptions(self) -> pd.DataFrame:
        """The probability of two regimes under each combination of trend, shocks, dates and capital.

        The first row is the paper's. It is empty unless this is the evidence of a run, since `solowell.evidence` makes
        one comparison.
        """
        index = ["trend", "noise", "dates", "capital"]
        columns = [*index, "two_regimes", "error", "one_regime", "log_evidence", "spell_quantile", "fits"]
        return pd.DataFrame(self.results.get("assumptions", []), columns=columns).set_index(index)

    @property
    def trend(self) -> pd.DataFrame:
        """The trend of output by date, in the series' units: its `median`, in a 90% band from `low` to `high`.

        `p25` and `p75` are its quartiles. It averages over the models that have a trend, and is empty if none does.
        """
        dates = self._dates if self._trend else None
        return pd.DataFrame(self._trend or [], index=dates, columns=TREND_QUANTILES, dtype=float)

    @property
    def lower_regime(self) -> "pd.Series[float]":
        """The chance at each date of being in the lower regime, within the paper's equations and over the trends.

        It is empty if that model cannot have produced the data.
        """
        chances = (self.results["implied"] or {}).get("lower_regime", [])
        return pd.Series(chances, index=self._dates if chances else None, name="lower_regime", dtype=float)

    @property
    def outlook(self) -> pd.DataFrame:
        """Output for the next five years, averaged over the models, with the quantiles that `trend` has.

        `chance_lower` is the chance that it is lower than at the last observation.
        """
        periods = (self.results.get("forecast") or {}).get("periods", [])
        table = pd.DataFrame(periods, columns=[*TREND_QUANTILES, "chance_lower"], dtype=float)
        if periods and self._dates is not None:
            table.index = pd.period_range(self._dates[-1] + 1, periods=len(periods), name="date")
        return table

    def model(self, draw: int) -> Model:
        """One row of `draws` as a `Model`, with rates per step of the series.

        Its sigma is the scale of the cycle's shocks in mid-sample. A `Model` has normal shocks and no trend.
        """
        posterior = self._posterior
        count = len(self.draws)
        if not -count <= operator.index(draw) < count:
            raise IndexError(f"draw is {draw}, but the draws run from 0 to {count - 1}")
        parameters = posterior.held._native.draw(posterior.draws, operator.index(draw) % count)
        if parameters is None:
            raise ValueError(f"draw {draw} lies outside the range of a Model; choose another")
        return posterior.held.replace(**dict(parameters))

    def response(
        self, points: float = 3, years: float = 2, start: Start = "lower", *, seed: int | None = None
    ) -> pd.DataFrame:
        """As `Model.response`, over the draws, each with its own trend and shocks.

        `output` is the median over the draws, and the chances are means. Each column has a band that holds 90% of the
        draws, such as `output_low` to `output_high`. A point is measured against `attrs["measured_share"]`, the mean
        investment share, or where that is None against each draw's own level of saving.
        """
        posterior = self._posterior
        found = posterior.held._native.response_over(
            posterior.draws,
            stimulus(points, years, start),
            posterior.steps_per_year,
            posterior.measured_share,
            None if seed is None else _count("seed", seed, least=0),
        )
        table = response_table(found)
        table.attrs["measured_share"] = posterior.measured_share
        return table

    @cached_property
    def _posterior(self) -> _Posterior:
        posterior = _Posterior.of(*self._source) if self._source else None
        if posterior is None:
            raise ValueError(NO_DRAWS)
        return posterior

    def to_arviz(self) -> Any:
        """The draws for ArviZ, with a chain for each independent run of the sampler.

        It has the parameters that every draw has. The draws of a chain are in no order, so ArviZ's effective sample
        size says little; its R-hat compares the runs.
        """
        try:
            arviz = importlib.import_module("arviz")
        except ModuleNotFoundError as error:
            raise ImportError("to_arviz needs ArviZ; install it with: pip install arviz") from error
        if self.draws.empty:
            raise ValueError(NO_DRAWS)
        chains = self.results.get("chains") or 1
        length = len(self.draws) // chains
        complete = self.draws.drop(columns="alpha").select_dtypes("number").dropna(axis="columns").head(chains * length)
        posterior = {str(name): draws.to_numpy().reshape(length, chains).T for name, draws in complete.items()}
        if arviz.__version__.startswith("0."):
            return arviz.from_dict(posterior=posterior)
        return arviz.from_dict({"posterior": posterior})

    @property
    def stories(self) -> pd.DataFrame:
        """Five of the models, with probabilities among themselves. `models` is the fair comparison."""
        stories = pd.DataFrame.from_dict(self.results["stories"], orient="index").rename_axis("story")
        return stories[["probability", "log_evidence", "error"]].astype(float)

    @property
    def two_regimes_within_model(self) -> float | None:
        """The probability of two regimes if the paper's model and its steady trend are taken for granted."""
        probability: float | None = self.results["two_regimes_within_model"]
        return probability

    @property
    def posterior(self) -> pd.DataFrame:
        """The median and the middle 90% of each quantity, within the paper's model."""
        return pd.DataFrame.from_dict(self.results["posterior"], orient="index").rename_axis("quantity")

    @property
    def verdict(self) -> str:
        """The answer in words."""
        return str(self.results["verdict"])

    def _table(self) -> pd.DataFrame:
        return self.stories if self.models.empty else self.models

    def __repr__(self) -> str:
        return f"{self.verdict}\n{self._table()}"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(self.verdict)}</p>{self._table().to_html(float_format='{:.3f}'.format)}"

"""What a run gives back, as pandas objects, and how it shows itself in a notebook."""

import base64
import html
import io
import json
import os
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from . import _native
from ._evidence import Evidence
from ._figure import Figure
from ._inputs import PANDAS_FREQUENCIES, warn

T = TypeVar("T")


def _plain_text(markup: str) -> str:
    marked = markup.replace("<sub>", "_").replace("<sup>", "^")
    return html.unescape(re.sub("<[^>]*>", "", marked))


class Named(Mapping[str, T]):
    """A read-only dictionary whose values are made when they are asked for."""

    def __init__(self, paths: dict[str, str], make: Callable[[str], T]) -> None:
        self._paths, self._make = paths, make

    def __getitem__(self, name: str) -> T:
        if name not in self._paths:
            raise KeyError(f"there is no {name!r}; choose among {', '.join(self)}")
        return self._make(self._paths[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)

    def __repr__(self) -> str:
        return f"<{', '.join(self)}>"


class Report:
    """A report in memory. It displays its findings and its first figure in a notebook."""

    _LEADING_FIGURE = "answer"

    def __init__(self, files: dict[str, bytes]) -> None:
        self._files = files

    @cached_property
    def results(self) -> dict[str, Any]:
        """Every number, as `results.json` has it."""
        return dict(json.loads(self._files["results.json"]))

    @property
    def summary(self) -> list[str]:
        """The findings, in a few sentences."""
        page = self._files.get("index.html", b"").decode()
        findings = page.partition('<section id="findings">')[2].partition("</ul>")[0]
        items = re.findall("<li>(.*?)</li>", findings, re.DOTALL)
        return [_plain_text(item) for item in items]

    @property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Each table by name: those of the stages in full precision, and those of the page as they are printed."""
        stages = self._in("tables", ".parquet")
        printed = {name: path for name, path in self._in("tables", ".csv").items() if "." not in name}
        printed |= self._in("tables", ".distinct.csv")
        return Named(
            stages | {name + "_summary" * (name in stages): path for name, path in printed.items()}, self._table
        )

    @property
    def numbers(self) -> Mapping[str, pd.DataFrame]:
        """Each table of the pages by name, in full precision. What a page prints as 18% is 0.18 here.

        It is empty for a folder from a release that did not write these tables.
        """
        return Named(self._in("numbers", ".parquet"), self._table)

    @property
    def figures(self) -> Mapping[str, Figure]:
        """Each figure by name."""
        return Named(self._in("figures", ".svg"), self._figure)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the folder that the command line would, and returns the path of its page."""
        _native.save(self._files, os.fspath(folder))
        return Path(folder, "index.html")

    def _in(self, folder: str, suffix: str) -> dict[str, str]:
        paths = (path for path in self._files if path.startswith(f"{folder}/") and path.endswith(suffix))
        return {path[len(folder) + 1 : -len(suffix)]: path for path in paths}

    def _table(self, path: str) -> pd.DataFrame:
        if path.endswith(".csv"):
            return pd.read_csv(io.BytesIO(self._files[path]), keep_default_na=False, na_values=["", "–"])
        columns = _native.read_table(self._files[path])
        frame = pd.DataFrame({name: [float("nan") if x == "" else x for x in cells] for name, *cells in columns})
        if "date" in frame:
            frequency = PANDAS_FREQUENCIES[self.results["sample"]["frequency"]]
            frame.index = pd.PeriodIndex(frame.pop("date"), freq=frequency)
        return frame

    def _figure(self, path: str) -> Figure:
        stem = path.removesuffix(".svg")
        table = f"{stem}.parquet"
        stored = self._files.get(f"{stem}.json"), self._files[table]
        return Figure(Path(path).stem, self._files[path].decode(), self._table(table), *stored)

    def __repr__(self) -> str:
        return "\n".join(f"- {sentence}" for sentence in self.summary)

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{html.escape(sentence)}</li>" for sentence in self.summary)
        svg = self._files.get(f"figures/{self._LEADING_FIGURE}.svg")
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg or b'').decode()}"
        return f"<ul>{items}</ul>" + (f'<img alt="The leading figure" src="{source}">' if svg else "")


class Run(Report):
    """Everything that `solowell reproduce` finds."""

    @cached_property
    def evidence(self) -> Evidence | None:
        """The comparison of models, as `solowell.evidence` gives it. It is None if the run made none."""
        if not self.results.get("evidence"):
            return None
        stage = self._files.get("stages/infer.json")
        return Evidence._of(self.results, json.loads(stage)["result"]["evidence"] if stage else {})

    @property
    def growth(self) -> pd.DataFrame:
        """Three statistics of growth in the data, beside their medians and 95% bands over samples from the model.

        It has a row for each parameter set, choice of dates and statistic.
        """
        index = ["parameters", "dates", "statistic"]
        rows = self.results.get("checks", {}).get("growth", [])
        return pd.DataFrame(rows, columns=[*index, "data", "low", "median", "high", "p_value"]).set_index(index)

    @property
    def capital(self) -> pd.DataFrame:
        """By annual depreciation: the turnover of capital, and the share of growth that it explains at three horizons.

        It is empty without an investment share. `results["checks"]["capital"]` also has the investment that is needed.
        """
        check = self.results.get("checks", {}).get("capital") or {}
        rows = [row | row["explained"] for row in check.get("by_depreciation", [])]
        columns = ["depreciation", "turnover", "period", "year", "five_years"]
        return pd.DataFrame(rows, columns=columns, dtype=float).set_index("depreciation")


class Panel(Report):
    """The evidence for many series, or for windows of one."""

    _LEADING_FIGURE = "answers"

    @property
    def answers(self) -> pd.DataFrame:
        """For each series: the probability of two regimes, its error, the spell's 5% quantile, and the best model.

        Series in groups also have their `group`. Windows also have their `last` period, the chance of ending in the
        `lower_regime`, and the chance that output is `lower_in_a_year`.
        """
        rows = {}
        for one in self.results["series"]:
            answer = one["evidence"].get("answer") or {}
            rows[one["name"]] = answer | {
                "spell_bound": (answer.get("mean_spell") or {}).get("low"),
                "group": one.get("group"),
                "last": pd.Period(one["last"]) if "forecasts" in self.results else None,
                "lower_regime": one["evidence"].get("lower_regime"),
                "lower_in_a_year": (one["evidence"].get("forecast") or {}).get("lower_in_a_year"),
            }
        columns = ["two_regimes", "error", "spell_bound", "best", "fits"]
        if "groups" in self.results:
            columns += ["group"]
        if "forecasts" in self.results:
            columns += ["last", "lower_regime", "lower_in_a_year"]
        return pd.DataFrame(list(rows.values()), index=pd.Index(list(rows), name="series"), columns=columns)

    @property
    def groups(self) -> pd.DataFrame:
        """For each group: its series, how many are pooled, and their share with two regimes, with a 90% interval."""
        rows = [group | (group["share_with_two_regimes"] or {}) for group in self.results.get("groups", [])]
        table = pd.DataFrame(rows, columns=["name", "series", "pooled", "low", "median", "high"])
        return table.set_index("name").rename_axis("group")

    @property
    def forecasts(self) -> pd.DataFrame:
        """For each window whose next year is observed: its growth in per cent, and two forecasts with their CRPS.

        The columns of the forecasts begin with `models_` and `random_walk_`. It is empty for other panels.
        """
        table = pd.json_normalize(self.results.get("forecasts", []), sep="_")
        if not table.empty:
            table.index = pd.PeriodIndex([pd.Period(last) for last in table.pop("last")], name="last")
        return table

    @property
    def probabilities(self) -> pd.DataFrame:
        """Deprecated: the probabilities among themselves of the five models of version 0.1. Use `answers`."""
        warn(
            "panel.probabilities compares only five models, so its two_regimes is not the answer; "
            "use panel.answers.two_regimes",
            DeprecationWarning,
        )
        compared = self.results["series"]
        rows = [{story: of["probability"] for story, of in one["evidence"]["stories"].items()} for one in compared]
        return pd.DataFrame(rows, index=pd.Index([one["name"] for one in compared], name="series"))

    @property
    def skipped(self) -> dict[str, str]:
        """Each series on which the models could not be compared, with the reason."""
        return {one["name"]: one["reason"] for one in self.results["skipped"]}

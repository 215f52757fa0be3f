"""The command line's commands, as functions."""

import json
import os

import pandas as pd

from . import _native
from ._inputs import Data, First, Path, Progress, Settings, call, warn
from ._results import PANDAS_FREQUENCIES, Evidence, Panel, Run


def read(
    data: Data | None = None,
    column: str | None = None,
    *,
    first: First | None = None,
    config: Path | None = None,
    settings: Settings | None = None,
) -> "pd.Series[float]":
    """The checked series that a run would use, with a PeriodIndex. The reader's notes are in `attrs["notes"]`.

    The arguments are those of `reproduce`. Without any, it is the paper's sample of US real GDP.
    """
    with call(config, data, first, column, settings) as command:
        found = json.loads(command.read())
    series, frequency = found["series"], PANDAS_FREQUENCIES[found["frequency"]]
    index = pd.period_range(series["first"], periods=len(series["values"]), freq=frequency, name="date")
    levels: pd.Series[float] = pd.Series(series["values"], index=index, name=series["name"], dtype=float)
    levels.attrs["notes"] = series["notes"]
    return levels


def list_series(path: Path) -> pd.DataFrame:
    """The series in a file, each with the `column` that selects it."""
    return pd.DataFrame(json.loads(_native.list_series(os.fspath(path))))


def reproduce(
    config: Path | None = None,
    *,
    data: Data | None = None,
    first: First | None = None,
    column: str | None = None,
    settings: Settings | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Run:
    """Runs every stage that a config asks for. Nothing is written until `Run.save`.

    Args:
        config: A TOML file, or a shipped name such as "germany". By default, the paper's.
        data: Levels of output, in place of the config's: a Series with a period or date index, a DataFrame, a path,
            or plain values. Without a config they are used whole.
        first: The period of the first of plain values, such as "1990Q1", "1990-01" or 1990.
        column: Which series of a file or a DataFrame.
        settings: Config keys, such as {"trend.kind": "hp"}. None restores a key's default.
        threads: By default, all cores. The results do not depend on it.
        progress: True for a line on stderr, or a function of the task's name, the count done and the total.
    """
    with call(config, data, first, column, settings, threads, progress) as command:
        return Run(command.reproduce())


def evidence(
    data: Data | None = None,
    *,
    first: First | None = None,
    column: str | None = None,
    config: Path | None = None,
    settings: Settings | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Evidence:
    """Compares the models, and does nothing else. The arguments and the numbers are those of `reproduce`."""
    with call(config, data, first, column, settings, threads, progress) as command:
        found = json.loads(command.evidence())
    trends = found["trend_draws"]
    trend_column = "trend.kind" if "trend" in found["draws"] else "trend"
    draws = pd.DataFrame(found["draws"] | {trend_column: trends["kinds"]} | trends["values"])
    return Evidence(found["results"], draws, found["notes"])


def panel(
    data: Path | pd.DataFrame | None = None,
    *,
    column: str | None = None,
    config: Path | None = None,
    settings: Settings | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Panel:
    """Weighs the five stories for every series of a DataFrame or a file, wide or long.

    Without data, it runs on 22 embedded countries. `column` narrows the series; the rest is as in `reproduce`.
    """
    with call(config, data, None, column, settings, threads, progress) as command:
        found = Panel(command.panel())
    if found.skipped:
        warn(f"Some series could not be compared ({len(found.skipped)}); `skipped` gives the reasons.")
    return found

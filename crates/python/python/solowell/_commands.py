"""The command line's commands, as functions."""

import json
import os

import pandas as pd

from . import _native
from ._evidence import Evidence
from ._inputs import PANDAS_FREQUENCIES, Data, First, Path, Progress, Settings, call, warn
from ._results import Panel, Run


def read(
    data: Data | None = None,
    column: str | None = None,
    *,
    first: First | None = None,
    per: str | None = None,
    config: Path | None = None,
    settings: Settings | None = None,
) -> "pd.Series[float]":
    """The checked series that a run would use, with a PeriodIndex. The reader's notes are in `attrs["notes"]`.

    The arguments are those of `reproduce`. Without any, it is the paper's sample of US real GDP.
    """
    with call(config, data, first, column, settings, named_keys={"data.per": per}) as command:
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
    config: Path | Data | None = None,
    *,
    data: Data | None = None,
    first: First | None = None,
    column: str | None = None,
    per: str | None = None,
    settings: Settings | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Run:
    """Runs every stage that a config asks for. Nothing is written until `Run.save`.

    Args:
        config: A TOML file, or a shipped name such as "germany". By default, the paper's. Anything else in this
            place is taken as `data`, so `reproduce(series)` works.
        data: Levels of output, in place of the config's: a Series with a period or date index, a DataFrame, a path,
            or plain values. Without a config they are used whole.
        first: The period of the first of plain values, such as "1990Q1", "1990-01" or 1990.
        column: Which series of a file or a DataFrame.
        per: Another of its series, by which to divide, such as population.
        settings: Config keys, such as {"trend.kind": "hp"}. None restores a key's default.
        seed: The seed of every random stream. By default the config's, which is 1.
        threads: By default, all cores. The results do not depend on it.
        progress: True for a line on stderr, or a function of the task's name, the count done and the total.
    """
    if config is not None and not isinstance(config, str | os.PathLike):
        if data is not None:
            raise ValueError("the data is given twice; the first argument is a config, unless data= is left out")
        data = config
        config = None
    with call(config, data, first, column, settings, threads, progress, seed, {"data.per": per}) as command:
        return Run(command.reproduce())


def evidence(
    data: Data | None = None,
    *,
    first: First | None = None,
    column: str | None = None,
    per: str | None = None,
    config: Path | None = None,
    settings: Settings | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Evidence:
    """Compares the models, and does nothing else. The arguments and the numbers are those of `reproduce`."""
    with call(config, data, first, column, settings, threads, progress, seed, {"data.per": per}) as command:
        found = json.loads(command.evidence())
    return Evidence._of(found["results"], found["stored"])


def panel(
    data: Data | None = None,
    *,
    first: First | None = None,
    column: str | None = None,
    per: str | None = None,
    group_by: str | None = None,
    expanding: First | None = None,
    rolling: int | None = None,
    every: int | None = None,
    config: Path | None = None,
    settings: Settings | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = False,
) -> Panel:
    """Compares the models for every series of a DataFrame or a file, wide or long, or for windows of one series.

    Without data, it runs on 22 embedded countries, or on windows of the paper's series. `column` narrows the series.
    The arguments that are not below are as in `reproduce`.

    Args:
        group_by: The column that sorts the series into groups, such as regions.
        expanding: Makes the members windows from the start of the series, of which the first ends at this period.
        rolling: Makes the members windows of this many years.
        every: The periods from the end of one window to the end of the next. By default, 1.
    """
    keys = {
        "data.per": per,
        "panel.group_by": group_by,
        "panel.expanding": expanding,
        "panel.rolling": rolling,
        "panel.every": every,
    }
    with call(config, data, first, column, settings, threads, progress, seed, keys) as command:
        found = Panel(command.panel())
    if found.skipped:
        warn(f"Some series could not be compared ({len(found.skipped)}); `skipped` gives the reasons.")
    return found


def load(folder: Path) -> Run | Panel:
    """Reopens the run or the panel that any release saved in `folder`. Nothing is computed again."""
    name = os.fspath(folder)
    files = _native.load(name)
    manifest = json.loads(files["manifest.json"])
    if "runs" in manifest:
        runs = ", ".join(manifest["runs"])
        raise ValueError(f"{name} is a comparison; load one of the folders in its runs folder: {runs}")
    if "results.json" not in files:
        raise ValueError(f"{name} has no results.json; finish the run with `solowell report`, or run it again")
    if manifest.get("last_stage", "report") not in ("report", "evidence"):
        raise ValueError(f"a stage was run in {name} after its report was written; renew it with `solowell report`")
    return Run(files) if "last_stage" in manifest else Panel(files)

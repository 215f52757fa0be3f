"""From Python's values to what a file or a config would hold. Rust's reader judges them."""

import json
import math
import numbers
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._progress import ProgressLine

PANDAS_FREQUENCIES = {"annual": "Y", "quarterly": "Q", "monthly": "M"}


class PolarsData(Protocol):
    """A polars Series, DataFrame or LazyFrame. polars itself is never imported."""

    def clone(self) -> Any: ...


Path: TypeAlias = str | os.PathLike[str]
Data: TypeAlias = Path | pd.Series | pd.DataFrame | Sequence[float] | NDArray[Any] | PolarsData
First: TypeAlias = str | int | pd.Period
Settings: TypeAlias = Mapping[str, Any]
Progress: TypeAlias = bool | Callable[[str, int, int], object]
Cell: TypeAlias = str | float


@contextmanager
def call(
    config: Path | None,
    data: Data | None,
    first: First | None,
    column: str | None,
    settings: Settings | None,
    threads: int | None = None,
    progress: Progress = False,
    seed: int | None = None,
    named_keys: Mapping[str, Any] | None = None,
) -> Iterator[_native.Call]:
    """One command's arguments. `named_keys` are config keys that it takes by name, and are None if not given.

    A line of progress is wiped when it ends.
    """
    if config is not None and not isinstance(config, str | os.PathLike):
        raise ValueError(f"config must be a path or a shipped name, not a {type(config).__name__}; give data as data=")
    if settings is not None and not isinstance(settings, Mapping):
        raise ValueError('settings must be a dictionary, such as {"trend.kind": "hp"}')
    keys = {**(settings or {}), **({} if column is None else {"data.column": str(column)})}
    for key, value in {"seed": seed, **(named_keys or {})}.items():
        if value is not None:
            if key in keys:
                raise ValueError(f"the {key} is given twice; leave it out of settings")
            keys[key] = value
    line = ProgressLine()
    report = progress if callable(progress) else line if progress else None
    try:
        named = None if config is None else os.fspath(config)
        yield _native.Call(named, _source(data, first), json.dumps(_plain(keys)), threads, report)
    finally:
        line.clear()


def dates_of(sample: Mapping[str, Any]) -> pd.PeriodIndex:
    """The periods of the `sample` of a `results.json`."""
    frequency = PANDAS_FREQUENCIES[sample["frequency"]]
    return pd.period_range(sample["first"], periods=sample["n"], freq=frequency, name="date")


def floats(values: ArrayLike) -> NDArray[np.float64]:
    """With NaN for any value that is masked."""
    if isinstance(values, np.ma.MaskedArray):
        return np.asarray(np.ma.filled(values.astype(np.float64), np.nan), dtype=np.float64)
    return np.asarray(values, dtype=np.float64)


def warn(message: str, category: type[Warning] = _native.SolowellWarning) -> None:
    """At the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def _plain(value: object) -> object:
    """As TOML would give it. None restores a key's default."""
    match value:
        case None:
            return ""
        case np.ndarray() | np.generic():
            return _plain(value.tolist())
        case Mapping():
            return {str(key): _plain(inner) for key, inner in value.items()}
        case list() | tuple() | range():
            return [_plain(inner) for inner in value]
        case int() | str():
            return value
        case float():
            return value if math.isfinite(value) else str(value).replace("nan", "NaN")
    return str(value)


def _source(data: Data | None, first: First | None) -> str | list[list[Cell]] | None:
    if data is None or isinstance(data, str | os.PathLike):
        if first is not None:
            raise ValueError("first dates plain values; to cut a file's series, use the setting sample.from")
        return None if data is None else os.fspath(data)
    data = _as_pandas(data)
    if isinstance(data, pd.Series):
        if first is None and _counts_rows(data.index):
            raise ValueError('these values have no dates; give them a period or date index, or say first="1990Q1"')
        data = data.to_frame(data.name if isinstance(data.name, str) and data.name else "value")
    if first is not None:
        if not _counts_rows(data.index):
            raise ValueError("these values have an index already; drop it, or leave out first=")
        data = data.set_axis(pd.Index(_native.periods(str(first), len(data))))
    levels = [] if _counts_rows(data.index) else [data.index.get_level_values(at) for at in range(data.index.nlevels)]
    columns = [(level.name or "date", level) for level in levels]
    return [[_heading(name), *map(_cell, values.tolist())] for name, values in [*columns, *data.items()]]


def _as_pandas(data: Any) -> "pd.Series[Any] | pd.DataFrame":
    if isinstance(data, pd.Series | pd.DataFrame):
        return data
    library = type(data).__module__.partition(".")[0]
    kind = type(data).__name__
    if library in ("pandas", "polars") and "GroupBy" in kind:
        raise ValueError(
            "data is a groupby object; give the frame itself to solowell.panel, which finds the series of a long "
            "table, or give one group"
        )
    if library == "polars" and kind in ("DataFrame", "LazyFrame"):
        return pd.DataFrame(data.lazy().collect().to_dict(as_series=False))
    if np.ndim(data) != 1:
        raise ValueError("data must be a path, a pandas Series, a DataFrame, or one row of values with first=")
    # pandas takes a masked value as missing, where np.asarray would uncover it.
    return pd.Series(data if np.ma.isMaskedArray(data) else np.asarray(data))


def _counts_rows(index: "pd.Index[Any]") -> bool:
    """Whether it is pandas' default, perhaps filtered since. No calendar's years come this early."""
    return index.name is None and index.dtype.kind in "iu" and (index.empty or index.min() < 1000)


def _heading(name: object) -> Cell:
    return " ".join(map(str, name)) if isinstance(name, tuple) else _cell(name)


def _cell(value: Any) -> Cell:
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool):
        # Through its text, a whole number that is too large becomes infinite, as in a file.
        number = float(str(value) if isinstance(value, int) else value)
        return "" if math.isnan(number) else number
    if isinstance(value, pd.Period):
        # A fiscal year's quarters are named for its end, so a period's own name could mislead.
        return str(value.asfreq("D", "start"))
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value)

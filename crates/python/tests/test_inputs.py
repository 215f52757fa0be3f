"""A Series is read as its file would be."""

import re
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import solowell


def dated(gdp, how="start"):
    return gdp.set_axis(gdp.index.to_timestamp(how=how))


def with_value(gdp, at, value):
    return gdp.where(np.arange(len(gdp)) != at, value)


READABLE = {
    "starts": dated,
    "ends": lambda gdp: dated(gdp, "end"),
    "zoned starts": lambda gdp: dated(gdp).tz_localize("Asia/Tokyo"),
    "zoned ends": lambda gdp: dated(gdp, "end").tz_localize("America/New_York"),
    "turned to UTC": lambda gdp: dated(gdp).tz_localize("Europe/Berlin").tz_convert("UTC"),
    "dates": lambda gdp: gdp.set_axis(dated(gdp).index.date),
    "texts": lambda gdp: gdp.set_axis(gdp.index.astype(str)),
    "unsorted": lambda gdp: gdp.sample(frac=1, random_state=1),
    "missing at the end": lambda gdp: gdp.reindex(pd.period_range("1990Q1", "2026Q2", freq="Q")),
    "nullable": lambda gdp: gdp.astype("Float64"),
    "decimals": lambda gdp: gdp.map(lambda value: Decimal(str(value))),
    "unnamed": lambda gdp: gdp.rename(None).rename_axis(None),
}
FAULTY = {
    "a NaN": lambda gdp: with_value(gdp, 50, np.nan),
    "an NA": lambda gdp: with_value(gdp.astype("Float64"), 50, pd.NA),
    "an infinity": lambda gdp: with_value(gdp, 50, np.inf),
    "a zero": lambda gdp: with_value(gdp, 50, 0),
    "a word": lambda gdp: with_value(gdp.astype(object), 50, "soon"),
    "a gap": lambda gdp: gdp.drop(gdp.index[50]),
    "a repeat": lambda gdp: pd.concat([gdp, gdp[50:51] * 2]),
    "growth rates": lambda gdp: gdp.pct_change() * 100,
}


@pytest.mark.parametrize("change", READABLE.values(), ids=READABLE)
def test_it_is_the_same_series(gdp, change):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", solowell.SolowellWarning)
        pd.testing.assert_series_equal(solowell.read(change(gdp)), gdp, check_names=False)


@pytest.mark.parametrize("change", FAULTY.values(), ids=FAULTY)
def test_it_is_refused_as_its_file_is(gdp, change, command):
    change(gdp).to_csv("mine.csv")
    with pytest.raises(ValueError) as raised:
        solowell.read(change(gdp))
    said = command("ingest", "--data", "mine.csv", "--out", "run").stderr.removeprefix("error: mine.csv: ")
    assert re.sub(r"\b(line|row)", "row", said).strip() == re.sub(r"\b(line|row)", "row", str(raised.value))


def test_whole_numbers_years_and_plain_values(gdp):
    whole = gdp.round().astype("int64")
    for data in [whole, whole.astype("Int32")]:
        assert solowell.read(data).tolist() == whole.tolist()
    for values in [gdp.tolist(), gdp.to_numpy(), gdp.reset_index(drop=True)]:
        assert solowell.read(values, first=gdp.index[0]).to_dict() == gdp.to_dict()
    years = pd.Series(gdp.to_numpy()[:60], index=range(1950, 2010))
    assert solowell.read(years).to_dict() == solowell.read(years.to_numpy(), first=1950).to_dict()
    assert str(solowell.read(years).index[-1]) == "2009"
    fiscal = gdp.set_axis(gdp.index.asfreq("Q-MAR"))
    assert solowell.read(fiscal).index.equals(gdp.index)


def test_a_doubt_is_a_warning_at_the_callers_line(gdp):
    with pytest.warns(solowell.SolowellWarning, match="jumps .* in 2002Q3") as caught:
        solowell.read(with_value(gdp, 50, 1e7))
    assert caught[0].filename == __file__


def test_a_files_series_are_listed_and_chosen(gdp):
    pd.DataFrame({"a": gdp, "b": gdp * 2}).to_parquet("two.parquet")
    listed = solowell.list_series("two.parquet")
    assert listed["last"].tolist() == ["2025Q4"] * 2
    assert solowell.read("two.parquet", column=listed["column"][1]).tolist() == (gdp * 2).tolist()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"data": [1.0, 2.0]}, "have no dates"),
        ({"data": [1.0, 2.0], "first": "soon"}, "soon"),
        ({"data": [], "first": 1990}, "no "),
        ({"data": np.ones((50, 2)), "first": 1990}, "one row of values"),
        ({"data": {"a": 1}}, "one row of values"),
        ({"data": pd.DataFrame()}, "no "),
        ({"data": "absent.csv"}, "cannot be read"),
        ({"data": "absent.csv", "first": 1990}, "sample.from"),
        ({"data": [100.0] * 60, "first": 1950}, "constant"),
        ({"config": "absent"}, "cannot be read"),
        ({"config": pd.Series([1.0])}, "have no dates"),
        ({"settings": "trend.kind=hp"}, "dictionary"),
        ({"threads": 0}, "threads"),
    ],
)
def test_a_wrong_call_is_a_value_error(arguments, words):
    with warnings.catch_warnings(), pytest.raises(ValueError, match=words):
        warnings.simplefilter("ignore", solowell.SolowellWarning)
        solowell.reproduce(**arguments)


def test_a_masked_value_is_missing(gdp):
    values = np.ma.masked_array(gdp.to_numpy(), mask=np.arange(len(gdp)) == 70)
    model = solowell.Model()
    model.log_likelihood(values.data, first="1990Q1")
    for use in (solowell.evidence, model.log_likelihood):
        with pytest.raises(ValueError, match="2007Q3"):
            use(values, first="1990Q1")
    with pytest.raises(ValueError, match=r"shocks\[70, 0\] is nan"):
        model.simulate(shocks=values)

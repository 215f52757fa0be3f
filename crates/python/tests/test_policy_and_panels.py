"""A stimulus, panels of windows and groups, and figures for a journal."""

from pathlib import Path

import matplotlib.figure
import matplotlib.image
import numpy as np
import pandas as pd
import pytest

import solowell

REPORTS = Path(__file__).parents[3] / "reports"


def test_a_model_has_the_reference_response():
    response = solowell.Model().response(points=3, years=2)
    assert list(response.loc[[1, 2, 5, 10], "output"]) == pytest.approx([3.07, 5.42, 2.37, 0.57], abs=0.03)
    assert list(response.loc[2, ["upper", "upper_without"]]) == pytest.approx([0.736, 0.249], abs=0.005)
    for arguments, words in [({"points": 70}, "keep it between"), ({"years": 0.1}, "less than one step")]:
        with pytest.raises(ValueError, match=words):
            solowell.Model().response(**arguments)


def test_the_evidence_gives_draws_as_models_a_response_and_a_dated_outlook():
    evidence = solowell.load(REPORTS / "paper").evidence
    draw = evidence.draws.iloc[3]
    model = evidence.model(3)
    assert (model.gamma, model.mu, model.s2) == pytest.approx((draw.gamma, draw.mu, draw.s2))
    with pytest.raises(IndexError, match="draws run from 0"):
        evidence.model(10**6)
    at_end = evidence.response().loc[2]
    assert 0 < at_end.output_low < at_end.output < at_end.output_high
    assert (evidence.response(points=0).output == 0).all()
    assert evidence.outlook.index[3] == pd.Period("2026Q4")
    assert 0 < evidence.outlook.chance_lower.iloc[3] < 0.5


def test_a_window_is_the_run_on_its_own_dates(gdp, quick):
    panel = solowell.panel(gdp, expanding="2007Q4", every=60, settings=quick)
    assert list(panel.answers["last"]) == [pd.Period("2007Q4"), pd.Period("2022Q4")]
    alone = solowell.evidence(gdp[:"2007Q4"], settings=quick)
    assert panel.answers.two_regimes.iloc[0] == alone.two_regimes
    assert panel.forecasts.actual.iloc[0] == pytest.approx(100 * np.log(gdp["2008Q4"] / gdp["2007Q4"]))


def test_a_long_table_is_divided_and_grouped(quick):
    random = np.random.default_rng(1)
    parts = []
    for country, income in [("A", "low"), ("B", "low"), ("C", "high")]:
        output = 5000 * np.exp(np.cumsum(random.normal(0.02, 0.02, 45)))
        columns = {"country": country, "income": income, "year": range(1970, 2015), "gdp": output}
        parts.append(pd.DataFrame(columns | {"pop": np.linspace(10.5, 14, 45)}))
    table = pd.concat(parts, ignore_index=True)
    per_head = solowell.read(table, column="B,gdp", per="pop")
    assert list(per_head) == pytest.approx(list(parts[1].gdp / parts[1]["pop"]))
    panel = solowell.panel(table, column="gdp", per="pop", group_by="income", settings=quick)
    assert panel.groups.series.to_dict() == {"high": 1, "low": 2}


@pytest.mark.parametrize("report", ["extended", "linked", "countries"])
def test_every_figure_is_drawn_by_matplotlib(report):
    for name, figure in solowell.load(REPORTS / report).figures.items():
        canvas = matplotlib.figure.Figure()
        axes = np.ravel(figure.plot(canvas.add_subplot()))
        assert all(ax.has_data() for ax in axes), name
        assert any(ax.get_xlabel() or ax.get_ylabel() or ax.get_title() for ax in axes), name


def test_a_figure_keeps_its_values_in_matplotlib_and_takes_a_width():
    figure = solowell.load(REPORTS / "paper").figures["bifurcation"]
    ax = figure.plot(matplotlib.figure.Figure().add_subplot(), panel=0)
    drawn = {y for line in ax.lines for y in line.get_ydata() if np.isfinite(y)}
    assert drawn and drawn <= set(figure.data.y)
    assert ax.get_legend().get_texts()
    figure.save("narrow.png", width="85mm", grey=True)
    pixels = matplotlib.image.imread("narrow.png")
    assert pixels.shape[1] == pytest.approx(85 / 25.4 * 384, abs=4)
    assert np.ptp(pixels[..., :3], axis=2).max() == 0

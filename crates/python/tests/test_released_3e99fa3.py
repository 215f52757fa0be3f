"""A user's program, written against what 3e99fa3 offered. It may not be edited to make it pass."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

import solowell

SAMPLER = {"particles": 64, "runs": 2}
QUICK = {
    "estimate": {"starts": 1, "evaluations": 20, "search_years": 500, "fresh_steps": 100_000},
    "simulate": {"years": 500, "burn_in_years": 10, "paths": 64, "density_years": 10_000},
    "infer.replicates": 3,
    "evidence": SAMPLER,
}


def test_the_evidence():
    gdp = solowell.read()
    evidence = solowell.evidence(gdp, settings={"evidence": SAMPLER}, seed=1)
    assert evidence.two_regimes == evidence.answer["two_regimes"] == pytest.approx(0.59, abs=0.15)
    assert evidence.answer["fits"] and evidence.answer["mean_spell"]["low"] > evidence.answer["given_spell"]
    assert list(evidence.models.columns) == ["trend", "cycle", "prior", "log_evidence", "error", "probability"]
    assert len(evidence.models) == 11
    assert list(evidence.trend.columns) == ["low", "p25", "median", "p75", "high"]
    assert evidence.trend.index.equals(gdp.index) and evidence.lower_regime.index.equals(gdp.index)
    assert evidence.lower_regime.between(0, 1).all()
    assert set(evidence.draws["trend"]) <= {"steady", "break", "moving"}
    assert pickle.loads(pickle.dumps(evidence)).verdict == evidence.verdict
    pytest.importorskip("arviz")
    assert evidence.to_arviz().posterior["mu"].shape == (2, 1000)


def test_a_run_its_tables_and_its_figures():
    run = solowell.reproduce(solowell.read(), settings=QUICK, seed=2)
    assert run.evidence.two_regimes == run.results["evidence"]["answer"]["two_regimes"]
    assert run.summary and all(isinstance(sentence, str) for sentence in run.summary)
    assert list(run.tables["models"].columns) == ["Model", "Prior", "Log marginal likelihood", "Error", "Probability"]
    assert run.tables["models"]["Probability"].str.endswith("%").all()
    assert run.tables["parameters"].loc[0, "Given (Table 1)"] == 0.33
    assert {"posterior", "posterior_summary", "scorecard", "dwell"} <= set(run.tables)
    assert run.tables["dwell"].columns.is_unique
    for name, start in [("answer.pdf", b"%PDF"), ("answer.png", b"\x89PNG")]:
        run.figures["answer"].save(name)
        assert Path(name).read_bytes().startswith(start)

    run.save("out")
    again = solowell.load("out")
    assert isinstance(again, solowell.Run) and again.results == run.results
    pd.testing.assert_frame_equal(again.evidence.draws, run.evidence.draws)


def test_a_panel():
    panel = solowell.panel(column="USA,CHL", settings={"evidence": SAMPLER}, seed=1)
    assert list(panel.answers.index) == ["CHL", "USA"]
    assert list(panel.answers.columns)[:5] == ["two_regimes", "error", "spell_bound", "best", "fits"]
    assert panel.answers.loc["USA", "two_regimes"] == pytest.approx(0.58, abs=0.15)
    assert "Spells exceed" in panel.tables["answers"]
    panel.save("out")
    pd.testing.assert_frame_equal(solowell.load("out").answers, panel.answers)


def test_the_model_without_simulation():
    model = solowell.Model()
    assert model.mean_spells()["lower"] == pytest.approx(7.2, abs=0.1)
    assert list(model.small_noise().columns) == ["prefactor", "action"]
    low, middle, high = model.potential([0.9, 1.0, 1.1])
    assert middle == pytest.approx(0) and low < 0 and high < 0
    assert solowell.Model(steps_per_year=4).mean_spells((0.95, 1.05)).equals(model.mean_spells())

"""A user's program, written against what f3f12d8 offered. It may not be edited to make it pass."""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import solowell

STORIES = ["two_regimes", "one_regime", "stationary", "growth_break", "unit_root"]
POLICY = "1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)"
FLAT_PRIORS = {"noise": "robust", "runs": 4, "priors": {"mu": [0.01, 1.0], "cycle_r1": [0.0, 1.0]}}
QUICK = {
    "estimate": {"starts": 1, "evaluations": 20, "search_years": 500, "fresh_steps": 100_000},
    "simulate": {"years": 500, "burn_in_years": 10, "paths": 64, "density_years": 10_000},
    "infer.replicates": 3,
    "evidence": {"particles": 64, "runs": 2},
}


def test_reading():
    gdp = solowell.read()
    assert (str(gdp.index[0]), len(gdp), gdp.attrs["notes"]) == ("1990Q1", 144, [])
    gdp.rename("GDP").to_csv("gdp.csv")
    assert list(solowell.list_series("gdp.csv")["column"]) == ["GDP"]
    assert solowell.read("gdp.csv", column="GDP").to_list() == gdp.to_list()
    assert solowell.read(gdp.to_list(), first="1990Q1").index.equals(gdp.index)


def test_the_evidence():
    evidence = solowell.evidence(solowell.read(), settings={"evidence": FLAT_PRIORS}, threads=2, progress=False)
    assert isinstance(evidence, solowell.Evidence)
    assert list(evidence.stories.index) == STORIES
    assert list(evidence.stories.columns) == ["probability", "log_evidence", "error"]
    assert evidence.stories["probability"].sum() == pytest.approx(1)
    assert evidence.stories["log_evidence"].to_list() == pytest.approx([504.27, 502.56, 503.2, 503.31, 506.68], abs=0.8)
    assert evidence.two_regimes_within_model == pytest.approx(0.85, abs=0.15)
    assert evidence.posterior.loc["gamma_ratio", "median"] == pytest.approx(1.21, abs=0.2)
    assert len(evidence.draws["gamma_ratio"]) == 2000
    assert evidence.results["terms"] == 134
    assert evidence.verdict.endswith(".")
    assert evidence.notes == []


def test_a_run_with_a_saving_rule():
    rule = {"saving.rule": POLICY, "saving.parameters.phi": {"value": 0.2, "bounds": [0, 1]}}
    run = solowell.reproduce(data=solowell.read()["2005":"2019"], settings=QUICK | rule)
    assert isinstance(run, solowell.Run)
    assert list(run.results["evidence"]["stories"]) == STORIES
    assert list(run.tables["states"].columns) == ["k", "s", "p", "eps", "forecast"]
    assert str(run.tables["states"].index[0]) == "2005Q1"
    assert "phi" in run.tables["posterior"]
    assert run.summary

    figure = run.figures["bifurcation"]
    assert isinstance(figure, solowell.Figure)
    assert figure.name == "bifurcation"
    assert {"x", "y"} <= set(figure.data.columns)
    figure.save("bifurcation.svg")
    assert Path("bifurcation.svg").read_text(encoding="utf-8") == figure.svg
    assert run.save("out") == Path("out", "index.html")
    assert Path("out", "results.json").is_file()


def test_a_panel():
    gdp = solowell.read()
    frame = pd.DataFrame({"whole": gdp, "short": gdp[:20]})
    with pytest.warns(solowell.SolowellWarning):
        panel = solowell.panel(frame, settings={"evidence": QUICK["evidence"]})
    assert isinstance(panel, solowell.Panel)
    assert list(panel.probabilities.columns) == STORIES
    assert panel.probabilities.loc["whole"].sum() == pytest.approx(1)
    assert list(panel.skipped) == ["short"]


def test_the_model():
    model = solowell.Model()
    assert (model.gamma, model.parameters["alpha"], model.rule) == (20.66, 0.33, None)
    assert (model.gamma_c, model.gamma_ratio) == pytest.approx((15.122857, 1.366144))
    assert model.equilibria()["stable"].to_list() == [True, False, True]
    assert model.log_likelihood(solowell.Sample(solowell.read()[:"2019"])) == pytest.approx(361.809421)
    assert pickle.loads(pickle.dumps(model.replace(gamma=25.0))).gamma == 25.0
    assert solowell.Model(rule=POLICY, phi=0.2).gamma_c == pytest.approx(19.637143)

    paths = model.simulate(steps=10, paths=3, seed=1)
    assert isinstance(paths, solowell.Paths)
    assert paths.k.shape == paths.s.shape == paths.p.shape == (10, 3)
    assert model.simulate(shocks=np.ones(1), start=(1, 1, 1)).k[0, 0] == pytest.approx(1.051825599033)
    with pytest.raises(ValueError, match="mu is 2"):
        solowell.Model(mu=2)

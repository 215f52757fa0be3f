"""Python gives what the command line gives."""

import json
from pathlib import Path

import pandas as pd
import pytest

import solowell

REPORTS = Path(__file__).parents[3] / "reports"


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_the_papers_run_is_the_committed_report_byte_for_byte():
    assert solowell.reproduce().save("out") == Path("out/index.html")
    assert contents("out") == contents(REPORTS / "paper")


def test_a_pages_table_is_offered_as_numbers_in_full_precision():
    run = solowell.load(REPORTS / "paper")
    fitted = run.results["fitted"]["theta"]
    assert list(run.numbers["parameters"]["Fitted"][1:3]) == [fitted["s1"], fitted["s2"]]
    models = run.results["evidence"]["models"].values()
    assert list(run.numbers["models"]["Probability"]) == [model["probability"] for model in models]
    assert run.tables["models"]["Probability"].str.endswith("%").all()


def test_a_file_a_rule_and_settings_give_the_commands_bytes(gdp, quick, command):
    pd.DataFrame({"GDP": gdp, "other": gdp * 2}).to_csv("mine.csv")
    settings = quick | {"trend.kind": "hp", "saving.rule": "1 + d*tanh(gamma*(k-1)/2) - phi*(k-1)"}
    settings |= {"saving.parameters.phi": 0.2}
    solowell.reproduce(data=Path("mine.csv"), column="GDP", settings=settings, threads=1).save("ours")
    said = command("reproduce", "--data", "mine.csv", "--column", "GDP", "--out", "theirs", settings=settings)
    assert said.returncode == 0
    assert contents("ours") == contents("theirs")


def test_a_series_gives_its_files_numbers_and_the_evidence_alone_is_the_runs(gdp, quick):
    gdp.to_csv("mine.csv")
    run, from_file = (solowell.reproduce(data=data, settings=quick) for data in [gdp, "mine.csv"])
    for key in ["sample", "given", "fitted", "likelihood", "inference", "evidence"]:
        assert run.results[key] == from_file.results[key]
    evidence = solowell.evidence(gdp, settings=quick)
    assert evidence.results == run.results["evidence"]
    assert evidence.stories["probability"].sum() == pytest.approx(1)
    assert evidence.models.query("cycle == 'two'")["probability"].sum() == pytest.approx(evidence.two_regimes)
    assert evidence.draws["trend"].tolist() == run.tables["posterior"]["trend"].tolist()
    assert evidence.draws["growth_gain"].notna().equals(evidence.draws["trend"] == "moving")
    assert evidence.stories.loc["unit_root", "error"] == run.results["evidence"]["stories"]["unit_root"]["error"]
    assert evidence.draws["gamma"].tolist() == run.tables["posterior"]["gamma"].tolist()
    assert evidence.posterior.loc["mu", "median"] == pytest.approx(evidence.draws["mu"].median())


def test_tables_and_figures_hold_what_is_saved(gdp, quick):
    run = solowell.reproduce(settings=quick)
    run.save("out")
    states, saved = run.tables["states"], pd.read_parquet("out/tables/states.parquet")
    assert states.index.equals(gdp.index)
    pd.testing.assert_frame_equal(states.reset_index(drop=True), saved.drop(columns="date"))
    assert all(not table.empty and table.columns.is_unique for table in run.tables.values())
    assert {"posterior", "posterior_summary", "scorecard"} <= set(run.tables)
    assert all(figure._repr_svg_().startswith("<svg") and len(figure.data) for figure in run.figures.values())
    run.figures["bifurcation"].save("one.svg")
    assert Path("one.svg").read_bytes() == Path("out/figures/bifurcation.svg").read_bytes()
    with pytest.raises(KeyError, match="choose among .*states"):
        run.tables["state"]
    with pytest.raises(ValueError, match="end the name in .svg"):
        run.figures["answer"].save("one.gif")


def test_saving_leaves_other_files_alone(quick):
    Path("README.md").write_text("mine")
    with pytest.raises(ValueError, match="README.md is in the way"):
        solowell.reproduce(settings=quick).save(".")
    assert contents(".") == {Path("README.md"): b"mine"}


def test_a_panel_of_a_frame_wide_or_long_is_that_of_its_file(gdp, quick, command):
    wide = pd.DataFrame({"<b>whole": gdp, "late": gdp["2000":], "short": gdp["2021":]})
    wide.to_csv("wide.csv")
    assert command("panel", "--data", "wide.csv", "--out", "theirs", settings=quick).returncode == 0
    theirs = json.loads(Path("theirs/results.json").read_bytes())
    long = wide.rename_axis(columns="country").stack().rename("gdp").dropna()
    for frame in [wide, long.to_frame(), long.reset_index()]:
        with pytest.warns(solowell.SolowellWarning, match="could not be compared"):
            panel = solowell.panel(frame, settings=quick)
        assert panel.answers["two_regimes"].tolist() == [
            one["evidence"]["answer"]["two_regimes"] for one in theirs["series"]
        ]
        assert [one["evidence"] for one in panel.results["series"]] == [one["evidence"] for one in theirs["series"]]
        assert panel.probabilities.sum(axis=1).tolist() == pytest.approx([1, 1])
        assert len(panel.skipped) == 1
        assert "<b>" not in panel._repr_html_() and "<img" in panel._repr_html_()


@pytest.mark.parametrize(
    "settings", [{"trend.kinds": "hp"}, {"model.mu": 3}, {"model.sigma": float("nan")}, {"saving.rule": "1 + (k"}]
)
def test_a_bad_setting_has_the_commands_message(settings, command):
    with pytest.raises(ValueError) as raised:
        solowell.reproduce(settings=settings)
    said = command("reproduce", settings=settings)
    in_python = said.stderr.replace("on the command line", "in the settings").replace("the flags", "the settings")
    assert in_python == f"error: {raised.value}\n"
    assert said.returncode == 2


def test_a_run_offers_its_checks_and_its_assumptions_as_frames():
    run = solowell.load(REPORTS / "paper")
    assert run.growth.loc[("given", "all", "share_falling"), "median"] == pytest.approx(0.36, abs=0.01)
    assert run.capital.loc[0.05, "year"] == pytest.approx(0.138, abs=0.001)
    assert run.evidence.assumptions.loc[("steady", "normal", "all", "free"), "two_regimes"] > 0.999
    assert len(run.summary) == 3


def test_the_five_models_probabilities_name_their_successor_and_the_draws_have_alpha():
    with pytest.warns(DeprecationWarning, match="panel.answers.two_regimes"):
        assert "two_regimes" in solowell.load(REPORTS / "countries").probabilities
    assert set(solowell.load(REPORTS / "paper").evidence.draws.alpha) == {0.33}

"""What someone with pandas and a notebook does first."""

import json
import pickle
import sys
import zipfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
import pytest

import solowell

ROOT = Path(__file__).parents[3]
RELEASED = ROOT / "crates/solowell/tests/released"
ARCHIVES = sorted(path.relative_to(RELEASED).as_posix() for path in RELEASED.glob("*/*.zip"))


@pytest.fixture
def run():
    return solowell.load(ROOT / "reports/paper")


def test_the_trend_and_the_lower_regime_are_by_date(run, gdp):
    trend, lower = run.evidence.trend, run.evidence.lower_regime
    assert trend.index.equals(gdp.index) and lower.index.equals(gdp.index)
    assert (trend["low"] < trend["median"]).all() and (trend["median"] < trend["high"]).all()
    drawn = run.figures["answer"].data.query("series == 'trend'")
    assert trend["median"].tolist() == drawn["y"].tolist()
    assert lower["2010Q1"] > lower["2006Q1"]


def test_a_runs_evidence_is_the_evidence_alone_and_the_seed_is_an_argument(gdp, quick):
    ours = solowell.reproduce(gdp, settings=quick, seed=7).evidence
    alone = solowell.evidence(gdp, settings=quick | {"seed": 7})
    assert ours.results == alone.results and isinstance(ours.two_regimes, float)
    for name in ["draws", "trend", "models"]:
        pd.testing.assert_frame_equal(getattr(ours, name), getattr(alone, name))
    assert solowell.evidence(gdp, settings=quick, seed=8).two_regimes != alone.two_regimes


@pytest.mark.parametrize("archive", ARCHIVES)
def test_a_folder_of_each_release_opens_and_saves_whole(archive):
    zipfile.ZipFile(RELEASED / archive).extractall("old")
    for manifest in Path("old/reports").glob("*/manifest.json"):
        old = solowell.load(manifest.parent)
        assert old.summary and "<" not in "".join(old.summary).replace("<0.1%", "")
        assert all(len(figure.data) for figure in old.figures.values())
        assert all(len(table.columns) for table in old.tables.values())
        next(iter(old.figures.values())).save("old.pdf")
        saved = old.save(Path("again", manifest.parent.name)).parent
        assert json.loads((saved / "manifest.json").read_bytes()) == json.loads(manifest.read_bytes())
        if isinstance(old, solowell.Panel):
            assert old.probabilities.sum(axis=1).tolist() == pytest.approx([1] * len(old.answers))
        elif archive.startswith("f3f12d8"):
            assert old.evidence.trend.index.equals(old.tables["series"].index) and repr(old.evidence)
            with pytest.warns(solowell.SolowellWarning, match="only five models"):
                assert pd.isna(old.evidence.two_regimes)
        elif archive.startswith("3e99fa3"):
            assert old.evidence.two_regimes == old.results["evidence"]["answer"]["two_regimes"]
            assert len(old.evidence.draws) == 2000
        else:
            assert old.evidence is None
    assert Path("old.pdf").exists()


def test_a_folder_that_is_no_run_or_was_edited_is_named(run):
    for folder, words in [(".", "no readable manifest.json"), (ROOT / "reports/compare", "is a comparison")]:
        with pytest.raises(ValueError, match=words):
            solowell.load(folder)
    run.save("mine")
    Path("mine/tables/models.csv").unlink()
    with pytest.warns(solowell.SolowellWarning, match="tables/models.csv"):
        assert "models" not in solowell.load("mine").tables


def test_runs_and_panels_come_back_from_another_process(run):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        panel = pool.submit(solowell.load, ROOT / "reports/countries").result()
    assert len(panel.answers) == 22
    assert run.evidence.two_regimes == pickle.loads(pickle.dumps(run)).evidence.two_regimes
    assert pickle.loads(pickle.dumps(run.evidence)).trend.equals(run.evidence.trend)


def test_each_run_of_the_sampler_is_a_chain_for_arviz(run, monkeypatch):
    arviz = pytest.importorskip("arviz")
    data = run.evidence.to_arviz()
    assert data.posterior["mu"].shape == (8, 250)
    assert data.posterior["mu"].to_numpy()[3].tolist() == run.evidence.draws["mu"][3::8].tolist()
    assert float(arviz.rhat(data)["mu"]) < 1.05
    monkeypatch.setitem(sys.modules, "arviz", None)
    with pytest.raises(ImportError, match="pip install arviz"):
        run.evidence.to_arviz()


def test_polars_frames_are_read_and_a_groupby_gets_our_message(gdp):
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"date": list(gdp.index.to_timestamp().date), "gdp": gdp.tolist()})
    for data in [frame, frame.lazy()]:
        assert solowell.read(data).equals(gdp)
    assert solowell.read(frame["gdp"], first="1990Q1").equals(gdp)
    for grouped in [frame.group_by("date"), gdp.to_frame().groupby(gdp.index.year)]:
        with pytest.raises(ValueError, match="groupby object"):
            solowell.panel(grouped)


def test_a_figure_is_saved_as_pdf_and_png(run):
    for name, start in [("well.pdf", b"%PDF"), ("well.PNG", b"\x89PNG")]:
        run.figures["well"].save(name)
        assert Path(name).read_bytes().startswith(start)


def test_progress_is_one_output_in_a_notebook():
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    cell = nbformat.v4.new_code_cell("import solowell; _ = solowell.evidence(progress=True)")
    nbclient.execute(nbformat.v4.new_notebook(cells=[cell]), timeout=120)
    assert [output.output_type for output in cell.outputs] == ["display_data"]

import subprocess
import sys

import pytest

import solowell

QUICK = {
    "estimate": {"starts": 1, "evaluations": 20, "search_years": 500, "fresh_steps": 100_000},
    "simulate": {"years": 500, "burn_in_years": 10, "paths": 64, "density_years": 10_000},
    "infer.replicates": 3,
    "evidence": {"particles": 64, "runs": 2, "assumptions": False},
}


def as_flags(settings, prefix=""):
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from as_flags(value, f"{prefix}{key}.")
        else:
            yield from ["--set", f"{prefix}{key}={str(value).lower() if isinstance(value, bool) else value}"]


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quick():
    return dict(QUICK)


@pytest.fixture
def command():
    def run(*arguments, settings=None):
        words = [sys.executable, "-m", "solowell", *arguments, *as_flags(settings or {})]
        return subprocess.run(words, capture_output=True, text=True, encoding="utf-8", check=False)

    return run


@pytest.fixture
def gdp():
    return solowell.read()

import pytest

import analysis
from tests.support.sweeps import GAMMA, NO_FIT, SMALL, perform_here, write_field


@pytest.fixture
def small(tmp_path):
    folder = tmp_path / "scenario"
    folder.mkdir()
    write_field(folder / "field.csv")
    (folder / "small.toml").write_text(SMALL)
    return folder / "small.toml"


@pytest.fixture
def performed(monkeypatch):
    return perform_here(monkeypatch)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def sweep(small, out, performed):
    def run(vary=None, *, changes=None, **options):
        overrides = NO_FIT | (changes or {})
        options = {"out": out, "report": False} | options
        return analysis.sweep(small, vary or {GAMMA: [0.01, 0.02]}, overrides=overrides, **options)

    return run

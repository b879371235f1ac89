"""Each study of the cookbook runs by itself, and shows what its text says.

They are seeded. The bounds are as loose as the words of the text.
"""

import re
import runpy

import matplotlib.pyplot as plt
import numpy as np
import pytest

from tests.support.build import ROOT
from tests.support.sweeps import perform_here

COOKBOOK = runpy.run_path(str(ROOT / "docs" / "images" / "cookbook.py"))


def test_the_studies_are_short_and_their_figures_small():
    assert len(COOKBOOK["STUDIES"]) == 6
    for name, code in COOKBOOK["STUDIES"].items():
        assert len(code.splitlines()) <= 15, name
        assert (COOKBOOK["IMAGES"] / f"cookbook-{name}.png").stat().st_size < 60_000


@pytest.fixture
def study(tmp_path, monkeypatch):
    perform_here(monkeypatch)
    return lambda name: COOKBOOK["draw"](name, tmp_path)


@pytest.mark.slow
def test_territories(study):
    found = study("territories")
    weak, strong = (ax.collections[0].get_array().std() for ax in found["axes"])
    assert weak < 0.15 < 0.4 < strong
    assert found["fit"].gamma.value == pytest.approx(-0.3, rel=0.05)


@pytest.mark.slow
def test_trail(study):
    ignored, followed = (ax.collections[0].get_array() for ax in study("trail")["axes"])
    assert (ignored > 1).mean() > 0.75
    assert 0.4 < (followed > 1).mean() < 0.6
    assert followed.max() > 2 * ignored.max()


@pytest.mark.slow
def test_intervention(study):
    run = study("intervention")["run"]
    first, second = (
        run.density.sel(tick=[1900, 5900, 8000], x=slice(x - 5, x + 5)).mean("x") for x in (15, 35)
    )
    assert list(first > 100) == [True, False, False]
    assert list(second > 100) == [False, True, False]
    assert len(run.interventions) == 1


@pytest.mark.slow
def test_threshold(study):
    laws = study("threshold")["laws"].set_index("law")
    assert list(laws.loc[["threshold", "weber"], "finding"]) == ["best", "ruled out"]
    assert list(laws.loc["threshold", ["threshold", "gamma"]]) == pytest.approx([0.3, 0.05], 0.05)


@pytest.mark.slow
def test_phase_diagram(study):
    table = study("phase-diagram")["table"]
    threshold = 0.05 * (1 + 49 * table["signal.diffusion"] * (2 - 2 * np.cos(np.pi / 8)))
    beyond = table["phase.0.gamma"] - threshold
    assert table["gathered"][beyond < 0].max() == 0
    assert table["gathered"][beyond > 0.029].min() > 0
    assert table["gathered"][beyond > 0.059].min() > 0.5


@pytest.mark.slow
def test_shelter(study):
    with pytest.warns(RuntimeWarning, match="time_to_choose is infinite"):
        medians = study("shelter")["table"].groupby("phase.0.gamma")["time_to_choose"].median()
    assert medians.is_monotonic_decreasing
    assert list(medians.iloc[[0, -1]]) == pytest.approx([600, 60], rel=0.2)


@pytest.mark.slow
def test_the_recipes_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", COOKBOOK["PAGE"].read_text("utf-8"), re.M | re.S)
    found = {}
    exec("\n".join(one for one in blocks if one not in COOKBOOK["STUDIES"].values()), found)
    plt.close("all")
    gammas = [fit.gamma.value for fit in found["fits"].values()]
    assert gammas == pytest.approx([0.05, 0], abs=0.005)

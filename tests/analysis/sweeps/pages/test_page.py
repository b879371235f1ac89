import math

import pytest

import analysis
from tests.support.sweeps import GAMMA, NO_FIT

pytestmark = pytest.mark.usefixtures("performed")


@pytest.mark.slow
def test_words_and_lists_are_tabled_and_drawn(tmp_path):
    vary = {"lattice.shape": [[8, 8], [16]], "engine": ["counts", "meanfield"]}
    table = analysis.sweep("convergence", vary, out=tmp_path, overrides=NO_FIT)
    assert list(table["lattice.shape"]) == ["[8, 8]", "[8, 8]", "[16]", "[16]"]
    assert list(table["wavelength"]) == [8, 8, 16, 16]
    figures = {path.stem for path in (tmp_path / "figures").iterdir()}
    assert figures == {"heat-maps", "measures-0", "measures-1"}


@pytest.mark.slow
def test_an_ensemble_is_drawn_and_its_figure_goes_with_its_table(small, out):
    analysis.ensemble(small, 2, out=out, overrides=NO_FIT)
    assert (out / "figures/ensemble.png").exists()
    analysis.ensemble(small, 3, out=out, overrides=NO_FIT, report=False)
    assert not (out / "figures").exists()


@pytest.mark.slow
def test_own_measures_and_chosen_points_are_shown_as_text(small, out):
    name = r"=<b>$\oops$"
    points = [{"phase.0.D": D, GAMMA: D} for D in (0.01, 0.02)]
    measures = {name: lambda run: 1, "never": lambda run: math.inf, "broken": lambda run: None}
    with pytest.warns(RuntimeWarning):
        analysis.sweep(small, points=points, measures=measures, out=out, overrides=NO_FIT)
    page = (out / "report.html").read_text("utf-8")
    assert "=&lt;b&gt;" in page
    assert name not in page
    assert f",'{name},never,broken," in (out / "results.csv").read_text("utf-8")
    for said in ("Against chosen point", "never is infinite in 2 of 2 runs", "It gave None"):
        assert said in page

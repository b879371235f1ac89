import pytest

import analysis
from tests.support.sweeps import NO_FIT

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

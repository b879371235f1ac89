"""The rows of a sweep."""

import pandas as pd
import pytest

import analysis
from tests.support.sweeps import GAMMA

pytestmark = pytest.mark.usefixtures("performed")


@pytest.mark.slow
def test_failures_are_recorded_and_the_rest_go_on(small, tmp_path, performed):
    vary = {GAMMA: [0.01, 50, "steep", "<b>$x"]}
    options = {"overrides": {"engine": "laplacian", "phase.0.ticks": 500}, "out": tmp_path / "out"}
    with pytest.warns(RuntimeWarning, match="3 of 4 runs failed"):
        table = analysis.sweep(small, vary, **options)
    assert list(table["status"]) == ["ok", "failed", "failed", "failed"]
    assert "overflowed" in table["error"][1]
    assert GAMMA in table["error"][2]
    assert list(table["spread_end"].notna()) == [True, False, False, False]
    assert table[["fit_gamma", "deviation"]].isna().all(axis=None)
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "out/results.parquet"), table)
    page = (tmp_path / "out/report.html").read_text()
    assert "&lt;b&gt;$x" in page
    assert "<b>" not in page
    with pytest.warns(RuntimeWarning):
        pd.testing.assert_frame_equal(analysis.sweep(small, vary, **options), table)
    assert len(performed) == 2

import math

import numpy as np
import pytest

from tests.support.build import (
    field,
    simulate,
)


@pytest.mark.parametrize("engine", ["counts", "meanfield", "laplacian"])
def test_tracers_follow_the_field(engine):
    """The share of 40,000 tracers in each of 6 cells, to five standard errors."""
    tables = field(np.array([30, 34, 50, 60, 45, 40]) * 1e6), {"ticks": 5, "D": 0.02, "gamma": 0.08}
    run = simulate(*tables, engine=engine, record={"tracks": 40_000})
    shares = (run.density / run.density.sum("x")).to_numpy()
    seen = np.bincount(run.tracks.query("tick == 5")["x"]) / 40_000
    assert (
        np.abs(seen - shares[-1]).max()
        < 5 * math.sqrt(0.25 / 40_000)
        < np.abs(seen - shares[0]).max()
    )

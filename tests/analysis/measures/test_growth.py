import numpy as np
import pytest

import analysis
from tests.support.build import simulate


@pytest.mark.parametrize(
    ("engine", "more"),
    [
        ("laplacian", {"capacity": 2500}),
        ("meanfield", {"capacity": 2500}),
        ("meanfield", {"exponent": 0.9}),
    ],
)
def test_every_faint_mode_grows_as_predicted(engine, more):
    phases = {"ticks": 2, "D": 0.05}, {"ticks": 1, "gamma": 0.2, **more}
    run = simulate(
        {"kind": "random", "low": 1000, "high": 1000.01},
        *phases,
        shape=[8, 6],
        repeat=2,
        engine=engine,
    )
    modes = analysis.mode_growth(run)
    assert len(modes) == 47
    assert np.allclose(modes["measured"], modes["predicted"], rtol=1e-3)

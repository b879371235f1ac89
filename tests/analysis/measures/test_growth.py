import numpy as np
import pytest

import analysis
from tests.support.build import field, simulate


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


@pytest.mark.parametrize(("D", "diffusion"), [(0.1, 0.15), (0, 0)])
def test_avoidance_adds_to_diffusion_unless_there_is_none(D, diffusion):
    waves = field(100 + np.sin(np.arange(16) * np.pi / 4))
    run = simulate(waves, {"ticks": 1, "D": D, "gamma": -0.05}, engine="meanfield")
    modes = analysis.mode_growth(run)
    assert np.allclose(modes[["measured", "predicted"]].T, 1 - diffusion * modes["q"])


def test_no_growth_is_predicted_with_a_signal():
    law = {"ticks": 2, "D": 0.1, "gamma": 0.05}
    run = simulate(field([9, 10, 11, 10]), law, engine="meanfield", signal={"decay": 0.5})
    assert analysis.mode_growth(run)["predicted"].isna().all()

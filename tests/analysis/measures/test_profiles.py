import analysis
from tests.support.build import field, simulate


def test_restoration_error():
    run = simulate(field([0, 4]), {"ticks": 1, "D": 0.125}, engine="meanfield")
    assert analysis.restoration_error(run)["error"].tolist() == [0, 0.5]

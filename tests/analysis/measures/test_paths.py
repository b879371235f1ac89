import numpy as np
import pytest

import analysis
import particles
from tests.support.build import field, simulate
from tests.support.by_hand import changed_by_hand


@pytest.mark.parametrize(
    ("lattice", "z"),
    [
        ({"shape": [4]}, 2),
        ({"shape": [4, 5, 3]}, 6),
        ({"shape": [4, 4], "geometry": "hexagonal"}, 6),
    ],
)
def test_displacement_is_unwrapped(lattice, z):
    run = simulate(
        {"kind": "uniform", "agents": 5000},
        {"ticks": 100, "D": 0.1},
        lattice=lattice,
        record={"every": 1, "tracks": 5000},
    )
    assert analysis.mean_squared_displacement(run)["msd"].iloc[-1] == pytest.approx(
        z * 0.1 * 100, rel=0.08
    )


def test_displacement_is_refused_where_unwrapping_would_guess():
    run = simulate(
        {"kind": "uniform", "mean": 9},
        {"ticks": 200, "D": 0.4},
        shape=[10],
        record={"every": 100, "tracks": 50},
    )
    with pytest.raises(particles.InputError, match="too far apart"):
        analysis.mean_squared_displacement(run)


def test_mean_step_is_the_difference_of_the_two_probabilities():
    law = {"ticks": 200, "D": 0.1, "gamma": 0.1, "senses": "landscape"}
    run = simulate(
        field([1000, 2000, 3000]),
        law,
        lattice={"boundary": "reflecting"},
        record={"every": 1, "tracks": 6000},
    )
    assert np.allclose(analysis.mean_step(run)["step"], [0.2, 0.05, -0.1], atol=0.004)


def test_a_removed_agent_counts_until_it_is_removed():
    run = changed_by_hand()
    assert run.tracks.groupby("tick").size().iloc[-1] < 1500
    table = analysis.mean_squared_displacement(run)
    assert (abs(table["msd"] - 4 * 0.02 * table["tick"]) <= table["high"] - table["low"]).all()
    assert analysis.mean_step(run)["samples"].sum() == (run.tracks["tick"] > 0).sum()

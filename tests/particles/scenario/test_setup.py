import pytest

import particles
from tests.support.build import saved, scenario, simulate


def test_an_omitted_seed_is_drawn_and_recorded():
    one, other = (
        simulate({"kind": "random", "agents": 99}, {"ticks": 1, "D": 0.1}, shape=[9], seed=None)
        for _ in "12"
    )
    assert one.scenario.seed != other.scenario.seed
    assert particles.simulate(one.scenario).density.identical(one.density)


@pytest.mark.parametrize(("shape", "dims"), [([3], "x"), ([3, 2], "yx"), ([3, 2, 4], "zyx")])
def test_the_shape_of_a_run(shape, dims):
    run = simulate(
        {"kind": "uniform"}, {"ticks": 7, "D": 0.1}, shape=shape, record={"every": 3, "tracks": 2}
    )
    assert run.density.dims == ("tick", *dims)
    assert run.density["tick"].to_numpy().tolist() == [0, 3, 6, 7]
    assert list(run.tracks) == ["agent", "tick", *dims[::-1]]
    assert list(run.transitions) == ["phase", "c_i", "c_j", "trials", "moves"]


def test_a_network_names_its_sites():
    lattice = {"geometry": "network", "edges": saved("from,to\nden,hall\nhall,yard\n")}
    loaded = scenario(
        {"kind": "point", "at": "yard"},
        {"ticks": 1, "D": 0.5},
        lattice=lattice,
        engine="meanfield",
        record={"tracks": 1},
    )
    run = particles.simulate(loaded)
    assert run.density[-1].to_series().to_dict() == {"den": 0, "hall": 500, "yard": 500}
    assert run.tracks["site"][0] == "yard"

from unittest import mock

import numpy as np
import pytest

import particles
from particles.simulation.engines import laplacian
from particles.simulation.world import new_world
from tests.support import plain
from tests.support.build import (
    assert_same_run,
    every_thread,
    field,
    saved,
    scenario,
    simulate,
)

LAW = {"ticks": 5, "D": 0.05, "gamma": 0.05}
# Each site is tied to the next, and some to sites in the share of any other thread.
CHORDS = (
    "source,target\n" + "".join(f"{k},{(k + 1) % 300}\n" for k in range(300)) + "5,170\n70,260\n"
)


@mock.patch.object(laplacian, "_CELLS_PER_THREAD", 16)
@pytest.mark.parametrize("threads", [1, 3, 4])
@pytest.mark.parametrize(
    "lattice",
    [
        {"shape": [37]},
        {"shape": [130, 200], "boundary": ["reflecting", "periodic"]},
        {"shape": [5, 1, 2]},
        {"shape": [40, 2]},
        {"shape": [3, 17], "boundary": "periodic"},
        {"shape": [4, 5, 70], "boundary": "reflecting"},
        {"shape": [90, 99], "disc": 30},
        {"shape": [12, 13], "disc": 5},
        {"shape": [6, 9], "geometry": "hexagonal"},
        {"geometry": "network", "edges": saved("source,target\n0,1\n0,2\n0,3\n2,3\n")},
        {"geometry": "network", "edges": saved(CHORDS)},
    ],
)
def test_laplacian_is_the_printed_equation(lattice, threads):
    phases = (
        {"ticks": 2, "D": 0.1},
        {"ticks": 1, "D": 0.01, "gamma": 0.05, "capacity": 3},
        {"ticks": 1, "gamma": 0.01},
        {"ticks": 1, "gamma": 0.02, "capacity": 1},
    )
    tables = {"kind": "random", "low": 1, "high": 2}, *phases
    world = new_world(
        scenario(*tables, lattice=lattice, repeat=3, engine="laplacian"), threads, None, None
    )
    C = world.density[0].copy()
    for tick in range(12):
        _, phase = plain.phase_at(world.scenario, tick)
        crowding = C / phase.capacity * (1 - C / phase.capacity) if phase.capacity else 1
        C = C + (phase.D - phase.gamma * crowding) * (C[world.lattice.neighbours] - C[:, None]).sum(
            axis=1
        )
    with every_thread():
        world.advance_to(12)
    assert np.allclose(world.density[0], C, rtol=1e-13, atol=0)
    assert not world.warnings()


@pytest.mark.slow
@pytest.mark.parametrize(
    "lattice",
    [
        {"shape": [130, 200], "boundary": ["periodic", "reflecting"]},
        {"shape": [150, 170], "geometry": "hexagonal", "disc": 80},
        {"shape": [30, 30, 30]},
    ],
)
def test_laplacian_has_the_same_bits_on_any_number_of_threads(lattice):
    phases = {"ticks": 1, "D": 0.1}, {"ticks": 1, "gamma": 0.6, "capacity": 1}
    tables = {"kind": "random", "low": 0.4, "high": 0.6}, *phases
    loaded = scenario(*tables, lattice=lattice, repeat=20, engine="laplacian", record={"every": 27})
    with every_thread():
        one, two, three = (particles.simulate(loaded, threads=threads) for threads in (1, 2, 3))
    assert_same_run(one, two)
    assert_same_run(one, three)


def test_laplacian_is_the_mean_field_while_no_cap_binds():
    tables = {"kind": "random", "low": 100, "high": 120}, LAW | {"gamma": 0.07}
    one, other = (
        simulate(*tables, shape=[9, 7], engine=e).density for e in ("laplacian", "meanfield")
    )
    assert np.allclose(one, other, rtol=1e-12)


def test_laplacian_says_when_it_goes_negative_even_between_frames():
    phases = {"ticks": 1, "gamma": 0.1}, {"ticks": 30, "D": 0.3}
    with pytest.warns(RuntimeWarning, match="negative at tick 1\\."):
        run = simulate(field([0, 9, 0, 0]), *phases, engine="laplacian", record={"every": 31})
    assert (run.density >= 0).all()
    assert "negative" in run.warnings[0]


@pytest.mark.parametrize("place", [(0, 0), (0, 30), (3, 0), (3, 30), (6, 65)])
def test_a_mishap_is_noticed_in_a_corner_along_a_wall_or_inside(place):
    """A pit goes negative at once, and alone. A peak nears the largest float, and passes it."""
    pit, peak = np.ones((2, 8, 67))
    pit[place], peak[place] = 0, 1e279
    with pytest.warns(RuntimeWarning, match="negative at tick 1\\."):
        simulate(field(pit), {"ticks": 1, "gamma": 0.01}, engine="laplacian")
    phases = {"ticks": 1, "gamma": 1e28}, {"ticks": 2, "gamma": 100}
    with pytest.raises(particles.SimulationError, match=r"overflowed at tick 2\b"):
        simulate(field(peak), *phases, engine="laplacian")


def test_laplacian_stops_at_the_tick_of_an_overflow():
    # The ripple is multiplied by 1 + 4 × 250 = 1001 in a tick, and 1001**103 passes 1e308.
    with pytest.raises(particles.SimulationError, match=r"overflowed at tick 103\b.*gamma = 250"):
        simulate(field([0, 2]), {"ticks": 500, "gamma": 250}, engine="laplacian")


def test_the_frames_before_an_overflow_are_kept():
    tables = field([0, 2]), {"ticks": 500, "gamma": 250}
    simulation = particles.Simulation(scenario(*tables, engine="laplacian", record={"every": 10}))
    for _ in range(2):
        with pytest.raises(particles.SimulationError, match="overflowed at tick 103"):
            simulation.advance()
    run = simulation.to_run()
    assert not run.complete
    assert run.density["tick"].to_numpy().tolist() == list(range(0, 101, 10))
    assert np.isfinite(run.density).all()

import math
import tracemalloc
from unittest import mock

import numpy as np
import pytest

import particles
from particles.kernels import bins, pairs
from particles.scenario.keys import Record
from particles.simulation.engines import agents as agents_engine
from particles.simulation.world import World, new_world
from tests.support import plain
from tests.support.build import (
    assert_same_run,
    field,
    hills,
    scenario,
    simulate,
)

LAW = {"ticks": 5, "D": 0.05, "gamma": 0.05}


def agent_by_agent():
    return mock.patch.multiple(
        agents_engine, SPARSE_BELOW=math.inf, _SPARSE_BELOW_WITHOUT_TABLE=math.inf
    )


@pytest.mark.parametrize("law", [LAW, LAW | {"gamma": -0.1}])
def test_the_three_agent_loops_make_the_same_moves(law):
    """Among two million draws, a few hundred are ties."""
    counts = simulate(hills(400_000), LAW, shape=[12, 12]).density[0].to_numpy()
    crowded = simulate(field(counts), law, record={"tracks": 1000})
    with agent_by_agent():
        assert_same_run(simulate(field(counts), law, record={"tracks": 1000}), crowded)
    independent = simulate(field(counts), law | {"senses": "landscape"})
    assert independent.density[1].identical(crowded.density[1])


@pytest.mark.parametrize("shape", [(256, 256), (257, 256)])
def test_a_crowd_reaches_the_last_cell_whether_or_not_16_bits_can_name_it(shape):
    tables, keys = (field(np.full(shape, 5)), LAW), {"record": {"tracks": 3000}}
    crowded = simulate(*tables, **keys)
    with agent_by_agent():
        assert_same_run(simulate(*tables, **keys), crowded)


@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_a_probability_finer_than_a_draw_is_kept(engine):
    """200 moves are expected; the bounds are five standard errors, a false alarm in a million."""
    run = simulate(
        {"kind": "uniform", "mean": 1e6}, {"ticks": 10, "D": 1e-6}, shape=[10], engine=engine
    )
    assert 130 < run.transitions["moves"].sum() < 270


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_one_tick_has_the_exact_covariance(engine):
    """Each of 21 covariances is held to five standard errors: a false alarm in 80,000."""
    law = {"ticks": 1, "D": 0.1, "gamma": 0.1}
    world = new_world(
        scenario(field([[300, 5, 40], [0, 12, 900]]), law, engine=engine), 1, None, None
    )
    C, neighbours, samples = world.density[0], world.lattice.neighbours.tolist(), 4000
    chances = np.zeros((6, 6))
    for i, row in enumerate(plain.probabilities(world.scenario.phase[0], neighbours, C, C)):
        np.add.at(chances[i], [*neighbours[i], i], [*row, 1 - sum(row)])
    exact = sum(n * (np.diag(p) - np.outer(p, p)) for n, p in zip(C, chances, strict=True))
    untallied = world.scenario.model_copy(update={"record": Record(transitions=False)})
    start, ends = world.setup.with_scenario(untallied), []
    for replica in range(samples):
        fork = World(start, 1, replica=replica)
        fork.advance_to(1)
        ends.append(fork.density[0])
    error = np.sqrt((np.outer(np.diag(exact), np.diag(exact)) + exact**2) / samples)
    seen = np.cov(np.array(ends).T)
    assert (np.abs(seen - exact) < 5 * error).all()
    # Edges drawn as independent binomials would fail.
    departures = chances * (1 - np.eye(6))
    independent = (C[:, None] * departures * (1 - departures)).sum(axis=1) + C @ (
        departures * (1 - departures)
    )
    assert (np.abs(np.diag(seen) - independent) > 5 * np.diag(error)).any()


def test_tracks_are_a_fair_sample():
    run = simulate(field([1000, 0, 9000]), {"ticks": 1}, record={"tracks": 2000})
    assert (run.tracks.query("tick == 0")["x"] == 0).mean() == pytest.approx(0.1, abs=0.03)


def peak_bytes(tables, **keys):
    loaded = scenario(*tables, **keys)
    tracemalloc.start()
    with (  # It traces only NumPy's memory.
        mock.patch.object(bins, "sparse_zeros", bins.aligned_zeros),
        mock.patch.object(pairs, "sparse_zeros", bins.aligned_zeros),
    ):
        particles.simulate(loaded)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.slow
@pytest.mark.parametrize("senses", ["density", "landscape"])
def test_memory_grows_by_two_or_four_bytes_an_agent_and_not_with_ticks(senses):
    def peak(agents, ticks, side=32):
        tables = hills(agents), LAW | {"ticks": ticks, "senses": senses}
        return peak_bytes(tables, shape=[side, side], record={"every": ticks})

    peak(10**4, 1)  # Compiling allocates.
    assert peak(10**4, 3000) - peak(10**4, 30) < 2e6
    for side, bytes_each in [(32, 2), (300, 4)]:
        growth = peak(2 * 10**7, 1, side) - peak(10**7, 1, side)
        assert growth < (bytes_each + 0.5) * 10**7


@pytest.mark.parametrize("agents", [100, 600])
def test_a_thin_crowd_that_avoids_looks_up_the_same_law(agents):
    tables = {"kind": "uniform", "agents": agents}, LAW | {"ticks": 300, "gamma": -0.04}
    keys = {"shape": [16, 16], "record": {"tracks": 100}}
    looked_up = simulate(*tables, **keys)
    with mock.patch.object(agents_engine, "SPARSE_BELOW", 0):
        assert_same_run(simulate(*tables, **keys), looked_up)

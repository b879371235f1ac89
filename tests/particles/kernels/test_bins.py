import copy
from unittest import mock

import numpy as np
import pytest

import particles
from particles.kernels import bins
from tests.support.build import LAW, assert_same_run, every_thread, scenario


@pytest.mark.slow
@pytest.mark.parametrize(
    ("engine", "agents"), [("agents", 3000), ("agents", 300_000), ("counts", 300_000)]
)
def test_parts_round_alike_on_any_threads_and_after_a_copy(engine, agents):
    """There are four parts, or two for the 3,000 walkers. Three threads cannot share them out."""
    phases = LAW | {"ticks": 3, "radius": 1}, LAW | {"ticks": 2}
    loaded = scenario(
        {"kind": "uniform", "agents": agents}, *phases, shape=[250, 270], engine=engine
    )
    alone = particles.simulate(loaded, threads=1)
    with every_thread():
        for threads in (2, 3, 4):
            assert_same_run(particles.simulate(loaded, threads=threads), alone)
    simulation = particles.Simulation(loaded)
    for ticks in (2, 2, 1):
        simulation.advance(ticks)
        simulation = copy.deepcopy(simulation)
    assert_same_run(simulation.to_run(), alone)
    with mock.patch.object(bins, "_SITES_TO_SPLIT", ()):
        in_one_part = particles.simulate(loaded).transitions
    assert np.allclose(in_one_part, alone.transitions, rtol=1e-12, atol=0)

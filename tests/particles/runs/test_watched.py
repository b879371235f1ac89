import numpy as np
import pandas as pd
import pytest

import particles
from particles.runs import WatchedSimulation
from tests.support.build import LAW, assert_same_run, field, scenario, small


def watched(one):
    return WatchedSimulation(one, threads=1, response=None)


@pytest.mark.parametrize("senses", ["density", "landscape"])
def test_frames_thin_out_and_moves_are_shelved_yet_the_run_replays(senses, tmp_path):
    simulation = watched(small(LAW | {"senses": senses}, record={"every": 3, "tracks": 2}))
    for turn in range(12):
        simulation.change(gamma=0.004 * turn)
        simulation.advance(151)
    saved = simulation.save(tmp_path)
    assert saved.scenario.record.every == 24
    assert_same_run(saved, particles.simulate(particles.load_scenario(tmp_path)))
    assert simulation.to_run().density.sizes["tick"] == 77
    on_disk = [not sums.flags.writeable for sums in simulation._world.move_sums()[0].values()]
    assert on_disk == [True] * 10 + [False] * 2
    last = saved.transitions.query("phase == 11").reset_index(drop=True)
    pd.testing.assert_frame_equal(simulation.transitions_in(11, 0), last)


def test_the_mean_field_starts_from_the_agents_and_meets_the_same_changes():
    simulation = watched(small())
    start = simulation.density.to_numpy()
    alone = particles.Simulation(scenario(field(start), LAW, engine="meanfield"))
    for one in (simulation, alone):
        one.advance(3)
        one.change(gamma=0.1)
        one.add_agents(500 * np.eye(8))
        one.advance(3)
    agents, mean_field = (now.density.reshape(8, 8) for now in simulation.snapshots())
    np.testing.assert_array_equal(mean_field, alone.density)
    assert agents.sum() == 24_000


def test_an_engine_without_agents_has_no_twin_and_no_moves():
    simulation = watched(small(engine="meanfield"))
    simulation.advance(2)
    assert len(simulation.snapshots()) == 1
    assert simulation.transitions_in(0, 0) is None

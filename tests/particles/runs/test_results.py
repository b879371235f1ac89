import copy
import dataclasses
import pickle

import numpy as np
import pytest

import particles
from tests.support.build import assert_same_run, hills, scenario

LAW = {"ticks": 4, "D": 0.05}


def test_a_run_first_read_after_more_ticks_is_still_that_of_its_own_tick(small):
    stopped, going = particles.Simulation(small), particles.Simulation(small)
    for simulation in (stopped, going):
        simulation.advance(4)
    early = going.to_run()
    going.advance(4)
    assert_same_run(early, stopped.to_run())
    assert not np.shares_memory(early.density, going.to_run().density)


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_run_is_copied_pickled_and_revised_before_it_is_read(small, tmp_path, is_stored):
    def fresh():
        return particles.simulate(small, tmp_path if is_stored else None, force=True)

    for twin in (copy.deepcopy(fresh()), pickle.loads(pickle.dumps(fresh()))):
        assert_same_run(twin, particles.simulate(small))
    run = fresh()
    assert run.tracks is run.tracks
    assert len(dataclasses.replace(run, tracks=run.tracks[:3]).tracks) == 3
    with pytest.raises(dataclasses.FrozenInstanceError):
        run.tracks = None


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_frame_tells_its_arena_and_its_hexagons(tmp_path, is_stored):
    def last_frame(**lattice):
        loaded = scenario(hills(900), LAW, shape=[8, 8], lattice=lattice)
        return particles.simulate(loaded, tmp_path if is_stored else None, force=True).density[-1]

    assert set(last_frame().coords) == {"tick", "y", "x"}
    arena = last_frame(disc=3)
    assert 0 < arena["is_open"].sum() < 64
    assert arena.where(arena["is_open"]).sum() == 900
    assert last_frame(geometry="hexagonal")["geometry"] == "hexagonal"

"""Frames that are written straight into their series equal those that are copied one by one."""

from unittest import mock

import numpy as np
import pytest

import particles
from particles.kernels.stages import frames
from particles.runs.memory_series import MemorySeries
from particles.simulation import frame_batch
from tests.support.build import LAW, assert_same_run, every_thread, scenario


def every_tick(agents, engine="agents", shape=(16, 16), ticks=40):
    return scenario(
        {"kind": "uniform"},
        LAW | {"ticks": ticks},
        shape=list(shape),
        engine=engine,
        species=[{"name": "a", "agents": agents}, {"name": "b", "agents": 300}],
        signal={"decay": 0.1},
        record={"every": 1, "tracks": 5},
    )


def copied_one_by_one(keys):
    with mock.patch.object(MemorySeries, "room", return_value=np.empty(0)):
        return particles.simulate(keys, threads=1)


@pytest.fixture(autouse=True)
def room_for_one_frame(monkeypatch):
    monkeypatch.setattr(frame_batch, "_BYTES_IN_BATCH", 1)


@pytest.mark.parametrize("is_stored", [False, True])
@pytest.mark.parametrize(
    ("engine", "agents"), [("agents", 500), ("agents", 70_000), ("meanfield", 500)]
)
def test_every_series_is_the_same(engine, agents, is_stored, tmp_path):
    keys = every_tick(agents, engine)
    with every_thread():
        run = particles.simulate(keys, tmp_path / "run" if is_stored else None, threads=3)
    assert_same_run(run, copied_one_by_one(keys))


def test_fetching_pages_ahead_spoils_no_frame():
    shape = 400, 401
    keys = every_tick(70_000, shape=shape, ticks=24)
    assert 3 * frames._AHEAD // (2 * np.prod(shape)) < keys.ticks
    with every_thread():
        assert_same_run(particles.simulate(keys, threads=2), copied_one_by_one(keys))


def test_looks_and_a_group_that_outgrows_its_counts_spoil_no_frame():
    def stepped():
        simulation = particles.Simulation(every_tick(500))
        for newcomers in (1, 70_000, 1, 1, 1):  # This goes past the scenario's end.
            simulation.advance(11)
            assert simulation.density.sum() == simulation.to_run().density[-1].sum()
            simulation.add_agents(newcomers, at=(1, 1), species="a")
        return simulation.to_run()

    run = stepped()
    with mock.patch.object(MemorySeries, "room", return_value=np.empty(0)):
        assert_same_run(run, stepped())


def test_frames_are_made_where_they_are_kept():
    copied, extend = set(), MemorySeries.extend

    def watched(series, ticks, observations):
        if not np.shares_memory(series.room(), observations):
            copied.update(ticks.tolist())
        extend(series, ticks, observations)

    with mock.patch.object(MemorySeries, "extend", watched):
        particles.simulate(every_tick(500))
    assert 0 in copied
    assert copied <= {0, 40}

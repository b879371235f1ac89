import numpy as np
import pytest
import xarray as xr

import particles
from tests.support.build import LAW, assert_same_run, field, scenario, small


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield"])
def test_a_saved_simulation_goes_on_and_each_folder_replays(engine, tmp_path):
    simulation = particles.Simulation(small(engine=engine))
    for name, gamma in [("first", 0.08), ("second", -0.02)]:
        simulation.advance(3)
        simulation.to_run()  # It leaves a frame between those of a replay.
        simulation.change(gamma=gamma)
        simulation.advance(6)
        assert simulation.save(tmp_path / name).complete
    for name, ticks in [("first", [0, 4, 8, 9]), ("second", [0, 4, 8, 12, 16, 18])]:
        stored = particles.open_run(tmp_path / name)
        assert stored.density.tick.to_numpy().tolist() == ticks
        assert_same_run(stored, particles.simulate(particles.load_scenario(tmp_path / name)))


def test_a_folder_holds_its_inputs_its_signal_and_its_interventions(tmp_path):
    signal = {"deposit": 1, "decay": 0.1}
    simulation = particles.Simulation(scenario(field(np.full((8, 8), 50)), LAW, signal=signal))
    simulation.advance(2)
    simulation.add_agents(7, at=(1, 1))
    simulation.save(tmp_path / "run")
    stored = particles.open_run(tmp_path / "run")
    assert stored.density[-1].sum() == 64 * 50 + 7
    xr.testing.assert_identical(stored.signal[-1], simulation.signal)
    assert stored.interventions == simulation.to_run().interventions != ()
    assert "cannot be replayed" in stored.warnings[-1]
    assert list((tmp_path / "run" / "inputs").glob("*.npy"))


def test_only_force_replaces_a_run(tmp_path):
    simulation = particles.Simulation(small())
    simulation.advance(2)
    simulation.save(tmp_path)
    simulation.advance(2)
    with pytest.raises(particles.InputError, match="already exists"):
        simulation.save(tmp_path)
    assert particles.open_run(tmp_path).scenario.ticks == 2
    assert simulation.save(tmp_path, force=True).scenario.ticks == 4


def test_what_no_scenario_can_tell_is_refused_before_anything_is_written(tmp_path):
    turns = {"ticks": 1, "D": 0.05}, {"ticks": 1, "gamma": 0.01}
    simulation = particles.Simulation(
        small(*turns, repeat=2, engine="meanfield", record={"every": 500})
    )
    with pytest.raises(particles.InputError, match="before the first tick"):
        simulation.save(tmp_path / "run")
    simulation.advance(10_001)
    with pytest.raises(particles.InputError, match="end of a cycle"):
        simulation.save(tmp_path / "run")
    assert not (tmp_path / "run").exists()
    simulation.advance(1)
    assert simulation.save(tmp_path / "run").scenario.repeat == 5001

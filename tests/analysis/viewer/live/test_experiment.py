import numpy as np
import pytest

import particles
from particles import limits
from tests.support.build import LAW, assert_same_run, small
from tests.support.live import experiment

TURNS = {"ticks": 1, "D": 0.05}, {"ticks": 2, "gamma": 0.02, "capacity": 900}
EVERY_KEY = LAW | {"exponent": 0.9, "threshold": 0.01, "ceiling": 900, "radius": 1, "delay": 2}
SPECIES = [
    {"name": "St. Ives", "gamma": 0.1, "D": 0.02},
    {"name": "bees", "gamma": 0, "weights": {"St. Ives": 2}},
]
KINDS = {
    "every key": lambda: small(EVERY_KEY),
    "species": lambda: small({"ticks": 9, "D": 0.05}, species=SPECIES),
    "attractor": lambda: small(attractor={"path": np.eye(8), "weight": 30}),
    "signal": lambda: small(signal={"deposit": 1, "decay": 0.1, "background": 2}),
    "sequence": lambda: small(*TURNS),
    "cycle": lambda: small(*TURNS, repeat=4, attractor={"path": np.eye(8)}),
}


def values(live):
    return {one.key: one.value for one in live.sliders()}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_each_slider_takes_both_its_ends_and_the_saved_run_replays(kind, tmp_path):
    live = experiment(KINDS[kind]())
    for slider in live.sliders():
        for value in (slider.low, slider.high, slider.value):
            live.set(slider.key, value)
            live.simulation.advance(live.stride)
            assert values(live)[slider.key] == value
    saved = live.simulation.save(tmp_path)
    assert not saved.interventions
    assert_same_run(saved, particles.simulate(particles.load_scenario(tmp_path)))


def test_a_change_acts_on_the_very_next_tick():
    live = experiment(small())
    live.simulation.advance(2)
    live.set(("D",), 0)
    live.set(("gamma",), 0)
    before = live.simulation.density.to_numpy()
    live.simulation.advance(1)
    np.testing.assert_array_equal(live.simulation.density, before)


def test_a_refused_value_loses_nothing():
    steep = {"lattice.shape": [16, 16], "initial.sigma": 99, "initial.agents": 1e4}
    live = experiment("exchange", steep)
    live.simulation.advance(2)
    with pytest.raises(particles.InputError, match="largest D that fits"):
        live.set(("D",), 0.25)
    live.reset()
    assert values(live) == {("D",): 0.05}


def test_a_run_takes_no_more_changes_than_can_be_saved(monkeypatch):
    monkeypatch.setattr(limits, "PHASES", 2)
    live = experiment(small())
    live.simulation.advance(1)
    live.set(("D",), 0.1)
    live.simulation.advance(1)
    with pytest.raises(particles.InputError, match="reset"):
        live.set(("D",), 0.2)


def test_reset_keeps_the_sliders_but_brings_a_sequence_back():
    for scenario, gamma, end in [(small(), 0.2, None), (small(*TURNS), 0, 3)]:
        live = experiment(scenario)
        live.set(("gamma",), 0.2)
        live.simulation.advance(2)
        assert live.end is None
        live.reset()
        assert (live.tick, values(live)["gamma",], live.end) == (0, gamma, end)


def test_phases_that_take_turns_start_again_and_keep_taking_turns():
    live = experiment(small(*TURNS, repeat=4))
    live.simulation.advance(live.stride)
    assert (live.tick, live.phase) == (3, 1)
    live.set(("phase", 0, "D"), 0.1)
    assert (live.tick, live.setup.scenario.repeat) == (0, 4)


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield", "laplacian"])
def test_dropped_agents_reach_the_mean_field_too(engine):
    live = experiment(small(engine=engine))
    before = [now.density.ravel().astype(float) for now in live.simulation.snapshots()]
    assert live.drop(np.r_[1, 3, np.zeros(62)], 0) == 1000
    for old, now in zip(before, live.simulation.snapshots(), strict=True):
        np.testing.assert_allclose(now.density.ravel() - old, np.r_[250, 750, np.zeros(62)])
    with pytest.raises(particles.InputError, match="wall"):
        live.drop(np.zeros(64), 0)

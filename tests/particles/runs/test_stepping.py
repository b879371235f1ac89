import copy
import pickle
import signal
import subprocess
import sys
from unittest import mock

import numpy as np
import pytest

import particles
from particles.simulation.programs import Programs
from tests.support.build import LAW, assert_same_run, small


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield", "laplacian"])
def test_steps_of_any_size_give_the_run_of_simulate(engine):
    loaded = small(LAW | {"ticks": 3}, {"ticks": 2, "D": 0.1}, repeat=3, engine=engine)
    simulation = particles.Simulation(loaded)
    for ticks in (1, 0, 6, 2):
        simulation.advance(ticks)
        assert simulation.density.sum() == pytest.approx(20_000)
        assert simulation.transitions["trials"].sum() in (0, 80_000 * simulation.tick)
    simulation.advance()
    assert_same_run(simulation.to_run(), particles.simulate(loaded))


@pytest.mark.parametrize("senses", ["density", "landscape"])
def test_changes_are_phases_that_the_recorded_scenario_replays(senses):
    simulation = particles.Simulation(small(LAW | {"senses": senses}))
    for step in range(11):  # More phases than are kept open.
        simulation.advance(2)
        simulation.change(gamma=0.01 * step)
    simulation.advance(30)
    run = simulation.to_run()
    assert [phase.ticks for phase in run.scenario.phase] == [2] * 11 + [30]
    assert run.scenario.phase[-1].gamma == 0.1
    assert_same_run(run, particles.simulate(run.scenario))


def test_many_repeated_phases_keep_their_own_statistics():
    run = particles.simulate(small(*[{"ticks": 1, "D": 0.02 * k} for k in range(12)], repeat=5))
    totals = run.transitions.groupby("phase")[["trials", "moves"]].sum()
    assert (totals["trials"] == 5 * 80_000).all()
    assert np.allclose(totals["moves"] / totals["trials"], 0.02 * np.arange(12), atol=0.004)


def test_an_earlier_run_is_not_changed_by_going_on():
    simulation = particles.Simulation(small())
    simulation.advance(5)
    early, density = simulation.to_run(), simulation.density
    simulation.advance(100)
    assert early.scenario.ticks == 5
    assert early.density[-1].identical(density)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"D": 0.3}, "above 1/z"),
        ({"gama": 1}, "Did you mean"),
        ({"delay": 2}, "no more of the past"),
    ],
)
def test_a_refused_change_changes_nothing(keys, message):
    simulation = particles.Simulation(small())
    simulation.advance(4)
    with pytest.raises(particles.InputError, match=message):
        simulation.change(**keys)
    simulation.advance()
    assert_same_run(simulation.to_run(), particles.simulate(small()))


def test_ctrl_c_inside_a_step_leaves_a_state_that_can_go_on():
    simulation, run = particles.Simulation(small(engine="counts")), Programs.run

    def interrupted(programs, tick, stop, *frames):
        reached = run(programs, tick, min(stop, 4), *frames)
        if reached == 4:
            signal.raise_signal(signal.SIGINT)
        return reached

    with mock.patch.object(Programs, "run", interrupted), pytest.raises(KeyboardInterrupt):
        simulation.advance()
    assert simulation.tick == 4
    simulation.advance()
    assert_same_run(simulation.to_run(), particles.simulate(small(engine="counts")))


def half_way(engine, senses="density"):
    keys = {} if engine == "laplacian" else {"senses": senses, "delay": 2, "radius": 0.5}
    simulation = particles.Simulation(small(LAW | keys, engine=engine))
    simulation.advance(3)
    simulation.change(gamma=0.02)
    simulation.advance(2)
    return simulation


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
@pytest.mark.parametrize(
    "keys", [("agents",), ("agents", "landscape"), ("counts",), ("meanfield",), ("laplacian",)]
)
def test_a_copy_goes_on_to_the_same_bits_and_leaves_the_original_alone(duplicate, keys):
    original, untouched = half_way(*keys), half_way(*keys)
    twin = duplicate(original)
    twin.advance()
    assert original.density.identical(untouched.density)
    for one in (original, untouched):
        one.advance()
        assert_same_run(one.to_run(), twin.to_run())


@pytest.mark.slow
def test_a_pickled_simulation_goes_on_in_a_new_process():
    simulation = half_way("agents")
    program = (
        "import pickle, sys; one = pickle.load(sys.stdin.buffer); one.advance();"
        "pickle.dump(one.to_run(), sys.stdout.buffer)"
    )
    sent = pickle.dumps(simulation)
    done = subprocess.run(
        [sys.executable, "-c", program], input=sent, capture_output=True, check=True
    )
    simulation.advance()
    assert_same_run(pickle.loads(done.stdout), simulation.to_run())


def test_no_result_shares_memory_with_the_simulation():
    simulation = particles.Simulation(small())
    simulation.advance(4)
    run = simulation.to_run()
    for array in (run.density, simulation.density):
        array.values[...] = -1
    for table in (run.tracks, run.transitions, simulation.transitions):
        table.iloc[:, -1] = -1
    simulation.advance()
    assert_same_run(simulation.to_run(), particles.simulate(small()))

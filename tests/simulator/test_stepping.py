"""Stepping from Python, and the user's own response."""

import math
import signal
from unittest import mock

import numpy as np
import pytest

import analysis
import particles
from particles.simulation.engines.counts import Counts
from tests.support.build import assert_same_run, field, hills, scenario

LAW = {"ticks": 12, "D": 0.05, "gamma": 0.04}
SHARPNESS = 1.0


def small(*phases, **keys):
    return scenario(
        hills(20_000),
        *(phases or [LAW]),
        shape=[8, 8],
        **{"record": {"every": 4, "tracks": 3}} | keys,
    )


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
    for step in range(11):  # More phases than the ledger keeps open.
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
    simulation, advance = particles.Simulation(small(engine="counts")), Counts.advance

    def interrupted(engine, stint):
        advance(engine, stint)
        if stint.tick + stint.ticks == 4:
            signal.raise_signal(signal.SIGINT)

    with mock.patch.object(Counts, "advance", interrupted), pytest.raises(KeyboardInterrupt):
        simulation.advance()
    assert simulation.tick == 4
    simulation.advance()
    assert_same_run(simulation.to_run(), particles.simulate(small(engine="counts")))


def weber(S_i, S_j):
    return SHARPNESS * ((S_j - S_i) / S_i)


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield"])
def test_a_function_that_is_webers_law_gives_the_built_in_run(engine):
    run = particles.simulate(small(engine=engine), response=weber)
    assert_same_run(run, particles.simulate(small(engine=engine)))
    assert run.scenario.phase[0].response == "custom"
    assert run.provenance["response"].endswith("weber")


def test_a_function_is_compiled_again_when_a_global_changes():
    first = particles.simulate(small(), response=weber)
    with mock.patch.dict(weber.__globals__, SHARPNESS=2.0):
        doubled = particles.simulate(small(), response=weber)
    assert not doubled.density.equals(first.density)
    assert doubled.density.equals(particles.simulate(small(LAW | {"gamma": 0.08})).density)


def test_a_stored_run_needs_its_function_again(tmp_path):
    particles.simulate(small(), tmp_path, response=weber)
    stored = particles.open_run(tmp_path)
    assert stored.provenance["response"].endswith("weber")
    for again in (
        lambda: particles.simulate(stored.scenario),
        lambda: analysis.compare_meanfield(stored),
    ):
        with pytest.raises(particles.InputError, match="Python function"):
            again()
    assert len(analysis.compare_meanfield(stored, response=weber, replicates=3)) == 4


@pytest.mark.parametrize("function", [lambda a, b: a - b, lambda a, b: math.log(a) * a])
def test_a_negative_or_undefined_response_stops_the_run(function):
    with pytest.raises(particles.SimulationError, match="negative number or NaN"):
        particles.simulate(scenario(field([0, 9]), LAW), response=function)


@pytest.mark.parametrize(
    ("function", "phase", "message"),
    [
        (lambda a, b: object(), LAW, "cannot compile"),
        (lambda a: a, LAW, "cannot compile"),
        (weber, {"ticks": 1}, "never be used"),
    ],
)
def test_an_unusable_function_is_refused(function, phase, message):
    with pytest.raises(particles.InputError, match=message):
        particles.simulate(small(phase), response=function)

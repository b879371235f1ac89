import math
from unittest import mock

import pytest

import analysis
import particles
from tests.support.build import LAW, assert_same_run, field, scenario, small

SHARPNESS = 1.0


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

"""Particle averages match the mean field, and these tests can tell when they do not."""

import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import particles
from particles.simulation.world import World
from tests.support import plain
from tests.support.build import field, scenario
from tests.support.strategies import BOUNDARIES, Case, cases

# The chance that one cell of one example fails under the right law. With at most 128 cells in
# each of 300 examples, the suite's false-alarm rate is below 1 in 25,000.
FALSE_ALARM = 1e-9
SCALE, REPLICAS = 20_000, 25
STOCHASTIC = st.sampled_from(["agents", "counts"])


def over_C_j(S_i, S_j):
    return (S_j - S_i) / S_j


def ten_percent_high(S_i, S_j):
    return 1.1 * (S_j - S_i) / S_i


def assert_mean_step_is_meanfield(case, engine, tick, wrong_law=None):
    """Run to `tick`, and from that very state average many next ticks."""
    world = case.on(engine).world()
    densities = [world.density.copy()]
    for step in range(tick):
        world.advance_to(step + 1)
        densities.append(world.density.copy())
    state = {name: array.copy() for name, array in world.state().items()}

    def next_density(start, response, replica):
        fork = World(start, 1, response, density=densities[-1], replica=replica)
        fork.restore(state | {f"engine.{k}.tracers": np.zeros(0) for k in range(len(densities[0]))})
        fork.advance_to(tick + 1)
        return fork.density

    meanfield = next_density(
        world.setup.with_scenario(case.on("meanfield").scenario), case.response, 0
    )
    start, response = world.setup, wrong_law or case.response
    if wrong_law:
        start = particles.Simulation(world.scenario, response=wrong_law)._world.setup
    total = sum(next_density(start, response, 1 + replica) for replica in range(REPLICAS))
    for k, C in enumerate(densities[-1]):
        flow = C[:, None] * np.array(plain.law_now(world.setup, densities, k, case.response)[2])
        traffic = flow.sum(axis=1) + np.bincount(
            world.lattice.neighbours.ravel(), flow.ravel(), C.size
        )
        # A count is a sum of independent 0-or-1 terms, whose variance the traffic bounds. So
        # Bernstein's inequality holds at any size, with no normal approximation.
        log = math.log(2 / FALSE_ALARM)
        bound = np.sqrt(2 * REPLICAS * traffic * log) + 2 * log / 3
        assert (np.abs(total[k] - REPLICAS * meanfield[k]) <= bound).all()


@settings(max_examples=200)
@given(
    st.sampled_from([SCALE, SCALE, 1]).flatmap(lambda scale: cases(scale)), STOCHASTIC, st.data()
)
def test_the_mean_of_one_tick_is_the_meanfield_step(case, engine, data):
    assert_mean_step_is_meanfield(case, engine, data.draw(st.integers(0, case.scenario.ticks - 1)))


@st.composite
def plain_cases(draw, ticks, senses):
    """The paper's own law, on fields of 1 to 4 agents a cell that can be scaled up."""
    shape = draw(st.sampled_from([(48,), (7, 7), (2, 24), (4, 4, 3)]))
    values = 1 + 3 * np.random.default_rng(draw(st.integers(0, 2**32))).random(shape)
    values *= draw(arrays(float, shape, elements=st.sampled_from([1, 0.7])))
    law = {
        "ticks": ticks,
        "D": draw(st.floats(0.03, 0.06)),
        "gamma": draw(st.floats(0.02, 0.05)),
        "senses": draw(senses),
    }
    lattice, seed = {"boundary": draw(BOUNDARIES)}, draw(st.integers(0, 2**32))
    return lambda scale: Case(
        scenario(field(np.rint(values * scale)), law, lattice=lattice, seed=seed)
    )


SENSES = st.sampled_from(["density", "landscape"])


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["agents", "counts"])
@pytest.mark.parametrize("wrong_law", [over_C_j, ten_percent_high])
@settings(max_examples=5, phases=[Phase.generate])
@given(at_scale=plain_cases(1, SENSES))
def test_the_mean_step_test_fails_on_a_wrong_law(engine, wrong_law, at_scale):
    assert_mean_step_is_meanfield(at_scale(SCALE), engine, 0)
    with pytest.raises(AssertionError):
        assert_mean_step_is_meanfield(at_scale(SCALE), engine, 0, wrong_law)


def assert_error_falls_like_root_n(at_scale, engine, wrong_law=None):
    """Over a 1000-fold range of N, the slope of log error on log N is −1/2, give or take 0.08.

    An RMS over 48 cells and 3 runs scatters by about 8%, which makes 0.016 in the slope. So 0.08
    is five standard errors, and the false-alarm rate is about 1e-6 in each example.
    """
    scales, errors = np.array([100, 3000, 100_000]), []
    for scale in scales:
        case = at_scale(scale)
        meanfield = case.on("meanfield").run().density[-1].to_numpy()
        runs = (case.on(engine, seed=case.scenario.seed + k).scenario for k in range(3))
        ends = np.array([particles.simulate(one, response=wrong_law).density[-1] for one in runs])
        errors.append(np.sqrt(np.mean((ends - meanfield) ** 2)) / meanfield.mean())
    assert np.polyfit(np.log(scales), np.log(errors), 1)[0] == pytest.approx(-0.5, abs=0.08)


@settings(max_examples=12)
@given(plain_cases(4, SENSES), STOCHASTIC)
def test_the_error_falls_like_one_over_root_n(at_scale, engine):
    assert_error_falls_like_root_n(at_scale, engine)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["agents", "counts"])
@pytest.mark.parametrize("wrong_law", [over_C_j, ten_percent_high])
@settings(max_examples=2, phases=[Phase.generate])
@given(at_scale=plain_cases(4, SENSES))
def test_the_root_n_test_fails_on_a_wrong_law(engine, wrong_law, at_scale):
    with pytest.raises(AssertionError):
        assert_error_falls_like_root_n(at_scale, engine, wrong_law)

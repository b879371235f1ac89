import math

import pytest

import particles
from analysis.viewer.live.slope import read_slope
from tests.support.build import LAW, field, hills, scenario

FIXED = LAW | {"senses": "landscape", "ticks": 20}


def reading(law, initial=None, **keys):
    run = particles.simulate(scenario(initial or hills(50_000), law, shape=[12, 12], **keys))
    return read_slope(run.transitions, run.scenario.phase[0], 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "law",
    [
        {},
        {"gamma": 0},
        {"gamma": -0.08},
        {"gamma": 0.3},
        {"threshold": 0.2},
        {"response": "saturating", "gamma": 1},
        {"gamma": 1e-4, "exponent": 0},
        {"senses": "density", "radius": 1},
    ],
    ids=str,
)
def test_intervals_cover_gamma_and_exclude_one_that_is_a_little_off(law):
    """At 95% coverage, more than 7 misses in 40 come once in 1,400."""
    found = [reading(FIXED | law, seed=seed) for seed in range(40)]
    assert sum(one.gamma.covers(one.expected) for one in found) >= 33
    assert sum(one.gamma.covers(1.2 * one.expected or 0.01) for one in found) < 20


def test_the_exchange_rule_shows_its_own_slope():
    found = reading({"ticks": 50, "D": 0.05, "rule": "exchange"}, hills(50_000, rms=100))
    assert found.expected == 0.05 / 1.05
    assert found.gamma.covers(found.expected)
    assert found.gamma.low > 0.035


@pytest.mark.parametrize(
    ("law", "initial", "reason"),
    [
        ({"capacity": 900}, None, "crowding"),
        ({"D": 0, "gamma": 0}, None, "Too few"),
        ({}, {"kind": "uniform", "mean": 99}, "faced a rise"),
        ({"gamma": 50}, field([[100, 200] * 6] * 12), "stronger γ"),
        ({"gamma": -50}, field([[100, 200] * 6] * 12), "stronger γ"),
    ],
)
def test_it_says_why_it_cannot_tell(law, initial, reason):
    found = reading(FIXED | law, initial)
    assert math.isnan(found.gamma.value)
    assert reason in found.remark

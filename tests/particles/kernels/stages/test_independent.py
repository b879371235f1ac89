import pytest

import particles
from particles.kernels.stages.independent import longest_leap
from tests.support.build import assert_same_run, hills, scenario


@pytest.mark.parametrize("agents", [0, 1, 200, 10**6, 2**31 - 1, 2**31, 2**32 - 1])
def test_a_leap_cannot_overflow_even_if_all_agents_always_take_one_edge(agents):
    ticks, shift = longest_leap(agents)
    moves, carried = agents * ticks, agents * ticks * (ticks - 1) // 2
    assert moves < 2**shift
    assert moves + (carried << shift) < 2**63


def test_leaps_count_the_trials_of_single_ticks():
    law = {"ticks": 3000, "D": 0.1, "gamma": 0.1, "senses": "landscape"}
    tables = hills(500), law
    keys = {"lattice": {"shape": [9, 9], "boundary": "reflecting"}, "record": {"every": 3000}}
    stepped = particles.Simulation(scenario(*tables, **keys))
    for _ in range(3000):
        stepped.advance(1)
    assert_same_run(stepped.to_run(), particles.simulate(scenario(*tables, **keys)))

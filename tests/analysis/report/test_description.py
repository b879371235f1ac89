import re

from hypothesis import given, settings

import particles
from analysis.report.description import describe, phase_rows, scale_note, sensed_name
from particles.scenario import setup_of
from tests.support import plain
from tests.support.build import field, saved, scenario
from tests.support.strategies import cases


@settings(max_examples=40)
@given(cases())
def test_what_is_said_to_be_sensed_is_what_is_sensed(case):
    setup = setup_of(case.scenario)
    first = setup.first_density()
    for k, population in enumerate(setup.populations):
        for law in map(population.under, case.scenario.phase):
            S, name = plain.sensed(setup, [first], k, law), sensed_name(setup, k, law)
            assert ("density" in name) == (plain.sensed(setup, [first + 1], k, law) != S).any()
            attractor = plain.keys_in(case.scenario, law, "attractor")
            assert ("attractor" in name) == bool(attractor and attractor.weight)
            if scale_note(setup) is None:
                assert (first.sum(axis=0) == S).all()
    assert f"{first.sum():,.0f} agent" in describe(setup)
    assert len(phase_rows(setup)[0]) == len(first) * len(case.scenario.phase)


def test_each_phase_is_described_with_its_own_rates_and_weights():
    law = {"ticks": 1, "D": 0.1, "gamma": 0.1}
    phases = [
        law,
        law | {"attractor": {"weight": 3}, "species": {"ants": {"gamma": -0.2}}},
        law | {"attractor": {"weight": 0}, "signal": {"background": 2}},
    ]
    keys = {"attractor": {"path": saved([1, 2])}, "signal": {}, "species": [{"name": "ants"}]}
    rows, _ = phase_rows(setup_of(scenario(field([3, 4]), *phases, **keys)))
    assert [(row["γ"], row["Senses"], row["Response"]) for row in rows] == [
        ("0.1", "the signal plus the attractor", "Weber's law"),
        ("-0.2", "the signal plus 3 × the attractor", "avoidance: Weber's law"),
        ("0.1", "the signal plus a background of 2", "Weber's law"),
    ]


def test_the_demo_says_why_it_has_two_scales():
    setup = setup_of(particles.load_scenario("stable-landscape"))
    assert describe(setup) == (
        "2,000,000 agents, each of which draws its own moves, on 256 × 256 squares with periodic "
        "edges, for 500 ticks."
    )
    assert re.search(r"30.5 in a cell.*from 50 to 1,859", scale_note(setup))

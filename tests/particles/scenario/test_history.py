import pytest

import particles
from tests.support.build import LAW, assert_same_run, small

SPECIES = [{"name": "C. elegans", "gamma": 0.2}, {"name": "others"}]


def rates(simulation):
    phase, setup = simulation.scenario.phase[-1], simulation.to_run().setup
    return [(one.under(phase).D, one.under(phase).gamma) for one in setup.populations]


def test_changes_to_species_and_the_attractor_add_up_and_replay():
    simulation = particles.Simulation(small(species=SPECIES, attractor=[[500] * 4 + [0] * 4] * 8))
    for keys in (
        {"species": {"C. elegans": {"gamma": 0}}},
        {"species": {"C. elegans": {"D": 0.1}, "others": {"gamma": -0.1}}},
        {"attractor": {"weight": 2}},
        {"attractor.density_weight": 0},
    ):
        simulation.advance(2)
        simulation.change(**keys)
    assert rates(simulation) == [(0.1, 0), (0.05, -0.1)]
    assert dict(simulation.scenario.phase[-1].attractor) == {"weight": 2, "density_weight": 0}
    simulation.advance()
    run = simulation.to_run()
    assert_same_run(run, particles.simulate(run.scenario))
    simulation.change(species=None)
    assert rates(simulation) == [(0.05, 0.2), (0.05, 0.04)]


def test_a_change_that_misses_a_species_says_how_to_reach_it():
    simulation = particles.Simulation(small(species=SPECIES))
    with pytest.warns(UserWarning, match=r"add species=\{'C. elegans': \{'gamma': 0.0\}\}"):
        simulation.change(gamma=0)
    assert rates(simulation) == [(0.05, 0.2), (0.05, 0)]


def test_a_phase_sets_a_species_rates_by_a_dotted_key():
    loaded = particles.load_scenario("responders", {"phase.0.species.drifters.gamma": -0.1})
    assert loaded.phase[0].species["drifters"].gamma == -0.1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"species": {"other": {"D": 0}}}, "Did you mean 'others'"),
        ({"species": {"others": {"D": 0.3}}}, "species.others.D = 0.3 is above 1/z"),
        ({"species": {"others": {"radius": 1}}}, "unknown key 'radius'"),
        ({"attractor": {"weight": 1}}, r"without the table \[attractor\]"),
        ({"signal": {"decay": 1}}, r"without the table \[signal\]"),
    ],
)
def test_refusals_in_a_phase_and_in_a_change(keys, message):
    with pytest.raises(ValueError, match=message):
        small(LAW | keys, species=SPECIES)
    with pytest.raises(particles.InputError, match=message):
        particles.Simulation(small(species=SPECIES)).change(**keys)


def test_names_that_differ_only_in_case_are_changed_apart():
    simulation = particles.Simulation(small(species=[{"name": "A"}, {"name": "a"}]))
    simulation.change(species={"A": {"gamma": 0.1}})
    simulation.change(Species={"a": {"Gamma": 0.2}})
    assert rates(simulation) == [(0.05, 0.1), (0.05, 0.2)]

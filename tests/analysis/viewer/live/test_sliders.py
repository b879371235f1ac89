import pytest

import particles
from analysis.viewer.live.sliders import sliders_of
from particles.scenario import setup_of, shipped_scenarios
from tests.support.build import LAW, small


def sliders(scenario, tick=0):
    setup = setup_of(particles.load_scenario(scenario) if isinstance(scenario, str) else scenario)
    return {".".join(map(str, one.key)): one for one in sliders_of(setup, tick, setup)}


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("group", "D gamma radius"),
        ("exchange", "D"),
        ("saturating", "D gamma power"),
        ("water-hole", "D gamma attractor.weight attractor.density_weight"),
        ("patterns-fine", "phase.0.D phase.0.gamma phase.1.D phase.1.gamma phase.1.capacity"),
    ],
)
def test_each_key_in_use_has_a_slider(name, keys):
    assert list(sliders(name)) == keys.split()


@pytest.mark.parametrize("name", shipped_scenarios())
def test_every_shipped_value_lies_on_its_slider(name):
    for one in sliders(name).values():
        assert one.low <= one.value <= one.high
        assert one.high - one.low >= 100 * one.step or one.key[-1] == "delay"


def test_sliders_show_the_phase_in_force_and_each_species_own_rates():
    assert [sliders("restore-discs", tick)["D"].value for tick in (299, 300)] == [0.01, 0]
    found = sliders("responders")
    assert found["species.responders.gamma"].value == 0.12
    assert found["species.drifters.gamma"].value == 0


def test_gamma_passes_every_legal_d_which_is_marked_only_where_they_can_cancel():
    found = sliders("hexagons")
    assert found["gamma"].low < 0 < found["D"].high <= 1 / 6 < found["gamma"].high
    assert found["gamma"].mark == 0.03
    absolute = sliders(small(LAW | {"gamma": 1e-4, "exponent": 0}))["gamma"]
    assert (absolute.mark, absolute.high) == (None, 3e-4)
    assert sliders("saturating")["gamma"].mark is None

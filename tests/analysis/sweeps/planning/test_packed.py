import particles
from analysis.sweeps.planning.packed import packed


class LaterScenario(particles.Scenario):
    wind: float = 0.0


def test_a_later_key_changes_the_digest_only_when_it_is_used():
    keys = {"lattice": {"shape": [4]}, "initial": {"kind": "uniform"}, "phase": [{"ticks": 1}]}
    today = packed(particles.Scenario.model_validate(keys), {}).digest
    assert packed(LaterScenario.model_validate(keys), {}).digest == today
    assert packed(LaterScenario.model_validate(keys | {"wind": 1}), {}).digest != today

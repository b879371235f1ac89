"""The fitted law, simulated."""

import pytest

import analysis
import particles
from analysis.inference.report.scenario import write_scenarios
from tests.analysis.inference import animals
from tests.analysis.inference.continuous.stages import response


@pytest.mark.slow
@pytest.mark.parametrize("truth", ["weber", "absolute-clumped"])
def test_simulated_agents_drift_as_the_animals_did(truth, tmp_path):
    """At the animals' median density, in units of each one's own diffusion."""
    made = analysis.infer(animals.TRUTHS[truth](200))._workings
    write_scenarios(made, tmp_path)
    scenario = particles.load_scenario(tmp_path / "fitted-law.toml", {"phase.0.ticks": 6000})
    real, simulated = (
        made.response,
        response(particles.simulate(scenario).tracks, with_curves=False),
    )
    drifts = [
        one.gain / (one.floor + real.typical_density) ** one.exponent.value
        for one in (real, simulated)
    ]
    assert simulated.radius.value == pytest.approx(scenario.phase[0].radius, rel=0.25)
    assert drifts[1] == pytest.approx(drifts[0], rel=0.35)

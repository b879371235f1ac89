"""The fitted law, as a scenario."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import analysis
import particles
from analysis.inference.report.scenario import LAW, write_scenarios
from tests.analysis.inference import animals


@pytest.mark.slow
@pytest.mark.parametrize(("strength", "exponent"), [(0.8, 1), (0.4, 0)])
def test_agents_in_the_animals_places_would_drift_as_the_animals_do(strength, exponent, tmp_path):
    """Along x, in units of each one's own diffusion. The fit is good to about a tenth."""
    tracks = animals.weber(200, strength=strength, exponent=exponent)
    made = analysis.infer(tracks)._workings
    write_scenarios(made, tmp_path)
    (law,) = particles.load_scenario(tmp_path / LAW).phase
    cell, true, simulated = made.response.radius.value / law.radius, [], []
    for place in tracks[["x", "y"]].to_numpy().reshape(6000, -1, 2)[::50]:
        x, y = np.rint(place / cell).astype(int).T + 60
        counts = np.zeros((120, 120))
        np.add.at(counts, (x, y), 1)
        S = gaussian_filter(counts, law.radius)
        right, left = (np.maximum(S[x + side, y] - S[x, y], 0) for side in (1, -1))
        simulated.append(law.gamma * (right - left) / S[x, y] ** law.exponent / (law.D * cell))
        apart = (place - place[:, None]) / animals.RADIUS
        weight = np.exp(-(apart**2).sum(axis=2) / 2) - np.eye(len(place))
        slope = (weight * apart[..., 0]).sum(axis=1) / animals.RADIUS
        true.append(strength * slope / (0.05 + weight.sum(axis=1)) ** exponent)
    assert np.corrcoef(np.ravel(true), np.ravel(simulated))[0, 1] > 0.7
    assert np.std(simulated) == pytest.approx(np.std(true), rel=0.25)

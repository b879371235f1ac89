"""The fitted law, as a scenario."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

import analysis
import particles
from analysis.inference.report.scenario import LAW, SCENARIO, write_scenarios
from tests.analysis.inference import animals, datasets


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


def _crowding(places, radius):
    """The mean density of neighbours, from places by [frame, individual, axis]."""
    apart = (places[:, None] - places[:, :, None]) / radius
    return np.exp(-(apart**2).sum(axis=3) / 2).sum(axis=2).mean() - 1


@pytest.mark.slow
def test_simulated_avoiders_keep_apart_as_the_animals_do(tmp_path):
    """Both are compared with walkers that ignore each other, in their own arena."""
    films = [animals.weber(200, strength=one, frames=2000) for one in (-1.5, 0)]
    made = analysis.infer(films[0])._workings
    write_scenarios(made, tmp_path)
    avoiding, ignoring = (
        _crowding(film[["x", "y"]].to_numpy().reshape(-1, 40, 2)[::5], animals.RADIUS)
        for film in films
    )
    simulated = []
    for changes in ({}, {"phase.0.gamma": 0}):
        scenario = particles.load_scenario(tmp_path / LAW, {"record.every": 5} | changes)
        tracks = particles.simulate(scenario).tracks.sort_values(["tick", "agent"])
        places = tracks[["x", "y"]].to_numpy(float).reshape(-1, 40, 2)
        simulated.append(
            _crowding(
                places, animals.RADIUS / made.response.radius.value * scenario.phase[0].radius
            )
        )
    assert avoiding < 0.75 * ignoring
    assert simulated[0] / simulated[1] == pytest.approx(avoiding / ignoring, abs=0.12)


@pytest.mark.slow
def test_lattice_avoiders_get_a_scenario_that_avoids_as_much(tmp_path):
    small = {"agents": 100, "ticks": 500, "lattice": {"shape": [4, 4]}}
    found = analysis.infer(datasets.social(0, D=0.1, gamma=-0.03, **small))
    write_scenarios(found._workings, tmp_path)
    run = particles.simulate(particles.load_scenario(tmp_path / SCENARIO))
    assert run.scenario.phase[0].gamma == pytest.approx(found.fit.gamma.value, rel=1e-3)
    again = analysis.fit_weber(run.transitions, allow_negative=True)
    assert again.gamma.value == pytest.approx(-0.03, abs=0.012)

"""Lattice agents get the lattice's own answers."""

import numpy as np
import pandas as pd
import pytest

import analysis
from tests.analysis.inference.datasets import (
    GAMMA,
    social,
    table_of,
)


@pytest.mark.slow
def test_social_agents_are_found_social_and_weberian():
    """The limits are over four standard errors wide."""
    result = analysis.infer(social(0))
    assert (result.cell, result.step, result.p_social) == (1, 1, 1 / 200)
    assert result.fit.gamma.value == pytest.approx(GAMMA, abs=0.0013)
    assert result.fit.exponent.value == pytest.approx(1, abs=0.2)
    assert [answer[:3] for answer in result.answers.values()] == ["Yes", "It ", "Soc"]


@pytest.mark.slow
def test_absolute_differences_are_told_from_webers_law():
    """The exponent's standard error is about 0.05, so chance all but never fails this."""
    result = analysis.infer(social(1, ticks=800, exponent=0, gamma=0.006))
    assert result.fit.exponent.value == pytest.approx(0, abs=0.3)
    assert "not Weber's law" in result.verdict


@pytest.mark.slow
def test_avoidance_is_a_negative_gamma_and_social():
    """γ's standard error is about 0.002."""
    rng, cells, places = np.random.default_rng(2), np.arange(40) % 20, []
    for _ in range(1500):
        counts, side = np.bincount(cells, minlength=20), rng.choice([-1, 1], 40)
        w = np.maximum(counts[(cells + side) % 20] / counts[cells] - 1, 0)
        cells = (cells + side * (rng.random(40) < 2 * (0.15 - 0.04 * w))) % 20
        places.append(cells)
    result = analysis.infer(table_of(np.array(places)[..., None]))
    assert result.fit.gamma.value == pytest.approx(-0.04, abs=0.01)
    assert result.p_social == 1 / 200
    assert "away from each other" in result.verdict


@pytest.mark.slow
def test_trials_are_fitted_together_and_one_by_one():
    """The limits are about four standard errors wide. In one arena, γ would be 0.015."""
    tracks = pd.concat(
        social(k, agents=100, ticks=600, lattice={"shape": [6, 6]}, D=0.05, gamma=0.025).assign(
            trial=k
        )
        for k in range(3)
    )
    result = analysis.infer(tracks)
    assert result.fit.gamma.value == pytest.approx(0.025, abs=0.0025)
    assert result.exponent.value == pytest.approx(1, abs=0.2)
    assert result.strength.value == pytest.approx(0.5, abs=0.06)
    assert (result.law, result.social, result.p_place) == ("weber", "social", result.p_social)
    assert result.by_trial()["gamma"].tolist() == pytest.approx([0.025] * 3, abs=0.0045)

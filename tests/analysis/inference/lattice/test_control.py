"""The time-shift control."""

import numpy as np
import pytest

import analysis
from analysis.inference.lattice.control import p_value, shifted_gammas
from tests.analysis.inference.datasets import (
    in_fragments,
    on_a_hill,
    social,
)
from tests.analysis.inference.lattice.stages import counter_at


def test_p_counts_the_data_and_both_directions():
    controls = np.arange(-9.0, 10.0)
    assert p_value(50, controls) == p_value(-50, controls) == 1 / 20
    assert p_value(0, controls) == p_value(3, np.full(19, 3.0)) == 1


def test_p_is_exact_when_data_and_controls_are_alike():
    values = np.random.default_rng(0).lognormal(size=21)
    ps = np.array([p_value(values[k], np.delete(values, k)) for k in range(21)])
    assert sorted(ps * 21) == pytest.approx(range(1, 22))


@pytest.mark.slow
@pytest.mark.parametrize("is_fragmented", [False, True])
def test_walkers_on_a_hill_are_seldom_called_social(is_fragmented):
    """At a true rate of 5%, more than 13 of 100 come up once in 2,000."""
    alarms = 0
    for seed in range(100):
        tracks = on_a_hill(seed, agents=60, ticks=200, D=0.1, gamma=0.1)
        counter = counter_at(in_fragments(tracks, seed) if is_fragmented else tracks)
        gamma = analysis.fit_weber(counter.table(), shape="uphill", allow_negative=True).gamma
        controls = shifted_gammas(counter, "uphill", 19, np.random.default_rng(seed))
        alarms += p_value(gamma.value, controls) <= 0.05
    assert alarms <= 13


@pytest.mark.slow
def test_a_hill_looks_like_a_response_but_not_a_social_one():
    """Chance fails this once in 100."""
    result = analysis.infer(on_a_hill(0))
    assert result.fit.responds
    assert result.p_social > 0.01
    assert np.median(result.controls) == pytest.approx(result.fit.gamma.value, abs=0.001)


@pytest.mark.slow
def test_the_seed_decides_the_controls_but_not_the_estimate():
    tracks = social(3, agents=80, ticks=150)
    first, again, other = (analysis.infer(tracks, seed=seed) for seed in (1, 1, 2))
    assert first.verdict == again.verdict
    assert first.controls.tolist() == again.controls.tolist() != other.controls.tolist()
    assert first.fit.gamma.value == other.fit.gamma.value

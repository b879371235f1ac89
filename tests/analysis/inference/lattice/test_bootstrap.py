"""Intervals for the lattice fit."""

import numpy as np
import pandas as pd
import pytest

import analysis
from analysis.inference.lattice.estimate import estimate, rough_gamma
from tests.analysis.inference.datasets import (
    gliders,
    social,
)
from tests.analysis.inference.lattice.stages import counter_at


@pytest.mark.slow
def test_intervals_cover_for_correlated_walkers_where_the_binomial_does_not():
    """Were the coverage 93%, fewer than 31 of 40 would come up once in 4,000."""
    tables, fits = [], []
    for seed in range(40):
        counter = counter_at(gliders(seed, agents=20, frames=2000), 4.0, 2)
        found = estimate(counter, "uphill", np.random.default_rng(seed))
        tables.append(found.transitions)
        fits.append(found.fit)
    truth = analysis.fit_weber(analysis.pool_transitions(tables), shape="uphill")
    assert sum(fit.D.covers(truth.D.value) for fit in fits) >= 31
    assert sum(fit.gamma.covers(truth.gamma.value) for fit in fits) >= 31
    assert sum(analysis.fit_weber(t, shape="uphill").D.covers(truth.D.value) for t in tables) < 31


def test_linear_refits_give_the_interval_that_exact_ones_do():
    counter, rng = counter_at(social(0, ticks=400)), np.random.default_rng
    exact, rough = (
        estimate(counter, "uphill", rng(0)).fit.gamma,
        rough_gamma(counter, "uphill", rng(0)),
    )
    assert rough.value == pytest.approx(exact.value)
    assert rough.high - rough.low == pytest.approx(exact.high - exact.low, rel=0.35)


def test_with_enough_trials_the_interval_allows_for_their_differences():
    def width(gammas):
        runs = (social(k, ticks=150, gamma=gamma).assign(trial=k) for k, gamma in enumerate(gammas))
        found = estimate(
            counter_at(pd.concat(runs)), "uphill", np.random.default_rng(0), is_exact=False
        )
        assert found.blocks == 8
        return found.fit.gamma.high - found.fit.gamma.low

    assert width([0.0, 0.02] * 4) > 3 * width([0.01] * 8)

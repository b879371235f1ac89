import numpy as np
import pandas as pd
import pytest

import analysis
from analysis.fresh_runs import fresh_runs_for
from particles.scenario import setup_of
from tests.support.build import hills, scenario, simulate
from tests.support.moves import LANDSCAPE


def test_only_independent_agents_are_sampled():
    def agents(law):
        setup = setup_of(scenario(hills(10**6), law, shape=[256, 256]))
        return fresh_runs_for(setup, setup.first_density()).first.sum()

    assert agents(LANDSCAPE) == 256**2
    assert agents(LANDSCAPE | {"senses": "density"}) == 10**6
    assert agents(LANDSCAPE | {"ceiling": 99}) == 10**6
    assert agents(LANDSCAPE | {"D": 1e-6}) == 10**6  # A sample would hardly move.


@pytest.mark.slow
@pytest.mark.parametrize(
    "initial", [{"kind": "uniform", "mean": 30}, {"kind": "point", "value": 500_000}]
)
def test_a_samples_noise_is_that_of_the_whole_group(initial):
    """On a torus the variances of N walkers sum to N (1 − Σ P²), where P is one walker's spread."""
    law = {"ticks": 60, "D": 0.2}
    run = simulate(initial, law, shape=[128, 128], record={"every": 20})
    first = run.density[0].to_numpy().reshape(1, -1)
    assert fresh_runs_for(run.setup, first).scale[0] > 5
    P = simulate(
        {"kind": "point", "value": 1},
        law,
        shape=[128, 128],
        engine="meanfield",
        record={"every": 20},
    ).density
    exact = np.sqrt(first.mean() * (1 - (P**2).sum(("y", "x"))))
    assert np.allclose(analysis.compare_meanfield(run, replicates=30)["noise"], exact, rtol=0.05)


@pytest.mark.slow
def test_a_samples_band_holds_the_whole_groups_runs():
    """Of 200 frames, far apart, 190 are expected inside; under 178 would be once in 5,000."""
    law = LANDSCAPE | {"D": 0.2, "gamma": 0.1, "ticks": 50}
    keys = {"shape": [64, 64], "engine": "counts", "record": {"every": 10, "transitions": False}}
    runs = (simulate(hills(10**7), law, seed=seed, **keys) for seed in range(40))
    table = pd.concat(analysis.compare_meanfield(run, replicates=5)[1:] for run in runs)
    assert table["deviation"].between(table["noise_low"], table["noise_high"]).sum() >= 178

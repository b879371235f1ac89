"""Statistical bounds are four standard errors or more."""

import math
from dataclasses import replace

import numpy as np
import pytest

import analysis
from tests.support.build import hills, simulate

LAW = {"ticks": 20, "D": 0.05, "gamma": 0.05}


@pytest.mark.parametrize("engine", ["agents", "counts"])
def test_noise_on_live_density_grows_as_theory_says(engine):
    run = simulate({"kind": "uniform", "mean": 800}, LAW, shape=[48, 48], engine=engine)
    table = analysis.compare_meanfield(run)
    theory = np.sqrt(800 * 4 * 0.05 * (2 - 0.25) * table["tick"])
    assert np.allclose(table["noise"], theory, rtol=0.03)
    assert np.allclose(table["deviation"], theory, rtol=0.08)


@pytest.mark.slow
def test_noise_on_a_fixed_landscape_settles_at_root_c():
    run = simulate(
        {"kind": "noise", "floor": 50},
        LAW | {"ticks": 300, "senses": "landscape"},
        shape=[48, 48],
        engine="counts",
    )
    assert analysis.compare_meanfield(run).iloc[-1]["noise"] == pytest.approx(
        math.sqrt(800), rel=0.03
    )


@pytest.mark.slow
def test_the_noise_band_holds_most_runs():
    """Of 60 runs 57 are expected inside; fewer than 50 would happen once in 5,000."""
    runs = (
        simulate(hills(5000), LAW, shape=[8, 8], seed=seed, record={"every": 20})
        for seed in range(60)
    )
    ends = [analysis.compare_meanfield(run, replicates=8).iloc[-1] for run in runs]
    assert sum(end["noise_low"] <= end["deviation"] <= end["noise_high"] for end in ends) >= 50


def test_a_run_under_another_law_lies_above_the_band():
    run, wrong = (
        simulate(hills(10**8), LAW | {"gamma": g}, shape=[16, 16], engine="counts")
        for g in (0.05, 0.055)
    )
    end = analysis.compare_meanfield(replace(wrong, scenario=run.scenario)).iloc[-1]
    assert end["deviation"] > 2 * end["noise_high"]

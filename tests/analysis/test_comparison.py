"""Statistical bounds are four standard errors or more."""

import math
from dataclasses import replace

import numpy as np
import pytest

import analysis
import particles
from tests.support.build import hills, simulate
from tests.support.by_hand import changed_by_hand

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


SIGNAL = {"decay": 0.2, "diffusion": 0.1, "background": 50}


def test_with_a_signal_the_mean_field_lays_and_follows_its_own():
    law, keys = LAW | {"gamma": 0.15}, {"shape": [16, 16], "engine": "counts"}
    run = simulate(hills(10**9), law, signal=SIGNAL, **keys)
    end = analysis.compare_meanfield(run, replicates=8).iloc[-1]
    assert end["deviation"] == pytest.approx(end["noise"], rel=0.3)
    other = simulate(hills(10**9), law, signal=SIGNAL | {"decay": 0.22}, **keys)
    end = analysis.compare_meanfield(replace(other, scenario=run.scenario), replicates=8).iloc[-1]
    assert end["deviation"] > 2 * end["noise_high"]


@pytest.mark.slow
def test_the_noise_band_holds_most_runs_that_follow_a_signal():
    """As above. The signal feeds noise back, so a band for independent agents is too low."""
    law, keys = LAW | {"gamma": 0.15}, {"shape": [8, 8], "record": {"every": 20}}
    runs = (
        simulate(
            {"kind": "uniform", "mean": 5000},
            law,
            signal=SIGNAL,
            seed=seed,
            engine="counts",
            **keys,
        )
        for seed in range(60)
    )
    ends = [analysis.compare_meanfield(run, replicates=8).iloc[-1] for run in runs]
    assert sum(end["noise_low"] <= end["deviation"] <= end["noise_high"] for end in ends) >= 50
    assert min(end["noise_low"] for end in ends) > math.sqrt(5000)


def test_a_run_changed_by_hand_is_compared_only_until_then():
    run = changed_by_hand()
    with pytest.raises(particles.InputError, match=r"by hand at tick 8.*until=7"):
        analysis.compare_meanfield(run)
    end = analysis.compare_meanfield(run, until=7, replicates=5).iloc[-1]
    assert end["tick"] == 4
    assert end["deviation"] == pytest.approx(end["noise"], rel=0.5)

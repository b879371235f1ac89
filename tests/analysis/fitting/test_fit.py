"""The fit sees only moves."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis
import particles
from analysis.fitting.fit import fit_with_exponent_held
from tests.support.build import field, hills, simulate
from tests.support.moves import LANDSCAPE, assert_finds, moves


@pytest.mark.slow
def test_the_demo():
    fit = analysis.fit_weber(
        particles.simulate(particles.load_scenario("stable-landscape")).transitions
    )
    assert_finds(fit.gamma, 0.05, 0.02)
    assert_finds(fit.exponent, 1, 0.1)
    assert (fit.law, fit.shape, fit.warnings) == ("weber", "uphill", ())


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["agents", "counts"])
@pytest.mark.parametrize(
    "law",
    [
        {"gamma": 0.02},
        {"senses": "density"},
        {"senses": "density", "gamma": 0.03, "D": 0.1},
        {"senses": "density", "radius": 1, "delay": 2},
    ],
)
def test_recovery(engine, law):
    fit, truth = analysis.fit_weber(moves(engine=engine, **law)), LANDSCAPE | law
    assert_finds(fit.D, truth["D"], 0.01)
    assert_finds(fit.gamma, truth["gamma"], 0.02)
    assert_finds(fit.exponent, 1, 0.1)


@pytest.mark.slow
def test_the_intervals_cover_the_truth_95_times_in_100():
    """Over 300 seeds a true 95% falls outside 92–98% once in 60 tries; a true 88% nearly always."""
    fits = [
        analysis.fit_weber(moves(4000, "agents", seed, (12, 12), ticks=40)) for seed in range(300)
    ]
    assert 0.92 <= np.mean([fit.gamma.covers(0.05) for fit in fits]) <= 0.98
    assert np.mean([fit.D.covers(0.05) for fit in fits]) >= 0.92
    assert np.mean([fit.exponent.covers(1) for fit in fits]) >= 0.92
    assert np.mean([fit.gamma.covers(0.055) for fit in fits]) < 0.8


def test_a_trillion_agents_do_not_outrun_the_bins():
    fit = analysis.fit_weber(moves(10**12))
    assert fit.gamma.covers(0.05)
    assert fit.gamma.high - fit.gamma.low < 1e-4


def test_absolute_differences_are_told_apart():
    fit = analysis.fit_weber(moves(gamma=0.05 / 800, exponent=0))
    assert_finds(fit.exponent, 0, 0.1)
    assert fit.law == "absolute"
    assert "not by Weber's law" in fit.verdict


def test_no_response_is_not_called_webers_law():
    fit = analysis.fit_weber(moves(gamma=0))
    assert (fit.law, fit.responds) == ("none", False)
    assert fit.gamma.high < 0.001
    assert math.isnan(fit.exponent.value)


def test_the_exchange_rule_is_two_sided():
    fit = analysis.fit_weber(moves(gamma=0, rule="exchange", shape=(64, 64), agents=10**7))
    assert fit.shape == "two-sided"
    assert fit.gamma.value == pytest.approx(0.05 / 1.05, rel=0.03)
    assert fit.exponent.value == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("shape", [(200,), (24, 24), (8, 8, 8)])
def test_the_cap_is_in_the_likelihood_even_when_z_was_lost(shape):
    table = moves(gamma=60 if len(shape) == 1 else 1.5, shape=shape)
    fit, bare = analysis.fit_weber(table), analysis.fit_weber(pd.DataFrame(table.to_dict("list")))
    assert_finds(fit.gamma, 60 if len(shape) == 1 else 1.5, 0.02)
    assert fit.capped_share > 0.05
    assert any("at the cap" in warning for warning in fit.warnings)
    assert (bare.z, bare.gamma) == (2 * len(shape), fit.gamma)


@pytest.mark.parametrize(
    ("values", "law", "reason"),
    [
        ([50, 50], {}, "flat"),
        ([50, 90], {"D": 0, "gamma": 0}, "No agent moved"),
        ([50, 90], {"gamma": 99}, "cap"),
        ([50, 90], {"D": 0.5}, "cap"),
    ],
)
def test_what_the_data_cannot_tell_gets_no_number(values, law, reason):
    fit = analysis.fit_weber(simulate(field(values), LANDSCAPE | law).transitions)
    assert math.isnan(fit.gamma.value)
    assert math.isnan(fit.exponent.value)
    assert reason in fit.warnings[0]


def test_one_density_cannot_tell_the_exponent():
    fit = analysis.fit_weber(simulate(field([500, 900]), LANDSCAPE).transitions)
    assert_finds(fit.gamma, 0.05, 0.1)
    assert fit.law == "undecided"


def test_each_species_gamma_is_recovered():
    species = [
        {"name": "keen", "gamma": 0.06, "weights": {"keen": 1, "shy": 3}},
        {"name": "shy", "gamma": 0.02, "D": 0.1},
    ]
    run = simulate(hills(10**6), {"ticks": 60, "D": 0.05}, shape=[16, 16], species=species)
    fits = {
        name: analysis.fit_weber(table)
        for name, table in run.transitions.groupby("species", observed=True)
    }
    assert_finds(fits["keen"].gamma, 0.06, 0.05)
    assert_finds(fits["shy"].gamma, 0.02, 0.1)
    assert_finds(fits["shy"].D, 0.1, 0.01)


def test_avoidance_is_found_only_when_allowed():
    c_i, c_j = (side.ravel() for side in np.meshgrid(np.arange(5.0, 15), np.arange(5.0, 15)))
    p = 0.1 - 0.03 * np.maximum(c_j - c_i, 0) / c_i
    table = pd.DataFrame(
        {
            "c_i": c_i,
            "c_j": c_j,
            "trials": 10**5,
            "moves": np.random.default_rng(0).binomial(10**5, p),
        }
    )
    assert_finds(analysis.fit_weber(table, allow_negative=True).gamma, -0.03, 0.05)
    assert analysis.fit_weber(table).gamma.value == 0


@pytest.mark.parametrize("agents", [10**5, 10**12])
@pytest.mark.parametrize(("exponent", "gamma"), [(0, 2e-4), (0.5, 0.002), (0.9, 0.03), (2, 30)])
def test_another_exponent_gets_its_own_d_and_gamma(exponent, gamma, agents):
    table = moves(agents, gamma=gamma, exponent=exponent)
    fit = analysis.fit_weber(table)
    assert fit.exponent_is_free
    assert_finds(fit.D, 0.05, 0.01)
    assert_finds(fit.gamma, gamma, 0.3)
    assert fit.predict(400, 600) == pytest.approx(0.05 + gamma * 200 / 400**exponent, rel=0.02)
    assert fit.warnings == ()
    assert not fit_with_exponent_held(table).gamma.covers(gamma)


@pytest.mark.slow
@pytest.mark.parametrize(("exponent", "gamma"), [(0, 2e-4), (0.5, 0.003)])
def test_the_free_fits_intervals_cover_the_truth(exponent, gamma):
    """Over 200 seeds a true 95% falls below 90% once in 1,000 tries."""
    law = {"ticks": 40, "gamma": gamma, "exponent": exponent}
    fits = [analysis.fit_weber(moves(8000, "agents", seed, (12, 12), **law)) for seed in range(200)]
    assert np.mean([fit.gamma.covers(gamma) for fit in fits]) >= 0.9
    assert np.mean([fit.D.covers(0.05) for fit in fits]) >= 0.9
    assert np.mean([fit.gamma.covers(4 * gamma) for fit in fits]) < 0.5


@pytest.mark.slow
@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(*[st.integers(0, 2)] * 2, *[st.sampled_from([0, 3, 40])] * 2),
        min_size=1,
        max_size=4,
    )
)
def test_the_reason_for_a_missing_gamma_is_true_of_the_table(rows):
    table = pd.DataFrame(rows, columns=["c_i", "c_j", "stays", "moves"]).eval(
        "trials = stays + moves"
    )
    said, table = " ".join(analysis.fit_weber(table, z=2).warnings), table.query("trials > 0")
    rises = table.query("c_j > c_i")
    facts = {
        "no trials": table.empty,
        "No agent moved": not table["moves"].any(),
        "Every move began": table["moves"].any() and not table.query("c_i > 0")["moves"].any(),
        "ever faced a rise": rises.empty,
        "flat": table["c_i"].equals(table["c_j"]),
        "Every rise began": len(rises) and not rises["c_i"].any(),
    }
    assert [words for words, is_so in facts.items() if words in said and not is_so] == []


@pytest.mark.parametrize("gamma", [-0.02, -0.3, -3])
def test_avoidance_is_recovered_also_where_the_chance_stops_at_0(gamma):
    """At 10^10 agents, one bin that straddles the stop would shift γ by far more than this."""
    fit = analysis.fit_weber(moves(10**10, ticks=20, gamma=gamma), allow_negative=True)
    assert_finds(fit.gamma, gamma, 0.003)
    assert (fit.law, fit.warnings) == ("weber", ())
    assert "lean down" in fit.verdict


def test_avoidance_of_every_rise_has_only_a_bound():
    table = simulate(field([5000, 9000]), LANDSCAPE | {"gamma": -9}).transitions
    fit = analysis.fit_weber(table, allow_negative=True)
    assert str(fit.gamma).startswith("at most")
    assert fit.gamma.high == pytest.approx(-0.05 / 0.8, rel=0.1)  # The chance is 0 from −D/w on.
    assert "no rise is ever taken" in fit.warnings[0]
    assert "allow_negative=True" in analysis.fit_weber(table).warnings[0]

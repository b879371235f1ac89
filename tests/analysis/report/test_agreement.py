import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.comparison import compare
from analysis.report.agreement import agreement_notes, agreement_verdict, findings
from analysis.report.summary import summarise
from tests.support.build import field, hills, simulate
from tests.support.meanfield import damps_a_ripple
from tests.support.moves import LANDSCAPE
from tests.support.strategies import Case, cases


def verdict(run, **options):
    return agreement_verdict(run.setup, compare(run, **options))


@pytest.mark.slow
@pytest.mark.parametrize("law", [{"D": 0.1}, {"D": 0.1, "gamma": 0.03}, {"D": 1e-4, "gamma": 1e-5}])
def test_two_cells_whose_average_is_the_mean_field_are_never_said_to_disagree(law):
    """The 95% band misses some of these 100 runs. A false “do not agree” is about 1 in 3,000."""
    keys = {"record": {"every": 20}}
    runs = (simulate(field([300, 100]), {"ticks": 20} | law, seed=k, **keys) for k in range(100))
    said = [verdict(run).split(".")[0] for run in runs]
    assert not any("do not agree" in one or "nearly" in one for one in said)
    assert sum("may not agree" in one for one in said) <= (14 if "gamma" in law else 0)


@pytest.mark.slow
@settings(max_examples=150)
@given(cases(scale=3))
def test_over_one_tick_no_scenario_is_said_to_disagree(case):
    """The mean field is the exact average of one tick, under any law."""
    run = case.run()
    found = set(findings(run.setup, compare(run, until=1)))
    assert found <= {"within chance", "stray", "above the band"}


def test_a_bias_that_fresh_runs_share_is_told():
    """Sparse agents seldom meet, and so spread, while at γ = D their mean field stands still."""
    law = {"ticks": 100, "D": 0.1, "gamma": 0.1}
    run = simulate(
        {"kind": "gaussian", "sigma": 2, "peak": 3}, law, shape=[16, 16], record={"every": 100}
    )
    assert re.search("do not agree. .*fresh runs depart", verdict(run))


def test_a_run_under_another_law_does_not_agree():
    run, wrong = (
        simulate(
            hills(10**8),
            LANDSCAPE | {"gamma": g},
            shape=[16, 16],
            engine="counts",
            record={"every": 100},
        )
        for g in (0.05, 0.055)
    )
    assert "mean field agree" in verdict(run, replicates=5)
    assert "do not agree in this run" in verdict(
        replace(wrong, scenario=run.scenario), replicates=5
    )


def notes(run):
    return " ".join(agreement_notes(run.setup, compare(run, replicates=5), summarise(run).fits))


def test_noise_is_said_to_grow_at_gamma_equal_to_d():
    law = {"ticks": 20, "D": 0.05, "gamma": 0.05}
    assert "keeps growing" in notes(simulate({"kind": "uniform", "mean": 800}, law, shape=[8, 8]))


@pytest.mark.slow
@settings(max_examples=100)
@given(cases(scale=1000), st.sampled_from([0.01, 0.02]))
def test_noise_is_said_to_grow_only_where_no_ripple_is_damped(case, gamma):
    phase = case.scenario.phase[0]
    if phase.rule == "weber":
        phase = phase.model_copy(update={"D": 0.01, "gamma": gamma, "ticks": 6})
    case = Case(case.scenario.model_copy(update={"phase": (phase,)}))
    run = case.run()
    if "keeps growing" in notes(run):
        assert not damps_a_ripple(case)

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from particles.scenario import advise, setup_of
from tests.support.meanfield import damps_a_ripple
from tests.support.strategies import Case, cases


@pytest.mark.slow
@settings(max_examples=100)
@given(cases(), st.sampled_from([0.01, 0.02]))
def test_noise_is_foretold_only_where_no_ripple_is_damped(case, gamma):
    phase = case.scenario.phase[0]
    if phase.rule == "weber":
        phase = phase.model_copy(update={"D": 0.01, "gamma": gamma})
    case = Case(case.scenario.model_copy(update={"phase": (phase,)}))
    setup = setup_of(case.scenario)
    if any("noise" in note for note in advise(setup)):
        assert not damps_a_ripple(case)

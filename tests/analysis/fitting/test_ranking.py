import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis
from benchmarks import laws as study
from tests.support.build import field, simulate
from tests.support.moves import LANDSCAPE, moves

SATURATING = {"response": "saturating", "gamma": 3, "power": 1}
LAWS = [
    ("weber", {"gamma": 1.5}),
    ("absolute", {"gamma": 2e-4, "exponent": 0}),
    ("other exponent", {"gamma": 2e-3, "exponent": 0.5}),
    ("threshold", {"gamma": 0.1, "threshold": 0.2}),
    ("threshold", {"gamma": 0.6, "threshold": 0.125, "D": 0}),
    ("saturating", SATURATING),
    ("saturating", SATURATING | {"gamma": 12.5, "power": 2}),
    ("saturating with threshold", SATURATING | {"threshold": 0.1}),
]


def assert_first(table, name, truth):
    """Twice each 95% interval's reach, which is a false alarm in about 10,000."""
    first = table.iloc[0]
    assert (first["law"], first["finding"], first["behind"]) == (name, "best", 0)
    for key in truth.keys() & {"D", "gamma", "threshold", "power"}:
        width = first[f"{key}_high"] - first[f"{key}_low"]
        assert abs(first[key] - truth[key]) <= width <= 0.3 * abs(truth[key]) + 1e-5


@pytest.mark.parametrize("agents", [10**5, pytest.param(10**12, marks=pytest.mark.slow)])
@pytest.mark.parametrize(("name", "law"), LAWS)
def test_the_true_law_comes_first_with_its_parameters(name, law, agents):
    table = analysis.rank_laws(moves(agents, **law))
    assert_first(table, name, LANDSCAPE | law if name != "other exponent" else {"D": 0.05})
    assert table["behind"].is_monotonic_increasing


def test_a_threshold_is_not_called_webers_law_though_its_exponent_is_near_one():
    table = moves(10**6, threshold=0.05)
    fit = analysis.fit_weber(table)
    assert fit.exponent.value == pytest.approx(1, abs=0.1)
    assert fit.law == "nonlinear"
    assert "rank_laws" in fit.warnings[-1]
    assert "with a threshold, not by Weber's law" in analysis.rank_laws(table).attrs["verdict"]


def drawn(chance, counts=range(1, 9), trials=10**5):
    """A table of whole numbers that the simulator had no part in."""
    c_i, c_j = (side.ravel() for side in np.meshgrid(counts, counts))
    made = np.random.default_rng(0).binomial(trials, chance(np.maximum(c_j - c_i, 0) / c_i))
    table = pd.DataFrame({"c_i": c_i, "c_j": c_j, "trials": trials, "moves": made})
    table.attrs["z"] = 4
    return table


@pytest.mark.parametrize("threshold", [0.26, 0.3, 1 / 3])
def test_whole_numbers_give_the_whole_range_of_thresholds_that_act_alike(threshold):
    table = drawn(lambda w: 0.05 + 0.02 * w * (w >= threshold), counts=range(1, 7))
    first = analysis.rank_laws(table).iloc[0]
    assert (first["law"], first["threshold_low"], first["threshold_high"]) == (
        "threshold",
        1 / 4,
        1 / 3,
    )


def test_avoidance_is_ranked_when_allowed_and_pointed_out_when_not():
    table = drawn(lambda w: np.maximum(0.1 - 0.1 * w * (w >= 0.45), 0))
    assert_first(analysis.rank_laws(table, allow_negative=True), "threshold", {"gamma": -0.1})
    assert "allow_negative=True" in analysis.rank_laws(table).attrs["verdict"]


def test_a_law_that_is_not_listed_is_said_to_fit_none():
    table = analysis.rank_laws(drawn(lambda w: 0.05 + 0.3 * w * np.exp(-w)))
    assert table["finding"][0] == "closest"
    assert table.attrs["verdict"].startswith("None of the laws fits")


def test_the_verdict_warns_that_the_cap_can_hide_the_shape():
    assert "at the cap" in analysis.rank_laws(moves(10**5, gamma=1.5)).attrs["verdict"]


def test_empty_cells_change_nothing():
    table = drawn(lambda w: 0.05 + 0.02 * w * (w >= 0.45))
    with_empty = table.copy()
    with_empty.loc[len(table)] = 0, 3, 1000, 250
    pd.testing.assert_frame_equal(analysis.rank_laws(with_empty), analysis.rank_laws(table))


def test_webers_law_has_the_numbers_of_fit_weber_and_only_a_bound_on_the_threshold():
    table = moves(10**5)
    ranked, gamma = analysis.rank_laws(table).set_index("law"), analysis.fit_weber(table).gamma
    found = ranked.loc["weber", ["gamma", "gamma_low", "gamma_high"]].tolist()
    assert found == pytest.approx([gamma.value, gamma.low, gamma.high], rel=1e-4)
    rival = ranked.loc["threshold"]
    assert (rival["finding"], rival["threshold_low"]) == ("not needed", 0)
    assert np.isnan(rival["threshold"])
    assert 0 < rival["threshold_high"] < 0.1


@pytest.mark.parametrize(
    ("values", "law", "words"),
    [
        ([50, 50], {}, "flat"),
        ([50, 90], {"D": 0, "gamma": 0}, "No agent moved"),
        ([50, 90], {"gamma": 99}, "cannot tell Weber's law from absolute differences"),
    ],
)
def test_what_the_data_cannot_tell_gets_no_number(values, law, words):
    table = analysis.rank_laws(simulate(field(values), LANDSCAPE | law).transitions)
    assert table[["gamma", "exponent", "threshold", "power"]].isna().all(axis=None)
    assert "best" not in set(table["finding"])
    assert words in table.attrs["verdict"]


def test_one_rise_cannot_tell_a_threshold_or_a_power():
    table = analysis.rank_laws(simulate(field([500, 900]), LANDSCAPE).transitions)
    assert table[["exponent", "threshold", "power"]].isna().all(axis=None)
    assert table["finding"].tolist()[:2] == ["possible", "possible"]


def test_no_response_comes_first_where_there_is_none():
    table = analysis.rank_laws(moves(10**5, gamma=0))
    assert table.loc[0, ["law", "finding"]].tolist() == ["none", "best"]


@pytest.mark.slow
@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(
            *[st.sampled_from([0, 1, 2, 7, 1e-9, 300.5, 1e15])] * 2,
            *[st.sampled_from([0, 3, 40, 10**9])] * 2,
        ),
        min_size=1,
        max_size=6,
    ),
    st.booleans(),
)
def test_any_table_gets_a_ranking_whose_values_lie_in_their_intervals(rows, allow_negative):
    table = pd.DataFrame(rows, columns=["c_i", "c_j", "stays", "moves"])
    table["trials"] = table["stays"] + table["moves"]
    ranked = analysis.rank_laws(table, z=2, allow_negative=allow_negative)
    assert "nan" not in ranked.attrs["verdict"]
    for key in ("D", "gamma", "threshold", "power"):
        told = ranked.dropna(subset=key)
        slack = 1e-12 * told[key].abs()
        assert told[key].between(told[f"{key}_low"] - slack, told[f"{key}_high"] + slack).all()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "setting"), [("threshold", "landscape"), ("saturating", "live")])
def test_the_intervals_cover_the_truth(name, setting):
    """Over 60 seeds a true 95% falls below 85% once in 1,400 tries; a true 75% nearly always."""
    assert min(study.shares(study.FOUR[name], setting, range(5000, 5060)).values()) >= 0.85

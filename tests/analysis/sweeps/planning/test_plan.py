"""What is varied, what is refused, and where seeds come from."""

import itertools

import numpy as np
import pandas as pd
import pytest

import analysis
import particles
from analysis.sweeps.planning.plan import plan_of
from tests.support.sweeps import GAMMA


def seeds(source, vary, replicates=1, seed=7):
    return {run.name: run.seed for run in plan_of(source, vary, replicates, {}).runs(seed)}


@pytest.mark.parametrize(
    ("vary", "options", "message"),
    [
        ({"phase.0.gama": [0.1]}, {}, "Did you mean 'gamma'"),
        ({"phase.1.gamma": [0.1]}, {}, "position in a list of 1"),
        ({"initial.sigma": [1, 2]}, {}, "No point.*unknown key 'sigma'"),
        ({"attractor.wieght": [1, 2]}, {}, "Did you mean 'weight'"),
        ({GAMMA: range(1001), "phase.0.D": range(1000)}, {}, "1,001,000 runs"),
        ({GAMMA: itertools.count()}, {}, "at most 1,000,000"),
        ({GAMMA: []}, {}, "no values"),
        ({"engine": "counts"}, {}, "give a list"),
        ({"initial.agents": [1e4, 10_000]}, {}, "twice"),
        ({GAMMA: [0], "Phase.0.GAMMA": [1]}, {}, "varied twice"),
        ({"sweep.replicates": [1, 2]}, {}, "cannot be varied"),
        ({"seed": [1, 2]}, {"replicates": 2}, "the same run"),
        ({GAMMA: [0]}, {"overrides": {GAMMA: 1}}, "both set and varied"),
        ({GAMMA: [0]}, {"replicates": 0}, "replicates should be"),
        ({GAMMA: [0]}, {"workers": 0}, "workers should be"),
        ({GAMMA: [0]}, {"workers": 1, "scheduler": ""}, "not both"),
        ({GAMMA: [0]}, {"scheduler": " "}, "no address|extra"),
        (None, {}, "nothing to sweep"),
        ({GAMMA: ["0:0.1:0.05", 0.1]}, {}, "0.1 twice"),
        ([{GAMMA: 0}], {}, "points="),
        (None, {"points": []}, "no values"),
        (None, {"points": {GAMMA: [0, 1]}}, "a list of dicts"),
        (None, {"points": [{GAMMA: 0}, {"repeat": 1}]}, "point 2 has repeat"),
        (None, {"points": [{GAMMA: 0}, {GAMMA.upper(): 0.0}]}, "twice"),
        ({GAMMA: [0]}, {"points": [{GAMMA: 1}]}, "varied twice"),
        (None, {"points": [{GAMMA: 0}], "overrides": {GAMMA: 1}}, "both set and varied"),
        (None, {"points": [{"seed": 1}], "replicates": 2}, "the same run"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(small, tmp_path, vary, options, message):
    with pytest.raises(particles.InputError, match=message):
        analysis.sweep(small, vary, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_seed_depends_on_the_values_and_not_on_their_place_or_spelling(small):
    few = seeds(small, {GAMMA: [0.02], "initial.agents": [1e4]}, 2)
    vary = {"Initial.Agents": np.array([500, 10_000]), GAMMA: np.array([0.01, 0.02])}
    many = seeds(small, vary, 3)
    assert few.items() < many.items()
    assert len(set(many.values())) == 12
    assert all(0 <= seed < 10**15 for seed in many.values())
    assert not set(many.values()) & set(seeds(small, vary, 3, seed=8).values())


def test_a_range_gives_the_runs_of_its_list(small):
    listed = seeds(small, {GAMMA: [0, 0.02, 0.04, 0.06, 0.5], "repeat": [1, 2]})
    assert seeds(small, {GAMMA: ["0:0.06:0.02", 0.5], "repeat": "1:2:1"}) == listed
    assert plan_of(small, {"title": ["1:2:1"]}, 1, {}).grid == {"title": ["1:2:1"]}


def test_chosen_points_are_rows_of_the_grid_and_can_extend_it(sweep, performed):
    grid = sweep({"phase.0.D": [0.1, 0.2], GAMMA: [0.1, 0.2], "repeat": [1, 2]})
    points = [{"phase.0.D": 0.2, GAMMA: 0.2}, {GAMMA: 0.1, "Phase.0.d": 0.1}]
    expected = grid.iloc[[6, 7, 0, 1]].reset_index(drop=True)
    for given in (points, pd.DataFrame({"phase.0.D": [0.2, 0.1], GAMMA: [0.2, 0.1]})):
        pd.testing.assert_frame_equal(sweep({"repeat": [1, 2]}, points=given), expected)
    assert len(performed) == 8


def test_a_varied_seed_is_used_as_it_is(small):
    assert list(seeds(small, {"seed": [3, 4]}).values()) == [3, 4]


def test_the_scenarios_own_table_is_the_default():
    own = plan_of("stability", None, None, {})
    assert (list(own.grid), own.replicates) == (["phase.0.D", GAMMA], 3)
    assert list(plan_of("stability", None, 5, {"phase.0.d": 0.1}).grid) == [GAMMA]
    other = plan_of("stability", {"repeat": [1, 2]}, None, {})
    assert (other.grid, other.replicates) == ({"repeat": [1, 2]}, 1)


def test_the_kind_of_field_can_be_varied():
    data = {"lattice": {"shape": [4]}, "initial": {"kind": "uniform"}, "phase": [{"ticks": 1}]}
    vary = {"initial.kind": ["uniform", "random", "noise"]}
    plan = plan_of(particles.Scenario.model_validate(data), vary, None, {})
    assert [point.error for point in plan.points] == ["", "", ""]

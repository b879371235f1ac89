"""What is varied, what is refused, and where seeds come from."""

import itertools

import numpy as np
import pandas as pd
import pytest

import analysis
import particles
from analysis.sweeps.planning.plan import plan_of
from tests.support.sweeps import GAMMA, NO_FIT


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


def test_the_scenarios_own_table_takes_ranges_and_points(small):
    table = """
    [sweep]
    points = [{ "phase.0.D" = 0.1, repeat = 1 }, { "phase.0.D" = 0.2, repeat = 1 }]
    vary = { "phase.0.gamma" = "0:0.2:0.1" }
    """
    small.write_text(small.read_text() + table)
    values = [[*point.values.values()] for point in plan_of(small, None, None, {}).points]
    assert values == [[D, 1, gamma] for D in (0.1, 0.2) for gamma in (0, 0.1, 0.2)]
    assert len(plan_of(small, None, None, {"phase.0.D": 0.1}).points) == 3


LEFT = np.arange(64).reshape(8, 8) % 8 < 4
TWO = {"species": [{"name": "Ants"}, {"name": "bees"}]}


@pytest.mark.parametrize(
    ("keys", "key", "values"),
    [
        ({}, GAMMA, [-0.1, 0.1]),
        ({"signal.background": 1}, "signal.decay", [0.1, 0.9]),
        ({"signal.decay": 0.5}, "phase.0.signal.deposit", [0, 1]),
        (TWO | {"phase.0.species.bees.D": 0.2}, "phase.0.species.Ants.gamma", [-0.1, 0.1]),
        ({"attractor.path": LEFT}, "phase.0.attractor.weight", [0, 100]),
        ({}, "attractor.path", [100 * LEFT, 100 * LEFT.T]),
        ({}, "lattice.mask", [LEFT, LEFT.T]),
    ],
)
@pytest.mark.slow
def test_each_row_is_the_run_of_its_own_values(small, out, performed, keys, key, values):
    scenario = particles.load_scenario(small, {"phase.0.gamma": 0.05} | NO_FIT | keys)
    for _ in range(2):
        table = analysis.sweep(scenario, {key: values}, out=out, report=False)
    assert len(performed) == 2
    assert table[key].astype(str).str.len().max() < 20
    for value, (_, row) in zip(values, table.iterrows(), strict=True):
        changes = {"phase.0.gamma": 0.05} | keys | {key: value, "seed": row["seed"]}
        run = particles.simulate(particles.load_scenario(small, changes))
        last = run.density[-1].to_numpy().reshape(-1, 64).sum(axis=0)[run.setup.lattice.is_open]
        assert row["spread_end"] == last.std()
        deviation = analysis.compare_meanfield(run, replicates=3)["deviation"].iloc[-1]
        assert row["deviation[bees]" if scenario.species else "deviation"] == deviation


def test_the_kind_of_field_can_be_varied():
    data = {"lattice": {"shape": [4]}, "initial": {"kind": "uniform"}, "phase": [{"ticks": 1}]}
    vary = {"initial.kind": ["uniform", "random", "noise"]}
    plan = plan_of(particles.Scenario.model_validate(data), vary, None, {})
    assert [point.error for point in plan.points] == ["", "", ""]

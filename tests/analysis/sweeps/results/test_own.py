import collections
import math
import sys
import threading
import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis
import particles
from tests.support.sweeps import GAMMA, NO_FIT

pytestmark = pytest.mark.usefixtures("performed")
ONE_RUN = {GAMMA: [0.01]}
Pair = collections.namedtuple("Pair", "a b")


def peak(run):
    return run.density[-1].max()


def at_tick(tick):
    return lambda run: run.density.sel(tick=tick).max()


def own(table):
    return table.loc[:, "error":"fit_D"].iloc[:, 1:-1]


def test_a_measure_sees_the_whole_run_and_changes_no_other_column(small, sweep):
    measures = {"early": at_tick(4), "walked": lambda run: run.tracks["x"].sum()}
    table = sweep(measures=measures, out=None)
    for _, row in table.iterrows():
        run = particles.simulate(particles.load_scenario(small, row[["seed", GAMMA]].to_dict()))
        assert [row[name] for name in measures] == [one(run) for one in measures.values()]
    pd.testing.assert_frame_equal(table.drop(columns=[*measures]), sweep(), check_exact=True)


@pytest.mark.parametrize(
    ("measures", "columns"),
    [
        (lambda run: np.True_, {"measure": 1}),
        ([lambda run: {"b": 2, "a": np.array(1.5)}], {"b": 2, "a": 1.5}),
        ({"n": lambda run: Pair(1, 2), "m": lambda run: 3}, {"n[a]": 1, "n[b]": 2, "m": 3}),
        (lambda run: pd.Series({"a": 1}), {"a": 1}),
        (lambda run: xr.DataArray([4], {"species": ["ants"]}), {"ants": 4}),
        (lambda run: analysis.Estimate(2, 1, 3), {"value": 2, "low": 1, "high": 3}),
    ],
)
def test_what_a_measure_may_return(sweep, measures, columns):
    assert list(own(sweep(ONE_RUN, measures=measures)).iloc[0].items()) == list(columns.items())


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        (lambda run: 1 / 0, r"failed at line \d+\. ZeroDivisionError"),
        (lambda run: sys.exit(3), "SystemExit: 3"),
        (lambda run: None, "failed. It gave None, which is not a number"),
        (lambda run: "1.5", "gave '1.5'"),
        (lambda run: np.complex128(1j), "not a number"),
        (lambda run: run.density[-1], r"an array of shape \(8, 8\)"),
        (lambda run: {"a": 1, "b": [2]}, r"For 'b' it gave \[2\]"),
        (lambda run: pd.Series([1, 2]), "one line of text, not 0"),
        (lambda run: {"clustering": 1}, "already has a column 'clustering'"),
        (lambda run: {"peak": 1}, "already has a column 'peak'"),
    ],
)
def test_a_measure_that_fails_is_recorded_and_spoils_no_other(sweep, measure, message):
    with pytest.warns(RuntimeWarning, match=message):
        row = sweep(ONE_RUN, measures=[peak, measure]).iloc[0]
    assert row["status"] == "measure failed"
    assert row["error"].startswith("The measure 'measure' failed")
    assert math.isnan(row["measure"])
    assert row["peak"] > 5000 / 64
    assert row["clustering"] > 0.9


@pytest.mark.parametrize(
    ("measures", "message"),
    [
        ("peak", "a function of one run"),
        (analysis.first_tick, "'first_tick' is not: missing a required argument: 'condition'"),
        ([at_tick(0), at_tick(4)], "the same name"),
        ({"seed": peak}, "already has a column"),
        ({GAMMA: peak}, "already has a column"),
        ({"a\nb": peak}, "one line of text"),
        (lambda run, lock=threading.Lock(): 1, "cannot be sent to the workers"),  # noqa: B008
    ],
)
def test_what_is_no_measure_is_refused_before_anything_runs(sweep, out, measures, message):
    with pytest.raises(particles.InputError, match=message):
        sweep(measures=measures)
    assert not out.exists()


@pytest.mark.slow
def test_no_built_in_column_can_be_taken(small, sweep):
    for name in analysis.sweep(
        small, ONE_RUN, overrides={"species": [{"name": "a"}, {"name": "b"}]}
    ):
        with pytest.raises(particles.InputError, match="already has a column"):
            sweep(measures={name: peak})


def test_a_measure_can_spoil_neither_the_run_nor_its_own_next_call(sweep):
    calls = []

    def spoil(run):
        run.density.values[:] = 0
        calls.append(1)
        return len(calls)

    table = sweep(measures=[spoil, peak], out=None)
    assert list(table.pop("spoil")) == [1, 1]
    pd.testing.assert_frame_equal(table, sweep(measures=peak), check_exact=True)


def test_a_new_or_changed_measure_is_taken_of_every_run(sweep, out, performed):
    sweep()
    for measures in ({"x": at_tick(4)}, {"x": at_tick(8)}, {"x": at_tick(8), "y": peak}):
        fresh = sweep(measures=measures, out=None)
        with pytest.warns(RuntimeWarning, match=f"2 runs .* done again.*: {[*measures][-1]}.$"):
            pd.testing.assert_frame_equal(sweep(measures=measures), fresh, check_exact=True)
    performed.clear()
    with warnings.catch_warnings(action="error"):
        pd.testing.assert_frame_equal(sweep(measures=measures), fresh, check_exact=True)
    pd.testing.assert_frame_equal(pd.read_parquet(out / "results.parquet"), fresh)
    with pytest.warns(RuntimeWarning, match="not asked for this time: x, y"):
        assert own(sweep()).empty
    assert performed == []


@pytest.mark.slow
def test_a_measure_that_failed_is_tried_again(sweep, tmp_path, performed):
    path = str(tmp_path / "number.txt")
    measures = {"x": lambda run: np.loadtxt(path) if run.scenario.phase[0].gamma > 0.01 else 1}
    with pytest.warns(RuntimeWarning, match="failed in 1 of 2 runs|goes on"):
        sweep(measures=measures)
    np.savetxt(path, [7])
    with pytest.warns(RuntimeWarning, match="1 runs .* done again"):
        assert list(sweep(measures=measures)["x"]) == [1, 7]
    assert len(performed) == 3


@pytest.mark.parametrize(("gap", "said"), [(math.inf, "infinite"), (math.nan, "NaN")])
@pytest.mark.slow
def test_a_gap_is_announced_and_survives_the_journal(sweep, gap, said):
    measures = {"x": lambda run: gap if run.scenario.phase[0].gamma > 0.01 else 1}
    for _ in range(2):
        with pytest.warns(RuntimeWarning, match=f"x is {said} in 1 of 2 runs"):
            np.testing.assert_array_equal(sweep(measures=measures)["x"], [1, gap])


@pytest.mark.slow
def test_an_ensemble_has_each_replicates_measures_and_loses_no_run_to_one(small, out):
    options = {"overrides": NO_FIT, "out": out, "report": False}
    plain = analysis.ensemble(small, 3, **options)
    measures = {"mean": lambda run: run.density[-1, 0, 0], "a/b": lambda run: 1 / 0}
    with pytest.warns(RuntimeWarning, match="done again|ZeroDivisionError"):
        moments = analysis.ensemble(small, 3, measures=measures, **options)
    xr.testing.assert_identical(moments[["mean", "variance"]], plain)
    corner = moments["measures"].sel(measure="mean")
    assert corner.var(ddof=1) == pytest.approx(plain["variance"][-1, 0, 0].item())
    xr.testing.assert_equal(xr.open_zarr(out / "ensemble.zarr", chunks=None), moments)

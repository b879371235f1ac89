"""A sweep started again in its folder, and ensembles."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis
import particles
from particles.folders.ownership import locked
from tests.sweeps.support import GAMMA, SMALL, write_field

NO_FIT = {"record.transitions": False}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def sweep(small, out, performed):
    def run(vary=None, *, changes=None, **options):
        overrides = NO_FIT | (changes or {})
        options = {"out": out, "report": False} | options
        return analysis.sweep(small, vary or {GAMMA: [0.01, 0.02]}, overrides=overrides, **options)

    return run


def test_only_what_is_missing_is_run(sweep, performed):
    sweep()
    grown = sweep({GAMMA: [0.03, 0.02, 0.01]}, replicates=2)
    assert sorted(performed) == sorted(grown["seed"])
    fresh = sweep({GAMMA: [0.03, 0.02, 0.01]}, replicates=2, out=None)
    pd.testing.assert_frame_equal(grown, fresh, check_exact=True)


def test_an_entry_cut_short_is_run_again_once(sweep, out, performed):
    whole = sweep()
    (out / "journal.jsonl").write_bytes((out / "journal.jsonl").read_bytes()[:-40])
    for _ in range(2):
        pd.testing.assert_frame_equal(sweep(), whole, check_exact=True)
    assert len(performed) == 3


def test_a_drawn_seed_is_kept(sweep, small, performed):
    small.write_text(SMALL.replace("seed = 7", ""))
    first = sweep()
    assert list(sweep()["seed"]) == list(first["seed"])
    assert len(performed) == 2
    assert list(sweep(force=True)["seed"]) != list(first["seed"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"changes": {"phase.0.D": 0.1}}, "different scenario"),
        ({"changes": {"seed": 8}}, "with seed 7"),
        ({"vary": {"phase.0.D": [0.1]}}, f"varies {GAMMA}"),
    ],
)
def test_another_sweep_needs_force(sweep, out, options, message):
    before = sweep()
    with pytest.raises(particles.InputError, match=message):
        sweep(**options)
    pd.testing.assert_frame_equal(pd.read_parquet(out / "results.parquet"), before)
    assert not sweep(**options, force=True).equals(before)


@pytest.mark.parametrize("name", ["field.csv", "other.csv"])
def test_a_changed_input_file_is_refused(sweep, small, name):
    write_field(small.with_name("other.csv"))
    sweep({"initial.path": ["other.csv"]})
    write_field(small.with_name(name), scale=2)
    with pytest.raises(particles.InputError, match="input files have changed"):
        sweep({"initial.path": ["other.csv"]})


def test_a_strangers_folder_and_a_busy_one_are_left_alone(sweep, small, out):
    with pytest.raises(particles.InputError, match="left alone"):
        sweep(out=small.parent, force=True)
    sweep()
    for force in (False, True):
        with locked(out), pytest.raises(particles.InputError, match="another process"):
            sweep(force=force)


def test_a_report_of_another_table_is_not_left_behind(sweep, out):
    sweep()
    (out / "report.html").touch()
    sweep()
    assert (out / "report.html").exists()
    sweep(replicates=2)
    assert not (out / "report.html").exists()


def test_an_ensemble_is_the_mean_and_variance_of_its_runs(small, out, performed):
    species = {"species": [{"name": "ants"}, {"name": "γ bees"}]} | NO_FIT
    moments = analysis.ensemble(small, 5, out=out, overrides=species)
    scenarios = [particles.load_scenario(small, species | {"seed": seed}) for seed in performed]
    runs = xr.concat([particles.simulate(one).density for one in scenarios], "run")
    xr.testing.assert_allclose(moments["mean"], runs.mean("run"), rtol=1e-13)
    xr.testing.assert_allclose(moments["variance"], runs.var("run", ddof=1), rtol=1e-12)
    assert moments.attrs == {"replicates": 5, "seed": 7}
    xr.testing.assert_equal(xr.open_zarr(out / "ensemble.zarr").load(), moments)
    assert (out / "figures/ensemble.png").exists()


def test_an_ensemble_grows_shrinks_and_mends_with_the_same_bits(small, out, performed):
    def check(replicates, runs):
        performed.clear()
        kept = analysis.ensemble(small, replicates, out=out, overrides=NO_FIT, report=False)
        assert len(performed) == runs
        xr.testing.assert_identical(kept, analysis.ensemble(small, replicates, overrides=NO_FIT))

    check(3, runs=3)
    check(5, runs=2)
    check(5, runs=0)
    check(2, runs=2)
    check(4, runs=2)
    (out / "moments.npz").write_bytes((out / "moments.npz").read_bytes()[:500])
    check(4, runs=4)


@pytest.mark.usefixtures("performed")
def test_an_ensemble_of_one_has_no_variance_and_of_none_is_an_error(small):
    assert np.isnan(analysis.ensemble(small, 1, overrides=NO_FIT)["variance"]).all()
    explosive = {"engine": "laplacian", "phase.0.ticks": 500, GAMMA: 50}
    with pytest.raises(particles.SimulationError, match="2 of 2 runs failed"):
        analysis.ensemble(small, 2, overrides=explosive)

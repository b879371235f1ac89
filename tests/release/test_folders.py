"""Folders that release 0.1.0 wrote open, whole, and go on. They are never made again."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import analysis
import particles
from tests.support.build import assert_same_run
from tests.support.sweeps import GAMMA, perform_here

STORED = Path(__file__).with_name("folders")
HILL = STORED / "sweep-scenarios/hill.toml"
# The moves are the same to the bit. A fit's search may end a little elsewhere.
FIT_TOLERANCE = 1e-4


@pytest.fixture
def stored(tmp_path):
    return lambda name: shutil.copytree(STORED / name, tmp_path / name)


@pytest.fixture
def performed(monkeypatch):
    return perform_here(monkeypatch)


def test_a_run_opens_and_runs_again(stored):
    run = particles.open_run(stored("run-complete"))
    assert run.complete
    assert run.density.shape == (6, 4, 5)
    assert (run.density.sum(("y", "x")) == 500).all()
    assert len(run.tracks) == 6 * 4
    assert_same_run(particles.simulate(run.scenario), run)


@pytest.mark.slow
def test_a_run_is_reported(stored):
    assert analysis.write_report(particles.open_run(stored("run-complete"))).is_file()


def test_a_checkpoint_resumes(stored):
    folder = stored("run-cut-short")
    partial = particles.open_run(folder)
    assert not partial.complete
    assert partial.density["tick"].to_numpy().tolist() == [0, 2, 4, 6]
    assert_same_run(particles.resume(folder), particles.open_run(STORED / "run-complete"))


def test_a_run_is_replaced_around_the_users_files(stored):
    folder = stored("run-complete")
    (folder / "inputs/mine.csv").write_text("mine")
    particles.simulate(
        particles.load_scenario(HILL, {"initial.path": "stripes.csv"}), folder, force=True
    )
    assert {path.name for path in (folder / "inputs").iterdir()} == {"mine.csv", "stripes.csv"}


def test_a_finished_sweep_keeps_its_rows_but_not_their_wrong_measures(stored, performed):
    folder = stored("sweep-complete")
    old = pd.read_parquet(folder / "results.parquet")
    vary = {"initial.path": ["hill.csv", "stripes.csv"], "phase.0.exponent": [1, 0.5]}
    with pytest.warns(RuntimeWarning, match="4 runs are from an earlier release"):
        table = analysis.sweep(HILL, vary, out=folder, report=False)
    assert performed == []
    assert "wavelength was 6." in table["warnings"][0]
    assert "fit_gamma was 0.628746," in table["warnings"][1]
    old["wavelength"] = float("nan")
    old.loc[old["phase.0.exponent"] != 1, old.filter(regex="fit_(D|gamma)").columns] = float("nan")
    columns = old.columns.drop("warnings")
    pd.testing.assert_frame_equal(table[columns], old[columns], check_exact=True)


def test_a_sweep_that_was_cut_short_goes_on(stored, performed):
    vary, options = {GAMMA: [0.01, 0.04]}, {"replicates": 2, "report": False}
    with pytest.warns(RuntimeWarning, match="2 runs are from an earlier release"):
        table = analysis.sweep(HILL, vary, out=stored("sweep-cut-short"), **options)
    assert performed == list(table["seed"][2:])
    fresh = analysis.sweep(HILL, vary, **options)
    pd.testing.assert_frame_equal(table[2:], fresh[2:], check_exact=True)
    columns = fresh.columns.drop(["wavelength", "warnings"])
    pd.testing.assert_frame_equal(table[columns], fresh[columns], rtol=FIT_TOLERANCE)


def test_an_ensemble_with_every_kind_of_table_goes_on_to_the_same_bits(stored, performed):
    scenario = HILL.with_name("every-table.toml")
    with pytest.warns(RuntimeWarning, match="2 runs are from an earlier release"):
        moments = analysis.ensemble(scenario, 3, out=stored("ensemble-cut-short"), report=False)
    assert len(performed) == 1
    xr.testing.assert_identical(moments, analysis.ensemble(scenario, 3))

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis
import particles
from particles.folders.ownership import locked
from particles.runs import zarr_series
from tests.support.build import assert_same_run, field, hills, saved, scenario

STORED = Path(__file__).with_name("version-1")
LAW = {"ticks": 9, "D": 0.05, "gamma": 0.05}


@pytest.fixture
def small():
    return scenario(
        field(np.arange(20).reshape(4, 5), agents=500), LAW, record={"every": 2, "tracks": 4}
    )


@pytest.fixture
def folder(tmp_path, small):
    return particles.simulate(small, tmp_path / "une expérience").folder


def test_a_folder_holds_the_run_and_opens_without_us(folder, small):
    run = particles.simulate(small)
    assert_same_run(particles.open_run(folder), run)
    xr.testing.assert_identical(xr.open_zarr(folder / "density.zarr")["density"], run.density)
    assert pd.read_parquet(folder / "tracks.parquet").equals(run.tracks)
    assert pd.read_parquet(folder / "transitions.parquet").attrs == {"z": 4}
    assert str(folder.parent) not in (folder / "run.json").read_text()
    assert not (folder / "checkpoint").exists()


def test_species_on_a_network_are_stored_across_many_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(zarr_series, "_CHUNK_BYTES", 16)
    lattice = {"geometry": "network", "edges": saved("from,to\né,b\nb,c\n")}
    loaded = scenario(
        {"kind": "uniform", "mean": 9},
        LAW,
        lattice=lattice,
        species=[{"name": "ü"}, {"name": "=1"}],
        record={"tracks": 2},
    )
    assert_same_run(particles.simulate(loaded, tmp_path), particles.simulate(loaded))


def test_a_moved_folder_is_enough_to_run_it_again(tmp_path):
    for name, values in (("a", [[5, 50], [9, 0]]), ("b", [[0, 1], [70, 3]])):
        (tmp_path / name).mkdir()
        np.save(tmp_path / name / "field.npy", values)
    initial, attractor = (
        {"kind": "file", "path": tmp_path / "a/field.npy"},
        {"path": tmp_path / "b/field.npy"},
    )
    particles.simulate(scenario(initial, LAW, attractor=attractor, seed=None), tmp_path / "run")
    moved = (tmp_path / "run").rename(tmp_path / "moved")
    for name in "ab":
        shutil.rmtree(tmp_path / name)
    stored = particles.open_run(moved)
    stored.density.load()
    assert_same_run(particles.simulate(particles.load_scenario(moved), moved, force=True), stored)


def test_a_version_1_run_opens_reports_and_runs_again(tmp_path):
    run = particles.open_run(shutil.copytree(STORED / "complete", tmp_path / "run"))
    assert run.complete
    assert run.density.shape == (6, 4, 5)
    assert (run.density.sum(("y", "x")) == 500).all()
    assert len(run.tracks) == 6 * 4
    assert_same_run(particles.simulate(run.scenario), run)
    assert analysis.write_report(run).is_file()


def test_a_version_1_checkpoint_resumes(tmp_path):
    folder = shutil.copytree(STORED / "cut-short", tmp_path / "run")
    partial = particles.open_run(folder)
    assert not partial.complete
    assert partial.density["tick"].to_numpy().tolist() == [0, 2, 4, 6]
    assert_same_run(particles.resume(folder), particles.open_run(STORED / "complete"))


def test_a_newer_folder_says_so(folder):
    manifest = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps(manifest | {"format_version": 2, "scenario": 0}))
    with pytest.raises(particles.InputError, match="newer weber-particles"):
        particles.open_run(folder)


@pytest.mark.parametrize(
    "name",
    [
        "run.json",
        "transitions.parquet",
        "tracks.parquet",
        "density.zarr/.zmetadata",
        "density.zarr/density/0.0.0",
        "density.zarr/tick/0",
    ],
)
@pytest.mark.parametrize("damage", ["cut", "lost"])
def test_a_damaged_folder_names_the_file(folder, name, damage):
    path = folder / name
    path.write_bytes(path.read_bytes()[:-9]) if damage == "cut" else path.unlink()
    with pytest.raises(particles.InputError, match=name.split("/")[0]):
        particles.open_run(folder)


def test_a_flipped_byte_in_a_frame_is_caught(folder):
    chunk = folder / "density.zarr/density/0.0.0"
    content = bytearray(chunk.read_bytes())
    content[len(content) // 2] ^= 1
    chunk.write_bytes(content)
    with pytest.raises(particles.InputError, match="damaged"):
        analysis.restoration_error(particles.open_run(folder))


def test_force_replaces_only_what_is_ours(folder, small):
    (folder / "notes.txt").write_text("mine")
    (folder / "report.html").write_text("stale")
    with pytest.raises(particles.InputError, match="--force"):
        particles.simulate(small, folder)
    with pytest.raises(particles.InputError, match="too many"):
        particles.simulate(scenario(hills(1e10), LAW, shape=[4]), folder, force=True)
    assert particles.open_run(folder).complete
    particles.simulate(small, folder, force=True)
    assert (folder / "notes.txt").read_text() == "mine"
    assert not (folder / "report.html").exists()


@pytest.mark.parametrize("name", ["thesis.tex", "run.json", "report.html"])
def test_a_strangers_folder_is_left_alone(tmp_path, small, name):
    (tmp_path / name).write_text('{"mine": 1}')
    for write in (
        lambda: particles.simulate(small, tmp_path, force=True),
        lambda: particles.resume(tmp_path),
    ):
        with pytest.raises(particles.InputError):
            write()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, '{"mine": 1}')]


def test_two_processes_cannot_write_one_folder(folder):
    with locked(folder):
        second = subprocess.run(
            [sys.executable, "-m", "weber_cli", "run", folder, "--out", folder, "--force"],
            capture_output=True,
            text=True,
        )
    assert second.returncode == 2
    assert "being written by another process" in second.stderr
    assert particles.open_run(folder).complete

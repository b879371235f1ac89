import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import particles
from tests.support.build import assert_same_run, scenario
from tests.support.damage import flip_bit, flipped

LAW = {"ticks": 9, "D": 0.05, "gamma": 0.05}


def test_a_folder_holds_the_run_and_opens_without_us(folder, small):
    run = particles.simulate(small)
    assert_same_run(particles.open_run(folder), run)
    xr.testing.assert_identical(xr.open_zarr(folder / "density.zarr")["density"], run.density)
    assert pd.read_parquet(folder / "tracks.parquet").equals(run.tracks)
    assert pd.read_parquet(folder / "transitions.parquet").attrs == {"z": 4}
    assert str(folder.parent) not in (folder / "run.json").read_text()
    assert not (folder / "checkpoint").exists()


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


def test_a_newer_folder_says_so(folder):
    manifest = json.loads((folder / "run.json").read_text())
    (folder / "run.json").write_text(json.dumps(manifest | {"format_version": 2, "scenario": 0}))
    with pytest.raises(particles.InputError, match="newer weber-particles"):
        particles.open_run(folder)


def files_of(folder):
    """All that holds a number of the run, or says how to read one."""
    unread = (".zgroup", ".weber-lock", ".weber-files.json")
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return [p for p in paths if p.name not in unread and p.read_bytes() != b"{}"]


def damages(content):
    random = np.random.default_rng(len(content))
    yield from (None, b"", content[:-2], bytes(len(content)))
    for bit in random.integers(8 * len(content), size=3):
        yield flipped(content, bit)


def assert_named_or_harmless(read, whole, path, folder):
    """Some bits mean nothing, such as those of a date or of a version's name."""
    try:
        run = read()
        run.density.load()
    except particles.InputError as error:
        message = str(error)
    else:
        assert_same_run(run, whole)
        return
    assert path.relative_to(folder).as_posix() in message


@pytest.mark.parametrize("which", ["folder", "cut_short"])
def test_damage_to_any_file_is_named_on_opening(request, which):
    folder = request.getfixturevalue(which)
    whole = particles.open_run(folder)
    whole.density.load()
    for path in files_of(folder):
        content = path.read_bytes()
        for damaged in damages(content):
            if damaged is None and path.name == "state.npz":
                continue  # That is a run which has not reached a checkpoint.
            path.unlink() if damaged is None else path.write_bytes(damaged)
            assert_named_or_harmless(lambda: particles.open_run(folder), whole, path, folder)
        path.write_bytes(content)


@pytest.mark.slow
def test_damage_to_any_file_is_named_on_resuming(cut_short, small, tmp_path):
    whole, copy = particles.simulate(small), tmp_path / "copy"
    for original in files_of(cut_short):
        for damaged in damages(original.read_bytes()):
            path = shutil.copytree(cut_short, copy) / original.relative_to(cut_short)
            path.unlink() if damaged is None else path.write_bytes(damaged)
            assert_named_or_harmless(lambda: particles.resume(copy), whole, path, copy)
            shutil.rmtree(copy)


@pytest.mark.parametrize("which", ["folder", "cut_short"])
def test_resume_itself_refuses_a_damaged_frame(request, which):
    folder = request.getfixturevalue(which)
    flip_bit(folder / "density.zarr/density/0.0.0", 400)
    with pytest.raises(particles.InputError, match=r"density/0\.0\.0"):
        particles.resume(folder)


def test_a_changed_input_or_scenario_is_not_run_again(folder):
    (path,) = (folder / "inputs").iterdir()
    flip_bit(path, 8 * path.stat().st_size - 12)
    with pytest.raises(particles.InputError, match=f"{path.name} has changed"):
        particles.load_scenario(folder)
    manifest = folder / "run.json"
    manifest.write_text(manifest.read_text().replace('"D": 0.05', '"D": 0.04'))
    with pytest.raises(particles.InputError, match=r"run\.json has changed"):
        particles.load_scenario(folder)

import subprocess
import sys

import numpy as np
import pytest

import particles
from particles.folders import locked
from tests.support.build import assert_same_run, hills, scenario

LAW = {"ticks": 9, "D": 0.05, "gamma": 0.05}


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


@pytest.mark.slow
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


def test_force_keeps_the_users_inputs_even_one_with_the_name_of_ours(tmp_path):
    def run(values):
        np.save(tmp_path / "field.npy", values)
        loaded = scenario({"kind": "file", "path": tmp_path / "field.npy"}, LAW)
        return particles.simulate(loaded, tmp_path / "run", force=True)

    inputs = run([5.0, 50.0]).folder / "inputs"
    np.save(inputs / "field.npy", [1.0, 2.0])
    (inputs / "raw.csv").write_text("mine")
    for values in ([7.0, 70.0], [9.0, 90.0]):
        stored = run(values)
        again = particles.simulate(particles.load_scenario(stored.folder))
        assert again.density[0].to_numpy().tolist() == values
        assert {path.name for path in inputs.iterdir()} == {"field.npy", "field-2.npy", "raw.csv"}
    assert np.load(inputs / "field.npy").tolist() == [1.0, 2.0]


def test_frames_can_be_read_from_another_working_folder(tmp_path, small, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = particles.simulate(small, "here")
    monkeypatch.chdir(tmp_path.parent)
    assert_same_run(run, particles.simulate(small))


@pytest.mark.slow
def test_a_run_imports_nothing_that_it_does_not_use(tmp_path):
    program = f"""
import sys, particles
def heavy(): return [name for name in ("pandas", "xarray", "zarr") if name in sys.modules]
scenario = particles.load_scenario("diffusion", {{"phase.0.ticks": 2}})
particles.simulate(scenario)
assert heavy() == [], heavy()
particles.simulate(scenario, {str(tmp_path)!r})
assert heavy() == ["pandas"], heavy()
"""
    subprocess.run([sys.executable, "-c", program], check=True)

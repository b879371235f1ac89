"""However a run is stopped, what it recorded opens, and resuming gives the same bits."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import zarr

import particles
from particles.runs import writer
from particles.scenario.packing import to_toml
from tests.support.build import assert_same_run, hills, scenario

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")
LAW = {"ticks": 2, "D": 0.05, "gamma": 0.05}


def written(path, loaded):
    path.write_text(to_toml(loaded))
    return path


def assert_opens_and_resumes(folder, whole):
    partial = particles.open_run(folder)
    frames = partial.density.sizes["tick"]
    assert not partial.complete
    assert (partial.density.to_numpy() == whole.density[:frames].to_numpy()).all()
    assert len(partial.tracks.merge(whole.tracks)) == len(partial.tracks)
    assert (
        partial.transitions["trials"].sum() < whole.transitions["trials"].sum()
        or whole.transitions.empty
    )
    assert_same_run(particles.resume(folder, threads=1), whole)
    assert particles.open_run(folder).complete
    return frames


@posix_only
def test_death_at_every_write(tmp_path):
    phases = LAW | {"senses": "landscape"}, LAW | {"delay": 1, "radius": 0.8}
    loaded = scenario(hills(900), *phases, shape=[6], record={"every": 3, "tracks": 3})
    script = Path(__file__).with_name("die_at_every_write.py")
    subprocess.run(
        [sys.executable, script, written(tmp_path / "s.toml", loaded), tmp_path / "runs"],
        check=True,
    )
    whole = particles.simulate(loaded)
    first, *deaths, survivor = sorted(
        (tmp_path / "runs").iterdir(), key=lambda path: int(path.name)
    )
    assert_same_run(particles.open_run(survivor), whole)
    assert_same_run(
        particles.simulate(loaded, first, force=True), whole
    )  # It died before run.json.
    assert sum((folder / "checkpoint/state.npz.partial").exists() for folder in deaths) == 3
    assert {assert_opens_and_resumes(folder, whole) for folder in deaths} == {0, 1, 2}


@pytest.mark.parametrize("engine", ["agents", "counts", "meanfield", "laplacian"])
def test_a_full_disk_during_a_checkpoint(tmp_path, monkeypatch, engine):
    loaded = scenario(
        hills(900),
        LAW | {"ticks": 9},
        shape=[4, 4],
        engine=engine,
        record={"every": 2, "tracks": 3},
    )
    fsync = os.fsync

    def until_full(descriptor):
        if (tmp_path / "checkpoint/state.npz").exists() and particles.open_run(tmp_path).density[
            "tick"
        ][-1] >= 4:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(writer, "SECONDS_BETWEEN_CHECKPOINTS", -1e9)
        patch.setattr(writer, "CHECKPOINT_SHARE", float("inf"))
        patch.setattr(os, "fsync", until_full)
        with pytest.raises(OSError, match="No space"):
            particles.simulate(loaded, tmp_path)
    assert assert_opens_and_resumes(tmp_path, particles.simulate(loaded)) == 3


def test_a_run_that_dies_again_while_resuming(tmp_path, monkeypatch):
    """The first death leaves the ticks longer than the frames, which must never be published."""
    loaded = scenario(hills(900), LAW | {"ticks": 9}, shape=[4], record={"every": 1})
    resize = zarr.Array.resize

    def fatal_resize(array, shape):
        if shape == (4, 4):
            raise KeyboardInterrupt
        resize(array, shape)

    with monkeypatch.context() as patch:
        patch.setattr(writer, "SECONDS_BETWEEN_CHECKPOINTS", -1e9)
        patch.setattr(writer, "CHECKPOINT_SHARE", float("inf"))
        patch.setattr(zarr.Array, "resize", fatal_resize)
        for attempt in (
            lambda: particles.simulate(loaded, tmp_path),
            lambda: particles.resume(tmp_path),
        ):
            with pytest.raises(KeyboardInterrupt):
                attempt()
    assert assert_opens_and_resumes(tmp_path, particles.simulate(loaded)) == 3


@posix_only
def test_one_run_stopped_by_each_signal_in_turn(tmp_path):
    """The run is far too long to end, so each signal is sure to find it going."""
    loaded = scenario(
        hills(300_000),
        LAW | {"ticks": 10**9, "gamma": 0.04},
        shape=[32, 32],
        record={"every": 500, "tracks": 5},
    )
    folder, state = tmp_path / "run", tmp_path / "run/checkpoint/state.npz"
    command, stamp = ["run", written(tmp_path / "s.toml", loaded), "--out", folder], None
    for number, status in ((signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)):
        with subprocess.Popen(
            [sys.executable, "-m", "weber_cli", *command],
            stderr=subprocess.PIPE,
            text=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as process:
            try:
                while process.poll() is None and (
                    not state.exists() or state.stat().st_mtime_ns == stamp
                ):
                    time.sleep(0.05)
                process.send_signal(number)
                errors = process.communicate(timeout=60)[1]
            finally:
                process.kill()
        assert process.returncode == status
        assert "Traceback" not in errors
        assert ("weber resume" in errors) == (number != signal.SIGKILL)
        command, stamp = ["resume", folder], state.stat().st_mtime_ns
    partial, unbroken = particles.open_run(folder), particles.Simulation(loaded)
    unbroken.advance(int(partial.transitions["trials"].sum()) // (4 * 300_000))
    assert not partial.complete
    assert partial.transitions.equals(unbroken.transitions)
    whole = unbroken.to_run()
    assert partial.density.equals(whole.density[: partial.density.sizes["tick"]])
    assert len(partial.tracks.merge(whole.tracks)) == len(partial.tracks) > 0

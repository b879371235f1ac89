"""However a run is stopped, what it recorded opens, and resuming gives the same bits."""

import errno
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import particles
from particles.scenario.packing import to_toml
from tests.support.build import ROOT, assert_same_run, hills, scenario
from tests.support.damage import checkpoint_at_every_tick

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
@pytest.mark.slow
def test_death_at_every_write(tmp_path):
    phases = LAW | {"senses": "landscape"}, LAW | {"delay": 1, "radius": 0.8}
    loaded = scenario(hills(900), *phases, shape=[6], record={"every": 3, "tracks": 3})
    script = Path(__file__).with_name("die_at_every_write.py")
    subprocess.run(
        [sys.executable, script, written(tmp_path / "s.toml", loaded), tmp_path / "runs"],
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        check=True,
    )
    whole = particles.simulate(loaded)
    *folders, survivor = sorted((tmp_path / "runs").iterdir(), key=lambda path: int(path.name))
    assert_same_run(particles.open_run(survivor), whole)
    deaths = [folder for folder in folders if (folder / "run.json").exists()]
    for too_early in folders[: -len(deaths)]:
        assert_same_run(particles.simulate(loaded, too_early, force=True), whole)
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
    fsync, state = os.fsync, tmp_path / "checkpoint/state.npz"

    def until_full(descriptor):
        if state.exists() and np.load(state)["tick"] >= 4:
            raise OSError(errno.ENOSPC, "No space left on device")
        fsync(descriptor)

    with checkpoint_at_every_tick(), monkeypatch.context() as patch:
        patch.setattr(os, "fsync", until_full)
        with pytest.raises(OSError, match="No space"):
            particles.simulate(loaded, tmp_path)
    assert assert_opens_and_resumes(tmp_path, particles.simulate(loaded)) == 3


class ForgetfulDisk:
    """Keeps a file's content only once it is synced, and its name only once its folder is."""

    def __init__(self, root):
        self.root, self.contents, self.names = root, {}, {}

    def sync(self, descriptor):
        inode = os.fstat(descriptor).st_ino
        (path,) = (p for p in (self.root, *self.root.rglob("*")) if p.stat().st_ino == inode)
        if path.is_dir():
            self.names[path] = {inner.name: self.content(inner) for inner in path.iterdir()}
        else:
            self.contents[inode] = path.read_bytes()

    def content(self, path):
        return None if path.is_dir() else self.contents.get(path.stat().st_ino, b"")

    def restore(self, folder, target):
        target.mkdir()
        for name, content in self.names.get(folder, {}).items():
            if content is None:
                self.restore(folder / name, target / name)
            else:
                (target / name).write_bytes(content)


@posix_only
def test_a_power_cut_just_after_any_checkpoint_or_the_end(tmp_path, monkeypatch, small):
    """The worst case: the file that counts the others reached the disk, and nothing unsynced."""
    folder, cuts, replace = tmp_path / "run", [], os.replace
    folder.mkdir()
    disk = ForgetfulDisk(folder)

    def replace_and_cut(source, target):
        replace(source, target)
        if (target := Path(target)).name in ("state.npz", "run.json"):
            cuts.append(tmp_path / str(len(cuts)))
            disk.restore(folder, cuts[-1])
            (cuts[-1] / target.relative_to(folder)).write_bytes(disk.content(target))

    with checkpoint_at_every_tick(), monkeypatch.context() as patch:
        patch.setattr(os, "fsync", disk.sync)
        patch.setattr(os, "replace", replace_and_cut)
        whole = particles.simulate(small, folder)
    assert len(cuts) == 10
    for cut in cuts:
        assert_same_run(particles.resume(cut), whole)


@posix_only
@pytest.mark.slow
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

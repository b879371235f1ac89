"""A real `dask scheduler` and two `dask worker` processes, on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
import xarray as xr

import analysis
import particles
from tests.support.sweeps import GAMMA, POISON, ROOT, entries, environment, wait_until, write_field

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("performed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []

    def start(self, *arguments, first=(), **settings):
        home = self.folder / f"process-{len(self.processes)}"
        home.mkdir()
        (home / "sitecustomize.py").write_text(POISON)
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
        settings = environment(home, TMPDIR=str(home), **settings)
        settings["PYTHONPATH"] = os.pathsep.join([*map(str, first), settings["PYTHONPATH"]])
        self.processes.append(subprocess.Popen(command, cwd=home, env=settings))
        return self.processes[-1]

    def start_scheduler(self, **settings):
        file = self.folder / "scheduler.json"
        scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", file, **settings)
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return scheduler

    def start_workers(self, count, *folders):
        options = ["--nthreads", "1", "--no-nanny"]
        workers = [
            self.start("worker", self.address, *options, first=folders) for _ in range(count)
        ]
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=180)
        return workers


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    yield cluster
    for process in cluster.processes:
        process.kill()
        process.wait()


@pytest.mark.slow
def test_workers_need_no_shared_disk_and_one_may_be_killed(cluster, small, tmp_path):
    vary, out = {GAMMA: [0.01, 0.02, 0.03, 0.04]}, tmp_path / "out"
    local, moments = analysis.sweep(small, vary, replicates=4), analysis.ensemble(small, 5)
    cluster.start_scheduler()
    victim, _ = cluster.start_workers(2)
    xr.testing.assert_identical(analysis.ensemble(small, 5, scheduler=cluster.address), moments)
    options = {"replicates": 4, "scheduler": cluster.address, "out": out, "report": False}
    sweeping = ThreadPoolExecutor(1).submit(analysis.sweep, small, vary, **options)
    wait_until(lambda: (out / "inputs/field.csv").exists())
    for copy in (small.with_name("field.csv"), out / "inputs/field.csv"):
        copy.unlink()
    wait_until(lambda: entries(out) >= 3)
    victim.kill()
    assert entries(out) < 16
    pd.testing.assert_frame_equal(sweeping.result(180), local, check_exact=True)


@pytest.mark.slow
def test_a_run_that_kills_workers_is_recorded_and_a_lost_scheduler_is_an_error(cluster, small):
    scheduler = cluster.start_scheduler(DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES="0")
    cluster.start_workers(3)
    write_field(small.with_name("poison.csv"))
    vary = {"initial.path": ["poison.csv", "field.csv"]}
    with pytest.warns(RuntimeWarning, match="worker died"):
        table = analysis.sweep(small, vary, scheduler=cluster.address)
    assert list(table["status"]) == ["failed", "ok"]

    out = small.with_name("out")
    options = {"scheduler": cluster.address, "out": out}
    sweeping = ThreadPoolExecutor(1).submit(analysis.sweep, small, replicates=1000, **options)
    wait_until(lambda: entries(out))
    scheduler.kill()
    with pytest.raises(particles.SimulationError, match="was lost"):
        sweeping.result(180)


@pytest.mark.parametrize("is_listening", [False, True])
def test_an_unreachable_scheduler_is_refused(small, tmp_path, monkeypatch, is_listening):
    monkeypatch.setattr("analysis.sweeps.pools.cluster._SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # Held, so that no one else answers there.
        if is_listening:
            ours.listen()
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(particles.InputError, match="No Dask scheduler answers"):
            analysis.sweep(small, replicates=2, scheduler=address, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
@pytest.mark.parametrize("is_older", [False, True])
def test_a_worker_with_other_code_is_refused_whenever_it_joins(cluster, small, tmp_path, is_older):
    other, out = tmp_path / "other", tmp_path / "out"
    measures = shutil.copytree(ROOT / "analysis", other / "analysis") / "sweeps/results/measures.py"
    measures.write_text(measures.read_text("utf-8").replace("mean**2", "mean"), "utf-8")
    if is_older:
        shutil.rmtree(other / "analysis/sweeps/pools")
    cluster.start_scheduler()
    options = {"replicates": 2, "scheduler": cluster.address, "out": out, "report": False}
    with pytest.warns(UserWarning, match="no workers yet"):  # noqa: PT031
        sweeping = ThreadPoolExecutor(1).submit(analysis.sweep, small, **options)
        wait_until((out / "sweep.json").exists)
        cluster.start_workers(1, other)
        assert "Every worker needs this version" in str(sweeping.exception(180))
    assert entries(out) == 0

    (out / "report.html").write_text("kept")
    with pytest.raises(
        particles.SimulationError, match="an older one" if is_older else "has .*code"
    ):
        analysis.sweep(small, **options, force=True)
    assert (out / "report.html").read_text() == "kept"

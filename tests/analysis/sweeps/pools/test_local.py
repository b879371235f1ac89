"""Real worker processes on this machine."""

import functools
import os
import signal
import subprocess
import sys

import pandas as pd
import psutil
import pytest

import analysis
from tests.support.sweeps import (
    GAMMA,
    POISON,
    SMALL,
    entries,
    environment,
    start_weber,
    wait_until,
    write_field,
)

pytestmark = pytest.mark.slow
UNGUARDED = """
import sys
sys.path.pop(0)
import analysis
table = analysis.sweep(sys.argv[1], {"phase.0.gamma": [0.04, 0.03, 0.02]}, replicates=2, workers=2)
table.to_parquet("table.parquet")
"""


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.usefixtures("performed")
def test_two_workers_in_an_unguarded_script_give_the_same_bits_as_one(small, tmp_path):
    (tmp_path / "script.py").write_text(UNGUARDED)
    (tmp_path / "analysis.py").write_text("raise SystemExit('a file of the user, not ours')")
    command = [sys.executable, "script.py", small]
    subprocess.run(command, cwd=tmp_path, env=environment(), check=True)
    theirs = pd.read_parquet(tmp_path / "table.parquet")
    ours = analysis.sweep(small, {GAMMA: [0.02, 0.03, 0.04]}, replicates=2, workers=1)
    theirs = theirs.sort_values([GAMMA, "replicate"], ignore_index=True)
    pd.testing.assert_frame_equal(theirs, ours, check_exact=True)


def test_a_run_that_kills_its_worker_is_recorded(small, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(POISON)
    monkeypatch.syspath_prepend(tmp_path)
    write_field(small.with_name("poison.csv"))
    vary = {"initial.path": ["field.csv", "poison.csv"]}
    with pytest.warns(RuntimeWarning, match="worker died.*exit status 9"):
        table = analysis.sweep(small, vary, workers=2, out=tmp_path / "out", report=False)
    assert list(table["status"]) == ["ok", "failed"]
    assert entries(tmp_path / "out") == 1  # So the next start tries it again.


@pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")
@pytest.mark.parametrize("how", ["Ctrl-C", "kill -9"])
def test_a_stopped_sweep_leaves_no_orphans_and_keeps_its_runs(
    small, tmp_path, performed, monkeypatch, how
):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    out = tmp_path / "out"
    small.write_text(SMALL.replace("every = 4", ""))
    vary = ["--vary", "phase.0.ticks=3,1e9,2e9"]
    # A shell starts its background jobs, and so perhaps these tests, deaf to Ctrl-C.
    hearing = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    options = {"start_new_session": True, "preexec_fn": hearing}
    weber = start_weber("sweep", small, *vary, "--workers", 2, "--out", out, **options)
    try:
        wait_until(lambda: entries(out) == 1)
        workers = psutil.Process(weber.pid).children()
        assert [worker.environ()["OPENBLAS_NUM_THREADS"] for worker in workers] == ["1", "1"]
        assert not any(worker.net_connections() for worker in workers)
        if how == "Ctrl-C":
            os.killpg(weber.pid, signal.SIGINT)
        else:
            weber.kill()
        errors = weber.communicate(timeout=60)[1]
    finally:
        weber.kill()
    wait_until(lambda: all(map(is_gone, workers)), seconds=30)
    assert "Traceback" not in errors
    assert how == "kill -9" or (weber.returncode == 130 and "Finished runs are kept" in errors)
    table = analysis.sweep(small, {"phase.0.ticks": [3, 4]}, out=out, report=False)
    assert performed == [table["seed"][1]]

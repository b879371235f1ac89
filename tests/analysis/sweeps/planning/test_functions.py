"""The user's functions reach real workers, from wherever they were written."""

import subprocess
import sys

import pandas as pd
import pytest

from tests.support.sweeps import environment

pytestmark = pytest.mark.slow
LAB = """
import threading
LOCK, SCALE = threading.Lock(), 2
def scaled(x):
    return SCALE * x
"""
STUDY = """
import functools, pathlib
import numba, numpy as np
import analysis, lab, particles
from lab import scaled

pathlib.Path(lab.__file__).write_text("raise SystemExit('edited since it was imported')")

@numba.njit
def root(w):
    return np.sqrt(w)

@functools.cache
def weights(n):
    return np.arange(n)

def at(tick):
    return lambda run: scaled(run.density.sel(tick=tick).max()) + lab.SCALE

def centre(run):
    print("A measure may print.")
    return {"centre": run.density[-1].sum("y").to_numpy() @ weights(8)}

law = lambda S_i, S_j: root((S_j - S_i) / S_i)
options = {"response": law, "measures": [at(4), centre], "overrides": {"record.transitions": False}}

def sweep(**more):
    return analysis.sweep(SMALL, {"phase.0.gamma": "0:0.2:0.1"}, report=False, **options, **more)

table = sweep(workers=1, out="out")
row = table.iloc[2]
scenario = particles.load_scenario(SMALL, {"seed": row["seed"], "phase.0.gamma": 0.2})
run = particles.simulate(scenario, response=law)
assert (row["measure"], row["centre"]) == (at(4)(run), centre(run)["centre"]), table["error"]
"""
ON_DASK = """
from distributed import LocalCluster
with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
    assert sweep(scheduler=cluster.scheduler_address).equals(table)
"""


def study(folder, small):
    (folder / "lab.py").write_text(LAB)
    return f"SMALL = {str(small)!r}\n{STUDY}"


def test_from_a_script_with_no_guard(small, tmp_path):
    (tmp_path / "script.py").write_text(study(tmp_path, small))
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment(), check=True)
    assert set(pd.read_csv(tmp_path / "out/results.csv")["status"]) == {"ok"}
    for path in (tmp_path / "out").rglob("*.*"):
        assert b"cloudpickle" not in path.read_bytes()


def test_from_a_notebook_here_and_on_dask(small, tmp_path, monkeypatch):
    jupyter = pytest.importorskip("jupyter_client.manager")
    pytest.importorskip("distributed")
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR", "TMPDIR"):
        monkeypatch.setenv(name, str(tmp_path))
    # A measure that is made anew, as by running its cell again, is still the same one.
    again = """
import warnings
warnings.simplefilter("error", RuntimeWarning)
options["measures"][0] = at(4)
assert sweep(out="out").equals(table)
"""
    kernel, client = jupyter.start_new_kernel(startup_timeout=180, env=environment(), cwd=tmp_path)
    try:
        for cell in (study(tmp_path, small), ON_DASK, again):
            reply = client.execute_interactive(cell, timeout=600)
            assert reply["content"]["status"] == "ok", reply["content"]
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)

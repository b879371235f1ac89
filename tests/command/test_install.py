"""Compiled code is cached, but never stale, and never needs a folder that it can write."""

import os
import shutil
import subprocess
import sys

import pytest

from particles import InputError
from particles.host.extras import import_extra
from tests.support.build import ROOT

PROGRAM = """
import numpy as np
from particles.kernels.law import Surroundings, probabilities
from particles.scenario.laws import law_of
from particles.scenario.phase import Phase
S = np.array([1.0, 2.0])
around = Surroundings(np.array([[1, 1], [0, 0]], np.uint32), S, S)
print(probabilities(law_of(Phase(ticks=1, gamma=1, response="saturating")), around)[0, 0])
"""


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(
        ROOT / "particles", tmp_path / "particles", ignore=shutil.ignore_patterns("__pycache__")
    )


def probability(copy, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "-c", PROGRAM]
    return float(
        subprocess.run(
            command, cwd=copy.parent, env=environment, capture_output=True, check=True
        ).stdout
    )


def test_an_edit_to_the_law_reaches_its_callers_in_other_files(copy):
    assert probability(copy) == pytest.approx(0.31606, abs=1e-5)
    assert list(copy.glob("kernels/responses/__pycache__/saturating.*.nbi"))
    law = copy / "kernels" / "law.py"
    law.write_text(
        law.read_text("utf-8").replace("return (S_j - S_i) / S_i", "return (S_j - S_i) / S_j"),
        "utf-8",
    )
    assert probability(copy) == pytest.approx(0.19673, abs=1e-5)


def test_it_runs_where_no_cache_can_be_written(copy):
    """Files stand where the cache folders would go, which stops even root."""
    for folder in [copy, *(path for path in copy.rglob("*") if path.is_dir())]:
        (folder / "__pycache__").touch()
    nowhere = str(copy / "__pycache__" / "home")
    assert probability(copy, HOME=nowhere, XDG_CACHE_HOME=nowhere) == pytest.approx(
        0.31606, abs=1e-5
    )


def test_a_missing_extra_is_named_with_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(InputError, match=r'pip install "\.\[hdf5\]"'):
        import_extra("h5py", "hdf5", "Reading HDF5")

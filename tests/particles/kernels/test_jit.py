"""Compiled code is cached, but never stale, and never needs a folder that it can write."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.build import ROOT

pytestmark = pytest.mark.slow
PROGRAM = """
import numpy as np
from particles.kernels.law import Surroundings, probabilities
from particles.scenario.laws import law_of
from particles.scenario.phase import Phase
S, law = np.array([1.0, 2.0]), law_of(Phase(ticks=1, gamma=1, response="saturating"))
for z in (4, 2):
    p = probabilities(law, Surroundings(np.array([[1] * z, [0] * z], np.uint32), S, S))
    print(p.sum())
"""


@pytest.fixture
def copy(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(ROOT / "particles", tmp_path / "particles", ignore=ignored)


def chances_of_leaving(copy, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | variables
    command = [sys.executable, "-B", "-c", PROGRAM]
    done = subprocess.run(
        command, cwd=copy.parent, env=environment, capture_output=True, check=True
    )
    return [round(float(line), 5) for line in done.stdout.split()]


def test_the_cache_never_gives_the_wrong_code(copy):
    assert chances_of_leaving(copy) == [0.63212] * 2

    # As two processes that save at once may leave them.
    one, other = copy.glob("kernels/__pycache__/law.move_probabilities*.nbc")
    contents = one.read_bytes(), other.read_bytes()
    other.write_bytes(contents[0])
    one.write_bytes(contents[1])
    assert chances_of_leaving(copy) == [0.63212] * 2

    # An edit to the law must reach its callers in other files.
    law = copy / "kernels" / "law.py"
    edited = law.read_text("utf-8").replace("return (S_j - S_i) / S_i", "return (S_j - S_i) / S_j")
    law.write_text(edited, "utf-8")
    assert chances_of_leaving(copy) == [0.39347] * 2


def test_it_runs_where_no_cache_can_be_written(copy):
    """Files stand where the cache folders would go, which stops even root."""
    for folder in [copy, *(path for path in copy.rglob("*") if path.is_dir())]:
        (folder / "__pycache__").touch()
    nowhere = str(copy / "__pycache__" / "home")
    assert chances_of_leaving(copy, HOME=nowhere, XDG_CACHE_HOME=nowhere) == [0.63212] * 2

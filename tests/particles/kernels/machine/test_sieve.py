"""Movers are listed by other instructions on other processors, and must move alike on all."""

import os
import subprocess
import sys

import pytest
from numba.core.codegen import get_host_cpu_features

from tests.support.build import ROOT

# A crowd has 16-bit positions, and a few agents on a landscape have 32-bit ones.
PROGRAM = """
import hashlib
from tests.support.build import hills, simulate
runs = (100_001, "density", 0.05), (100_001, "density", 0.24), (999, "landscape", 0.1)
for agents, senses, D in runs:
    law = {"ticks": 20, "D": D, "gamma": 0.1, "senses": senses}
    run = simulate(hills(agents), law, shape=[19, 21], record={"tracks": 500})
    found = run.density.to_numpy(), run.tracks["x"].to_numpy(), run.transitions["moves"].to_numpy()
    print([hashlib.sha256(values.tobytes()).hexdigest() for values in found])
"""


@pytest.mark.slow
@pytest.mark.parametrize("lacking", ["avx512vbmi2", "avx512"])
def test_a_processor_with_fewer_instructions_makes_the_same_moves(lacking):
    features = get_host_cpu_features()
    if f"+{lacking}" not in features:
        pytest.skip(f"This processor has no {lacking}, so every test runs without it")
    variables = os.environ | {"NUMBA_CPU_FEATURES": features.replace(f"+{lacking}", f"-{lacking}")}
    command = [sys.executable, "-c", PROGRAM]
    without = subprocess.check_output(command, cwd=ROOT, env=variables, text=True)
    assert without.count("\n") == 3
    assert without == subprocess.check_output(command, cwd=ROOT, text=True)

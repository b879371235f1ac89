import platform

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from particles.scenario import resolve, sensed_field
from particles.simulation.senses import Senses
from tests.support.build import scenario
from tests.support.strategies import lattices


@settings(max_examples=150)
@given(lattices(longest=20), st.sampled_from([0.05, 0.11, 0.3, 1, 2.5, 6]))
def test_the_compiled_blur_is_scipys(drawn, radius):
    """To the bit, except where SciPy is built to fuse a multiplication with an addition."""
    table, shape, z = drawn
    phase = {"ticks": 1, "radius": min(radius, max(shape))}
    setup = resolve(scenario({"kind": "random"}, phase, lattice=table, engine="meanfield"))
    density, phase = setup.first_density(), setup.scenario.phase[0]
    steps, (around,) = Senses(setup, density, 0, 1).program(phase)
    for step in steps:
        step.run_alone(z, 0)
    slack = 0 if platform.machine() in ("x86_64", "AMD64") else 1e-14
    assert np.allclose(around.S, sensed_field(setup, 0, phase, density), rtol=slack, atol=0)

"""Where a scenario's law takes a density of the test's own choosing."""

import numpy as np

from particles.scenario import setup_of
from particles.simulation import World


def meanfield_from(case, density):
    world = World(setup_of(case.on("meanfield").scenario), 1, case.response, density=density)
    world.advance_to(case.scenario.ticks)
    return np.array(world.density)


def damps_a_ripple(case):
    """Whether faint noise on a flat, crowded lattice shrinks."""
    is_open = setup_of(case.scenario).lattice.is_open
    flat, ripple = 1000.0 * is_open[None], np.random.default_rng(0).random(is_open.size) * is_open
    after = meanfield_from(case, flat + ripple) - meanfield_from(case, flat)
    return np.linalg.norm(after) < np.linalg.norm(ripple) * (1 - 1e-9)

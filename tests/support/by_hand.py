"""A run with an intervention."""

import numpy as np

import particles
from tests.support.build import hills, scenario


def changed_by_hand(**keys):
    """Diffusion for 16 ticks. At tick 8, all in the upper half are removed."""
    keys = {"shape": [16, 16], "record": {"every": 4, "tracks": 2000}} | keys
    simulation = particles.Simulation(scenario(hills(20_000), {"ticks": 16, "D": 0.02}, **keys))
    simulation.advance(8)
    simulation.remove_agents(at=np.indices((16, 16))[0] < 8)
    simulation.advance(8)
    return simulation.to_run()

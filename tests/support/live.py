"""Live runs, for the viewer's tests."""

import time

from analysis.viewer.live.experiment import Experiment
from analysis.viewer.live.sources import source_of

# Only a failure waits this long. A first run compiles, perhaps on a slow and busy machine.
PATIENCE = 300


def experiment(scenario, overrides=None):
    return Experiment(source_of(scenario, overrides))


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


def settled(player):
    """The frame, once every order has been carried out."""
    wait_for(lambda: not player.is_busy)
    return player.look()

"""One Philox key for each use of a seed, so that no use can disturb another."""

import enum

import numpy as np


class Purpose(enum.IntEnum):
    """Stored runs depend on these numbers: add to them, and never change one."""

    FIELD = 0
    PLACEMENT = 1
    MOVES = 2
    FOLLOWING = 3
    TRACERS = 4
    INTERVENTIONS = 5


def philox_key(seed: int, purpose: Purpose, species: int = 0, replica: int = 0) -> np.uint64:
    sequence = np.random.SeedSequence(seed, spawn_key=(int(purpose), species, replica))
    return np.uint64(sequence.generate_state(1, np.uint64)[0])

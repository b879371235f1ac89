"""What is recorded at each frame."""

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats, Integers
from particles.scenario.setup import Setup

Labels = dict[str, NDArray[np.generic]]


class Snapshots(NamedTuple):
    """Copies of the state at a batch of frames. Their memory is used again for the next batch.

    A small group's numbers come as uint16, and are `widened` only when they are stored or read.
    """

    ticks: Integers
    density: NDArray[np.number]  # [frame, species, cell]
    # [frame, agent]: its species × the number of cells + its cell; past the last, once removed.
    followed: NDArray[np.integer]
    signal: Floats  # [frame, cell], with no cells if there is none


class Recorder(Protocol):
    def labels(self, setup: Setup, snapshots: Snapshots) -> Labels | None:
        """The dimensions of one frame's observation, with their labels; None to record nothing."""

    def observe(self, setup: Setup, snapshots: Snapshots) -> NDArray[np.generic]:
        """An observation for each frame. The array is copied at once, so it may be a view."""


class Density:
    """The density in every cell."""

    def labels(self, setup: Setup, snapshots: Snapshots) -> Labels:
        return density_labels(setup)

    def observe(self, setup: Setup, snapshots: Snapshots) -> NDArray[np.generic]:
        species = [len(setup.populations)] if len(setup.populations) > 1 else []
        return snapshots.density.reshape(-1, *species, *setup.lattice.shape)


class Signal:
    def labels(self, setup: Setup, snapshots: Snapshots) -> Labels | None:
        return setup.lattice.labels() if setup.scenario.signal else None

    def observe(self, setup: Setup, snapshots: Snapshots) -> NDArray[np.generic]:
        return snapshots.signal.reshape(-1, *setup.lattice.shape)


class Tracks:
    """Where the followed agents are."""

    def labels(self, setup: Setup, snapshots: Snapshots) -> Labels | None:
        followed = snapshots.followed.shape[1]
        return {"agent": np.arange(followed)} if followed else None

    def observe(self, setup: Setup, snapshots: Snapshots) -> NDArray[np.generic]:
        return snapshots.followed


def widened(observations: NDArray[np.generic]) -> NDArray[np.generic]:
    return observations.astype(np.int64) if observations.dtype == np.uint16 else observations


def density_labels(setup: Setup) -> Labels:
    species: Labels = {"species": np.array(setup.species)} if len(setup.species) > 1 else {}
    return species | setup.lattice.labels()


RECORDERS: dict[str, Recorder] = {"density": Density(), "signal": Signal(), "tracks": Tracks()}

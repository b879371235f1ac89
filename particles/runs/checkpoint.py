"""The checkpoint: one file with all that is needed to go on, replaced whole."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.folders import CHECKPOINT, damaged, read_arrays, write_arrays
from particles.runs.tables import transitions_of
from particles.simulation import World

STATE = f"{CHECKPOINT}/state.npz"


def write_checkpoint(folder: Path, world: World, frames: int) -> None:
    # The finished table lets a reader see the statistics without building the world.
    table = np.frombuffer(transitions_of(world).to_parquet(), np.uint8)
    extras = {
        "frames": np.array(frames),
        "transitions": table,
        "warnings": np.array(world.warnings(), str),
    }
    write_arrays(folder / STATE, world.state() | extras)


def read_checkpoint(folder: Path, *names: str) -> dict[str, NDArray[Any]] | None:
    """The arrays named, or all of them; None if the run never reached a checkpoint."""
    return read_arrays(folder, STATE, *names) if (folder / STATE).exists() else None


def restore_checkpoint(folder: Path, world: World) -> int:
    """Bring a new world up to the checkpoint, if there is one. Return the frames it had made."""
    state = read_checkpoint(folder)
    if state is None:
        return 0
    try:
        world.restore(state)
        return int(state["frames"])
    except (KeyError, ValueError) as error:
        raise damaged(folder, f"{STATE} does not fit the scenario", error) from None

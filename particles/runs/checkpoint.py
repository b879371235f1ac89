"""The checkpoint: one file with all that is needed to go on, replaced whole."""

import zipfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.folders.atomic import replacing
from particles.folders.manifest import CHECKPOINT, damaged
from particles.runs.tables import transitions_of
from particles.simulation.world import World

_STATE = f"{CHECKPOINT}/state.npz"


def write_checkpoint(folder: Path, world: World, frames: int) -> None:
    # The finished table lets a reader see the statistics without building the world.
    table = np.frombuffer(transitions_of(world).to_parquet(), np.uint8)
    extras = {
        "frames": np.array(frames),
        "transitions": table,
        "warnings": np.array(world.warnings(), str),
    }
    with replacing(folder / _STATE) as file:
        np.savez(file, allow_pickle=False, **world.state(), **extras)


def read_checkpoint(folder: Path, *names: str) -> dict[str, NDArray[Any]] | None:
    """The arrays named, or all of them; None if the run never reached a checkpoint."""
    if not (folder / _STATE).exists():
        return None
    try:
        with np.load(folder / _STATE, allow_pickle=False) as arrays:
            return {name: arrays[name] for name in names or arrays.files}
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile) as error:
        raise damaged(folder, f"{_STATE} cannot be read", error) from None


def restore_checkpoint(folder: Path, world: World) -> int:
    """Bring a new world up to the checkpoint, if there is one. Return the frames it had made."""
    state = read_checkpoint(folder)
    if state is None:
        return 0
    try:
        world.restore(state)
        return int(state["frames"])
    except (KeyError, ValueError) as error:
        raise damaged(folder, "its checkpoint does not fit its scenario", error) from None

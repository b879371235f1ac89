"""A run's frames, one at a time, so that a stored run never has to fit in memory."""

import numpy as np

from particles import InputError, Run
from particles.array_types import Floats, Integers
from particles.folders import damaged
from particles.lattice import Grid


def ticks_of(run: Run) -> Integers:
    ticks: Integers = run.density["tick"].to_numpy()
    if not ticks.size:
        raise InputError(
            f"{run.folder} stopped before its first frame: finish it with weber resume"
        )
    return ticks


def species_of(run: Run) -> list[str]:
    """The names of the species, if there are several."""
    return [one.name for one in run.scenario.species] if "species" in run.density.dims else []


def frame(run: Run, index: int) -> Floats:
    """One frame as [species, cell]."""
    try:
        values = run.density[index].to_numpy()
    except RuntimeError as error:  # A chunk failed its checksum.
        if run.folder is None:
            raise
        raise damaged(run.folder, "density.zarr cannot be read", error) from None
    return np.asarray(values, np.float64).reshape(max(1, len(species_of(run))), -1)


def total_density(run: Run, index: int) -> Floats:
    """One frame, summed over species, as [cell]."""
    return np.asarray(frame(run, index).sum(axis=0))


def grid_of(run: Run, purpose: str) -> Grid:
    lattice = run.setup.lattice
    if not isinstance(lattice, Grid):
        raise InputError(f"{purpose} needs a lattice with axes, and a network has none")
    return lattice

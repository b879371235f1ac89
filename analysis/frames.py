"""A run's frames, one at a time, so that a stored run never has to fit in memory."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from particles import InputError, Run
from particles.array_types import Floats, Integers
from particles.folders import damaged
from particles.host import free_memory
from particles.lattice import Grid

_MOST_BYTES_HELD = 2**28


def ticks_of(run: Run) -> Integers:
    ticks: Integers = run.density["tick"].to_numpy()
    if not ticks.size:
        raise InputError(
            f"{run.folder} stopped before its first frame: finish it with weber resume"
        )
    return ticks


def species_of(run: Run) -> list[str]:
    """The names of the species, if there are several."""
    return run.setup.species if len(run.setup.species) > 1 else []


def frame(run: Run, index: int) -> Floats:
    """One frame as [species, cell]."""
    with _reading(run):
        values = run.density.variable[index].to_numpy()
    return np.asarray(values, np.float64).reshape(max(1, len(species_of(run))), -1)


def field_of(run: Run, name: str, index: int) -> Floats:
    """One frame of the signal, or of the density of all species, as [cell]."""
    if name == "density":
        return total_density(run, index)
    if name != "signal":
        raise InputError(f'field should be "density" or "signal", not {name!r}')
    if run.signal is None:
        raise InputError("This run has no signal: its scenario has no [signal] table")
    with _reading(run, name):
        return np.asarray(run.signal.variable[index].to_numpy(), np.float64).ravel()


def first_intervention(run: Run) -> float:
    """The tick from which the scenario alone no longer says what happened; infinite if none."""
    return run.interventions[0][0] if run.interventions else math.inf


def with_frames_in_memory(run: Run) -> Run:
    """For reading every frame several times. A run that is too large is left on disk."""
    if run.folder is None or run.density.nbytes > min(_MOST_BYTES_HELD, free_memory() / 8):
        return run
    with _reading(run):
        return replace(run, recorded={**run.recorded, "density": run.density.compute()})


@contextlib.contextmanager
def _reading(run: Run, name: str = "density") -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:  # A chunk failed its checksum.
        if run.folder is None:
            raise
        raise damaged(run.folder, f"{name}.zarr cannot be read", error) from None


def total_density(run: Run, index: int) -> Floats:
    """One frame, summed over species, as [cell]."""
    return np.asarray(frame(run, index).sum(axis=0))


def grid_of(run: Run, purpose: str) -> Grid:
    lattice = run.setup.lattice
    if not isinstance(lattice, Grid):
        raise InputError(f"{purpose} needs a lattice with axes, and a network has none")
    return lattice

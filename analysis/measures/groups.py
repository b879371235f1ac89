"""Groups: occupied cells that touch, and the agents in them."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from analysis.frames import frame, ticks_of
from particles import InputError, Run
from particles.array_types import Floats
from particles.scenario import suggestion


def group_sizes(
    run: Run, tick: int | None = None, *, species: str | None = None, above: float = 0
) -> NDArray[Any]:
    """The number of agents in each group, largest first; empty if there is no group.

    A group is a set of occupied cells in which an agent could walk from any one to any other. So
    it reaches across periodic edges, but not through walls or across the corners of squares.

    Args:
        tick: that of a frame; by default, the last.
        species: count only this one; by default, all together.
        above: a cell is occupied if it holds more than this many. Raise it where a thin
            background would join all the groups into one, as it does on the mean field.
    """
    if not isinstance(above, Real) or not 0 <= above < math.inf:
        raise InputError(f"above should be a number of agents in a cell, from 0 up, not {above!r}")
    lattice, density = run.setup.lattice, _density(run, tick, species)
    is_occupied = (density > above) & lattice.is_open
    cells = np.flatnonzero(is_occupied)
    neighbours = lattice.neighbours[cells]
    here, edge = np.nonzero(is_occupied[neighbours])
    there = np.searchsorted(cells, neighbours[here, edge])
    ends = here.astype(np.int32), there.astype(np.int32)  # What SciPy's graphs are numbered in.
    links = coo_array((np.ones(here.size, np.bool_), ends), shape=(cells.size,) * 2)
    _, groups = connected_components(links, directed=False)
    sizes = -np.sort(-np.bincount(groups, density[cells]))
    return sizes.astype(np.int64 if run.setup.engine.is_stochastic else np.float64)


def _density(run: Run, tick: int | None, species: str | None) -> Floats:
    ticks, names = ticks_of(run), run.setup.species
    index = ticks.size - 1 if tick is None else int(np.abs(ticks - float(tick)).argmin())
    if tick is not None and ticks[index] != tick:
        raise InputError(
            f"There is no frame at tick {float(tick):.15g}; the nearest is at {ticks[index]}. "
            "record.every sets the ticks between frames"
        )
    if species is None:
        return np.asarray(frame(run, index).sum(axis=0))
    if species not in names:
        raise InputError(f"There is no species {species!r}. {suggestion(species, names)}")
    return np.asarray(frame(run, index)[names.index(species)])

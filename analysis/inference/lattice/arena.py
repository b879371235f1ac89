"""A square lattice laid over the positions, with walls where the animals never go."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.inference.positions import Positions
from particles.array_types import Flags, Floats, Integers
from particles.lattice import Square

MOST_CELLS = 2**24
# An unvisited cell is a wall once this many entries were due: chance would leave e⁻²⁰ of them so.
_ENTRIES_DUE = 20
# A cell is whole if the wall leaves it this share of its depth.
_WHOLE = 0.9


@dataclass(frozen=True)
class Mesh:
    """Cells of one size, centred on the positions, so that none at an end is a mere sliver."""

    cell: float
    origin: Floats
    sizes: Floats

    @property
    def is_too_fine(self) -> bool:
        return math.prod(self.sizes.tolist()) > MOST_CELLS

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(int(size) for size in self.sizes)

    def indices(self, place: Floats) -> Floats:
        """The index along each axis, for places by [axis, row]."""
        index = np.floor((place - self.origin[:, None]) / self.cell)
        return np.asarray(np.clip(index, 0, self.sizes[:, None] - 1, out=index))

    def cells(self, place: Floats) -> Integers:
        index = self.indices(place).astype(np.int64)
        return np.asarray(np.ravel_multi_index(tuple(index), self.shape), np.int64)


def mesh_over(positions: Positions, cell: float) -> Mesh:
    with np.errstate(over="ignore"):
        sizes = np.floor((positions.high - positions.low) / cell + 1e-9) + 1
    origin = (positions.low + positions.high - sizes * cell) / 2
    if positions.is_whole:  # Borders go between whole numbers, never through them.
        origin = np.floor(origin) + 0.5
    return Mesh(cell, origin, sizes)


def open_cells(positions: Positions, box: Square, visits: Integers, move_rate: float) -> Flags:
    """The visited cells, and those that may merely have been missed.

    `move_rate` is the chance of crossing one edge in one step.
    """
    if positions.has_no_walls:
        return np.ones(box.cells, np.bool_)
    is_visited = visits > 0
    entries_due = move_rate * sum(visits[beside] for beside in box.neighbours.T)
    may_be_open = np.asarray(entries_due < _ENTRIES_DUE)
    if not positions.is_on_lattice:
        # A curved wall leaves slivers of cells, too seldom visited to show what lies past them.
        may_be_open &= _between(is_visited.reshape(box.shape), box.periodic).ravel()
    return np.asarray(is_visited | may_be_open)


def whole_cells(positions: Positions, mesh: Mesh, is_open: Flags) -> Flags:
    """The open cells that the arena's wall does not cut through."""
    if positions.is_on_lattice or positions.has_no_walls:
        return is_open
    cells, is_whole = np.flatnonzero(is_open), np.zeros_like(is_open)
    index = np.array(np.unravel_index(cells, mesh.shape))
    gap, normal = positions.outline.nearest(mesh.origin[:, None] + mesh.cell * (index + 0.5))
    # A whole number stands for the half unit on either side of it.
    inside = gap / np.abs(normal).sum(axis=0) + 0.5 * positions.is_whole
    is_whole[cells] = 0.5 + inside / mesh.cell >= _WHOLE
    return is_whole


def _between(is_visited: Flags, periodic: tuple[bool, ...]) -> Flags:
    """Whether each cell has a visited one on both sides, along some axis."""
    is_between = np.zeros_like(is_visited)
    for axis, wraps in enumerate(periodic):
        before = np.logical_or.accumulate(is_visited, axis)
        after = np.flip(np.logical_or.accumulate(np.flip(is_visited, axis), axis), axis)
        is_between |= before | after if wraps else before & after
    return is_between

"""A lattice's cells, sorted by how vector instructions can reach their neighbours."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Flags, Integers
from particles.kernels.jit import inline
from particles.kernels.machine.packed import Unrolled
from particles.kernels.machine.vectors import RUN
from particles.kernels.step import BATCH

_LONGEST_STENCIL = 6
_VALUES_PER_LINE = 8


class Listed(NamedTuple):
    cells: Cells
    neighbours: Cells
    before: Integers  # [k]: how many lie before cell k × BATCH


class Stencil(NamedTuple):
    """Most cells from `start` to `stop` find their neighbours at the same offsets."""

    offsets: Integers  # [1, edge]
    start: int
    stop: int
    # Of the others, the first of each run that has offsets of its own, as along a wall.
    runs: Listed
    singles: Listed
    reach: int  # No neighbour is further away than this, if the last cell is next to the first.


def stencil_of(neighbours: Cells, usual_cell: int) -> Stencil:
    cells, z = neighbours.shape
    offsets = neighbours.astype(np.int32) - np.arange(cells, dtype=np.int32)[:, None]
    has_stencil = z <= _LONGEST_STENCIL and z % 2 == 0
    usual = offsets[usual_cell] if has_stencil else np.zeros(2)
    is_regular, start, stop = np.zeros(cells, np.bool_), 0, 0
    if has_stencil:
        is_regular = (offsets == usual).all(axis=1)
        first, last = np.flatnonzero(is_regular)[[0, -1]].tolist()
        start, stop = first + -first % _VALUES_PER_LINE, last + 1
        is_regular[:start] = False

    def listed(chosen: Integers) -> Listed:
        theirs = neighbours[chosen].view(Unrolled if has_stencil else np.ndarray)
        before = np.searchsorted(chosen, np.arange(0, cells + BATCH, BATCH))
        return Listed(chosen.astype(np.uint32), theirs, before)

    others = np.flatnonzero(~is_regular)
    runs = _runs_among(others, offsets[others])
    singles = np.delete(others, (runs[:, None] + np.arange(RUN)).ravel())
    unrolled = usual.astype(np.int64)[None].view(Unrolled)
    distances = np.abs(np.append(offsets[others], usual).astype(np.int64))
    reach = int(np.minimum(distances, cells - distances).max())
    return Stencil(unrolled, start, stop, listed(others[runs]), listed(singles), reach)


def _runs_among(cells: Integers, offsets: NDArray[np.int32]) -> Integers:
    """Where in `cells` they begin. They may overlap, but each lies within one batch."""
    goes_on = (
        (np.diff(cells) == 1) & (cells[1:] % BATCH > 0) & ~np.diff(offsets, axis=0).any(axis=1)
    )
    stretch = np.cumsum(np.append(0, ~goes_on))
    fits: Flags = stretch[RUN - 1 :] == stretch[: 1 - RUN]
    is_inner = np.append(False, fits[:-1]) & np.append(fits[1:], False)
    return np.flatnonzero(fits & (~is_inner | (cells[: fits.size] % RUN == 0)))


@inline
def listed_before(listed: Listed, cell: int) -> int:
    """`cell` is the first of a batch, or the end of the lattice."""
    count: int = listed.before[(cell + BATCH - 1) // BATCH]
    return count

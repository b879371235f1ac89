"""The compiled loop of the `laplacian` engine."""

import math
from typing import NamedTuple

import numpy as np

from particles.array_types import Cells, Floats, Integers
from particles.kernels.intrinsics import float_bits
from particles.kernels.jit import inline, jit
from particles.kernels.threads import Worker, meet, share
from particles.lattice.base import Lattice

NEVER = 2**62
_LONGEST_STENCIL = 6
_VALUES_PER_LINE = 8
# As unsigned bits, every infinite, undefined or negative float is at least this.
_UNSOUND = np.float64(np.inf).view(np.uint64)
_ALL_BITS, _ALL_BUT_SIGN = np.uint64(2**64 - 1), np.uint64(2**63 - 1)


class Stencil(NamedTuple):
    """Most cells find their neighbours at the same offsets, which vector instructions can use."""

    offsets: tuple[int, ...]
    start: int
    stop: int
    irregular: Cells
    neighbours: Cells


class _Rates(NamedTuple):
    D: float
    gamma: float
    per_capacity: float
    has_capacity: bool


def stencil_of(lattice: Lattice) -> Stencil:
    cells, neighbours = lattice.every_cell, lattice.neighbours
    if lattice.z > _LONGEST_STENCIL or lattice.z % 2:
        return Stencil((0, 0), 0, 0, cells, neighbours)
    offsets = neighbours.astype(np.int32) - cells[:, None].astype(np.int32)
    usual = offsets[np.ravel_multi_index([n // 2 for n in lattice.shape], lattice.shape)]
    is_regular = (offsets == usual).all(axis=1)
    first, last = np.flatnonzero(is_regular)[[0, -1]].tolist()
    start = first + -first % _VALUES_PER_LINE
    is_regular[:start] = False
    return Stencil(tuple(usual.tolist()), start, last + 1, cells[~is_regular], neighbours)


def aligned_field(cells: int) -> Floats:
    """An array that starts on a cache line, so that vectors seldom straddle two."""
    room = np.empty(cells + _VALUES_PER_LINE)
    return room[-room.ctypes.data // room.itemsize % _VALUES_PER_LINE :][:cells]


@jit
def run_stencil(
    worker: Worker,
    C: Floats,
    after: Floats,
    stencil: Stencil,
    laws: Floats,
    phases: Integers,
    first_tick: int,
    mishaps: Integers,
) -> None:
    """Take a step for each of `phases`, by its row (D, gamma, capacity) of `laws`.

    The two fields swap roles at every step. `mishaps` keeps the first tick at which one of this
    worker's cells was negative, and the first at which one was not finite.
    """
    start, stop = share(worker, C.size, _VALUES_PER_LINE)
    own = _part(stencil, start, stop)
    for step, phase in enumerate(phases):
        D, gamma, capacity = laws[phase, 0], laws[phase, 1], laws[phase, 2]
        watched = _ALL_BITS if mishaps[0] == NEVER else _ALL_BUT_SIGN
        if capacity > 0.0:  # Two calls, so that each compiles to a loop without this test.
            worst = _step(C, after, own, _Rates(D, gamma, 1 / capacity, True), watched)
        else:
            worst = _step(C, after, own, _Rates(D, gamma, 0.0, False), watched)
        if worst >= _UNSOUND and mishaps[1] == NEVER:
            for value in after[start:stop]:
                if value < 0.0:
                    mishaps[0] = min(mishaps[0], first_tick + step + 1)
                if not math.isfinite(value):
                    mishaps[1] = first_tick + step + 1
        C, after = after, C
        meet(worker)


@inline
def _part(stencil: Stencil, start: int, stop: int) -> Stencil:
    first = last = 0
    for cell in stencil.irregular:
        first += cell < start
        last += cell < stop
    irregular = stencil.irregular[first:last]
    start, stop = max(start, stencil.start), min(stop, stencil.stop)
    return Stencil(stencil.offsets, start, stop, irregular, stencil.neighbours)


@inline
def _step(
    C: Floats, after: Floats, stencil: Stencil, rates: _Rates, watched: np.uint64
) -> np.uint64:
    """One sweep as if all cells were regular, then the others again by the neighbour table.

    Return the largest `watched` bits of any value written.
    """
    offsets, worst = stencil.offsets, np.uint64(0)
    for k in range(stencil.stop - stencil.start):
        i, around = stencil.start + k, -0.0
        for edge in range(0, len(offsets), 2):  # In pairs, so that a flat field stays exactly flat.
            around += C[np.uint64(i + offsets[edge])] + C[np.uint64(i + offsets[edge + 1])]
        here = C[np.uint64(i)]
        after[np.uint64(i)] = value = _next(here, around - len(offsets) * here, rates)
        worst = max(worst, np.uint64(float_bits(value)) & watched)
    z = stencil.neighbours.shape[1]
    for cell in stencil.irregular:
        if z == len(offsets):  # A constant, for which the compiler unrolls the edges.
            laplacian = _laplacian(C, cell, stencil.neighbours, len(offsets))
        else:
            laplacian = _laplacian(C, cell, stencil.neighbours, z)
        after[cell] = value = _next(C[cell], laplacian, rates)
        worst = max(worst, np.uint64(float_bits(value)) & watched)
    return worst


@inline
def _laplacian(C: Floats, cell: int, neighbours: Cells, z: int) -> float:
    """ΔC = Σ (C_j − C_i) over the neighbours."""
    total = -0.0
    for edge in range(z):
        total += C[neighbours[cell, edge]] - C[cell]
    return total


@inline
def _next(C: float, laplacian: float, rates: _Rates) -> float:
    """C + (D − γ) ΔC, or with a capacity, C + (D − γ c (1 − c)) ΔC."""
    c = C * rates.per_capacity
    return C + (rates.D - rates.gamma * (c * (1.0 - c) if rates.has_capacity else 1.0)) * laplacian

"""The `laplacian` engine. Two fields swap roles at every tick."""

import math
from typing import Any, NamedTuple

import numpy as np

from particles.array_types import Cells, Floats, Integers
from particles.kernels.jit import inline
from particles.kernels.machine.intrinsics import float_bits
from particles.kernels.machine.packed import Unrolled
from particles.kernels.machine.vectors import (
    RUN,
    counting_lanes,
    highest_bits,
    highest_lane,
    load_run,
    store_run,
)
from particles.kernels.step import BATCH, Thread, share

NEVER = 2**62
NEGATIVE, OVERFLOW = 0, 1
_LONGEST_STENCIL = 6
_VALUES_PER_LINE = 8
# As unsigned bits, every infinite, undefined or negative float is at least this.
_UNSOUND = np.float64(np.inf).view(np.uint64)
_ALL_BITS, _ALL_BUT_SIGN = np.uint64(2**64 - 1), np.uint64(2**63 - 1)
_count_run = counting_lanes(RUN)


class Stencil(NamedTuple):
    """Most cells find their neighbours at the same offsets, which vector instructions can use."""

    offsets: Integers  # [1, edge]
    start: int
    stop: int
    irregular: Cells
    their_neighbours: Cells
    irregular_before: Integers  # [k]: how many lie before cell k × BATCH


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
    irregular = np.flatnonzero(~is_regular).astype(np.uint32)
    return Stencil(
        usual.astype(np.int64)[None].view(Unrolled),
        start,
        stop,
        irregular,
        neighbours[irregular].view(Unrolled if has_stencil else np.ndarray),
        np.searchsorted(irregular, np.arange(0, cells + BATCH, BATCH)),
    )


class Sweeping(NamedTuple):
    fields: Floats  # [tick % 2, cell], with rows padded to whole cache lines
    cells: int
    stencil: Stencil
    D: float
    gamma: float
    per_capacity: float
    # [thread, kind]: the first tick at which one of its cells was negative, and was not finite.
    mishaps: Integers


def sweep(job: Sweeping, thread: Thread, tick: int) -> None:
    C, after, mishaps = job.fields[tick & 1], job.fields[~tick & 1], job.mishaps[thread.number]
    start, stop = share(thread, job.cells, BATCH)
    watched = _ALL_BITS if mishaps[NEGATIVE] == NEVER else _ALL_BUT_SIGN
    if job.per_capacity > 0.0:  # Two calls, so that each compiles to a loop without this test.
        worst = _sweep(job, C, after, start, stop, True, watched)
    else:
        worst = _sweep(job, C, after, start, stop, False, watched)
    if worst >= _UNSOUND and mishaps[OVERFLOW] == NEVER:
        for i in range(start, stop):
            if after[i] < 0.0:
                mishaps[NEGATIVE] = min(mishaps[NEGATIVE], tick + 1)
            if not math.isfinite(after[i]):
                mishaps[OVERFLOW] = tick + 1


@inline
def _sweep(
    job: Sweeping,
    C: Floats,
    after: Floats,
    start: int,
    stop: int,
    has_capacity: bool,
    watched: np.uint64,
) -> np.uint64:
    """One pass as if all cells were regular, then the others again by their neighbours.

    Return the largest `watched` bits of any value written.
    """
    stencil, highest = job.stencil, _count_run(0) & 0
    offsets, neighbours = stencil.offsets[0], stencil.their_neighbours
    first, last = max(start, stencil.start), min(stop, stencil.stop)
    runs = max(last - first, 0) // RUN
    for i in range(first, first + runs * RUN, RUN):
        here, around = load_run(C, i), load_run(C, i + offsets[0]) + load_run(C, i + offsets[1])
        for pair in range(1, offsets.size // 2):  # In pairs, so a flat field stays exactly flat.
            one, other = offsets[2 * pair], offsets[2 * pair + 1]
            around = around + (load_run(C, i + one) + load_run(C, i + other))
        values = _next(job, here, around - offsets.size * here, has_capacity)
        store_run(after, i, values)
        highest = highest_bits(highest, values, watched)
    worst: np.uint64 = highest_lane(highest)
    for i in range(first + runs * RUN, last):
        total = -0.0
        for pair in range(offsets.size // 2):
            total += C[i + offsets[2 * pair]] + C[i + offsets[2 * pair + 1]]
        after[i] = value = _next(job, C[i], total - offsets.size * C[i], has_capacity)
        worst = max(worst, np.uint64(float_bits(value)) & watched)
    before = stencil.irregular_before
    for k in range(before[(start + BATCH - 1) // BATCH], before[(stop + BATCH - 1) // BATCH]):
        cell, laplacian = stencil.irregular[k], -0.0
        for edge in range(neighbours.shape[1]):
            laplacian += C[neighbours[k, edge]] - C[cell]
        after[cell] = value = _next(job, C[cell], laplacian, has_capacity)
        worst = max(worst, np.uint64(float_bits(value)) & watched)
    return worst


@inline
def _next(job: Sweeping, C: Any, laplacian: Any, has_capacity: bool) -> Any:
    """C + (D − γ) ΔC, or with a capacity, C + (D − γ c (1 − c)) ΔC. For one cell, or a run."""
    if not has_capacity:
        return C + (job.D - job.gamma) * laplacian
    c = C * job.per_capacity
    return C + (job.D - job.gamma * (c * (1.0 - c))) * laplacian


class Reading(NamedTuple):
    fields: Floats
    floor: float
    out: Floats


def read_field(job: Reading, thread: Thread, tick: int) -> None:
    """Copy out the field that holds the density at `tick`, raised to at least `floor`."""
    start, stop = share(thread, job.out.size, BATCH)
    field, out = job.fields[tick & 1][start:], job.out[start:stop]
    for i in range(out.size):
        out[i] = job.floor if field[i] < job.floor else field[i]

"""The `laplacian` engine. Two fields swap roles at every tick.

A small lattice's tick is over in microseconds. Cache lines that two cores both read would pass back
and forth for as long. So odd threads have a second pair of fields, and all copy their borders over.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from particles.array_types import Floats, Integers
from particles.kernels.jit import inline
from particles.kernels.machine.intrinsics import float_bits
from particles.kernels.machine.vectors import (
    RUN,
    add_either_side,
    counting_lanes,
    highest_bits,
    highest_lane,
    less_four_times,
    load_run,
    store_run,
    use_widest_vectors,
)
from particles.kernels.stencil import Stencil, listed_before
from particles.kernels.step import BATCH, Thread, share

NEVER = 2**62
NEGATIVE, OVERFLOW = 0, 1
# As unsigned bits, every infinite, undefined or negative float is at least this.
_UNSOUND = np.float64(np.inf).view(np.uint64)
_ALL_BITS, _ALL_BUT_SIGN = np.uint64(2**64 - 1), np.uint64(2**63 - 1)
_count_run = counting_lanes(RUN)


class Sweeping(NamedTuple):
    fields: Floats  # [(pair, tick % 2), cell], with rows padded to whole cache lines
    cells: int
    stencil: Stencil
    D: float
    gamma: float
    per_capacity: float
    # [thread, kind]: the first tick at which one of its cells was negative, and was not finite.
    mishaps: Integers


class _Pass(NamedTuple):
    job: Sweeping
    C: Floats
    after: Floats
    has_capacity: bool
    watched: np.uint64  # Each loop returns the largest of these bits in any value that it wrote.


def sweep(job: Sweeping, thread: Thread, tick: int) -> None:
    use_widest_vectors()
    C, after = _field(job.fields, thread.number, tick), _field(job.fields, thread.number, tick + 1)
    mishaps = job.mishaps[thread.number]
    start, stop = share(thread, job.cells, BATCH)
    watched = _ALL_BITS if mishaps[NEGATIVE] == NEVER else _ALL_BUT_SIGN
    if job.per_capacity > 0.0:  # Two calls, so that each compiles to loops without this test.
        worst = _sweep(_Pass(job, C, after, True, watched), start, stop)
    else:
        worst = _sweep(_Pass(job, C, after, False, watched), start, stop)
    if thread.total > 1 and job.fields.shape[0] > 2:
        theirs = _field(job.fields, thread.number + 1, tick + 1)
        inner = min(start + job.stencil.reach, stop)
        _copy(after[start:inner], theirs[start:])
        outer = max(stop - job.stencil.reach, inner)
        _copy(after[outer:stop], theirs[outer:])
    if worst >= _UNSOUND and mishaps[OVERFLOW] == NEVER:
        for i in range(start, stop):
            if after[i] < 0.0:
                mishaps[NEGATIVE] = min(mishaps[NEGATIVE], tick + 1)
            if not math.isfinite(after[i]):
                mishaps[OVERFLOW] = tick + 1


@inline
def _field(fields: Floats, thread: int, tick: int) -> Floats:
    field: Floats = fields[(2 * thread + (tick & 1)) & (fields.shape[0] - 1)]
    return field


@inline
def _copy(values: Floats, out: Floats) -> None:
    for i in range(values.size):
        out[i] = values[i]


@inline
def _sweep(now: _Pass, start: int, stop: int) -> Any:
    """First as if all cells were regular, then the others again by their neighbours."""
    stencil, offsets = now.job.stencil, now.job.stencil.offsets[0]
    first, last = max(start, stencil.start), min(stop, stencil.stop)
    whole = first + max(last - first, 0) // RUN * RUN
    if offsets.size == 4 and offsets[2] == -1 and offsets[3] == 1 and now.watched == _ALL_BITS:
        if now.has_capacity and now.job.per_capacity == 1.0 and now.job.D == 0.0:
            worst = _square_runs(now, first, whole, True)
        else:
            worst = _square_runs(now, first, whole, False)
    else:
        worst = _regular_runs(now, first, whole)
    worst = max(worst, _regular_cells(now, whole, last))
    return max(worst, max(_listed_runs(now, start, stop), _listed_cells(now, start, stop)))


@inline
def _regular_runs(now: _Pass, start: int, stop: int) -> Any:
    C, offsets, highest = now.C, now.job.stencil.offsets[0], _count_run(0) & 0
    for i in range(start, stop, RUN):
        here, around = load_run(C, i), load_run(C, i + offsets[0]) + load_run(C, i + offsets[1])
        for pair in range(1, offsets.size // 2):  # In pairs, so a flat field stays exactly flat.
            one, other = offsets[2 * pair], offsets[2 * pair + 1]
            around = around + (load_run(C, i + one) + load_run(C, i + other))
        values = _next(now, here, around - offsets.size * here)
        store_run(now.after, i, values)
        highest = highest_bits(highest, values, now.watched)
    return highest_lane(highest)


@inline
def _square_runs(now: _Pass, start: int, stop: int, is_bare: bool) -> Any:
    """The same bits in less time, for the paper's own lattice. Its response `is_bare`: it has no D,
    and a capacity of 1."""
    C, offsets, highest = now.C, now.job.stencil.offsets[0], _count_run(0) & 0
    up, down = offsets[0], offsets[1]
    for i in range(start, stop, RUN):
        here, above_and_below = load_run(C, i), load_run(C, i + up) + load_run(C, i + down)
        laplacian = less_four_times(above_and_below + add_either_side(C, i), here)
        if is_bare:
            values = here - now.job.gamma * (here * (1.0 - here)) * laplacian
        else:
            values = _next(now, here, laplacian)
        store_run(now.after, i, values)
        highest = highest_bits(highest, values, _ALL_BITS)
    return highest_lane(highest)


@inline
def _regular_cells(now: _Pass, start: int, stop: int) -> Any:
    C, offsets, worst = now.C, now.job.stencil.offsets[0], np.uint64(0)
    for i in range(start, stop):
        around = -0.0
        for pair in range(offsets.size // 2):
            around += C[i + offsets[2 * pair]] + C[i + offsets[2 * pair + 1]]
        now.after[i] = value = _next(now, C[i], around - offsets.size * C[i])
        worst = max(worst, np.uint64(float_bits(value)) & now.watched)
    return worst


@inline
def _listed_runs(now: _Pass, start: int, stop: int) -> Any:
    C, runs, highest = now.C, now.job.stencil.runs, _count_run(0) & 0
    for k in range(listed_before(runs, start), listed_before(runs, stop)):
        here = load_run(C, runs.cells[k])
        laplacian = load_run(C, runs.neighbours[k, 0]) - here
        for edge in range(1, runs.neighbours.shape[1]):
            laplacian = laplacian + (load_run(C, runs.neighbours[k, edge]) - here)
        values = _next(now, here, laplacian)
        store_run(now.after, runs.cells[k], values)
        highest = highest_bits(highest, values, now.watched)
    return highest_lane(highest)


@inline
def _listed_cells(now: _Pass, start: int, stop: int) -> Any:
    C, singles, worst = now.C, now.job.stencil.singles, np.uint64(0)
    for k in range(listed_before(singles, start), listed_before(singles, stop)):
        cell, laplacian = singles.cells[k], -0.0
        for edge in range(singles.neighbours.shape[1]):
            laplacian += C[singles.neighbours[k, edge]] - C[cell]
        now.after[cell] = value = _next(now, C[cell], laplacian)
        worst = max(worst, np.uint64(float_bits(value)) & now.watched)
    return worst


@inline
def _next(now: _Pass, C: Any, laplacian: Any) -> Any:
    """C + (D − γ) ΔC, or with a capacity, C + (D − γ c (1 − c)) ΔC. For one cell, or a run."""
    job = now.job
    if not now.has_capacity:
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
    field, out = _field(job.fields, thread.number, tick)[start:], job.out[start:stop]
    for i in range(out.size):
        out[i] = job.floor if field[i] < job.floor else field[i]

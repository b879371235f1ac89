"""Agents that outnumber the cells. The law is worked out once for each cell, in `set_thresholds`.

Each thread counts in rows of its own, so that none waits on another. Agents are numbered by cell,
so a thread's agents mostly stand in its own cells, and few cache lines pass between cores.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats
from particles.kernels.bins import Trials, is_tallied
from particles.kernels.block import Walk, move_block
from particles.kernels.exits import first_exit
from particles.kernels.jit import inline
from particles.kernels.law import sense
from particles.kernels.machine.intrinsics import prefetch
from particles.kernels.machine.vectors import use_widest_vectors
from particles.kernels.pairs import Pairs, count_batch
from particles.kernels.step import BATCH, BLOCK, Thread, share

# In exits: more than agents stray from their block, and less than the cache holds.
_LEAD = 2**14
_COUNTS_PER_LINE = 16


class Moving(NamedTuple):
    walk: Walk
    moves: Cells  # [thread, exit]


class Changes(NamedTuple):
    density: Floats
    # [thread, cell]: arrivals less departures, in arithmetic that wraps round at 2**32.
    gains: NDArray[np.uint32]


class Counting(NamedTuple):
    moves: Cells
    changes: Changes
    pairs: Pairs
    rest: Trials


def move_agents(job: Moving, thread: Thread, tick: int) -> None:
    moves = job.moves[thread.number]
    start, stop = share(thread, job.walk.positions.size, BLOCK)
    for first in range(start, stop, BLOCK):
        last = min(first + BLOCK, stop)
        _fetch_tables(job.walk, moves, first, last)
        move_block(job.walk, thread, first, last, tick, moves, 1)


@inline
def _fetch_tables(walk: Walk, moves: Cells, first: int, last: int) -> None:
    """Blocks pass over the lattice from end to end, but too unevenly for a processor to foresee.
    So each fetches its share of the tables, some way ahead of where its agents should be."""
    bounds, reach = walk.thresholds.bounds, walk.thresholds.reach
    each, cells_in_exit = bounds.size / walk.positions.size, reach.size / bounds.size
    for ahead in range(int(first * each) + _LEAD, int(last * each) + _LEAD, _COUNTS_PER_LINE):
        prefetch(moves, ahead)
        prefetch(walk.targets, ahead)
        prefetch(bounds, ahead)
        prefetch(reach, int(ahead * cells_in_exit))


def count_moves(job: Counting, thread: Thread, _tick: int) -> None:
    """Turn the moves along each edge into statistics, and into gains and losses of cells."""
    use_widest_vectors()
    neighbours, gains = job.rest.around.neighbours, job.changes.gains[thread.number]
    z, moves = neighbours.shape[1], thread.moves
    start, stop = share(thread, neighbours.shape[0], BATCH)
    for first in range(start, stop, BATCH):
        cells = min(BATCH, stop - first)
        _collect(job.moves, thread, first_exit(first, z), cells * z)
        _pass_on(moves, neighbours[first : first + cells], gains, first)
        if is_tallied(job.rest):
            agents = job.changes.density[first:][:cells]
            sense(job.rest.around, job.rest.sites, first, cells, thread.S_i, thread.S_j)
            count_batch(job.pairs, job.rest, thread, first, agents, moves)


@inline
def _collect(moves: Cells, thread: Thread, first: int, edges: int) -> None:
    """Add up all threads' counts for these edges, and clear them for the next tick."""
    total = thread.moves
    for e in range(edges):
        total[e] = 0
    for other in range(thread.total):
        counted = moves[other][first:]
        for e in range(edges):
            total[e] += counted[e]
            counted[e] = 0


@inline
def _pass_on(moves: Cells, neighbours: Cells, gains: Cells, first: int) -> None:
    """One direction at a time, so that no sum has to wait for the one just before it."""
    cells, z = neighbours.shape
    for k in range(cells):
        left = 0
        for edge in range(z):
            left += moves[k * z + edge]
        gains[first + k] -= left
    for edge in range(z):
        for k in range(cells):
            gains[neighbours[k, edge]] += moves[k * z + edge]


def apply_changes(job: Changes, thread: Thread, _tick: int) -> None:
    start, stop = share(thread, job.density.size, BATCH)
    density, total = job.density[start:stop], job.gains[0][start:stop]
    for other in range(1, thread.total):
        gains = job.gains[other][start:stop]
        for i in range(total.size):
            total[i] += gains[i]
            gains[i] = 0
    for i in range(total.size):
        density[i] = np.uint32(np.uint32(density[i]) + total[i])
        total[i] = 0

"""Walkers that each look at their own surroundings: few agents on many cells, or tracers.

A tick never touches an empty region.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats
from particles.kernels.bins import Trials
from particles.kernels.choice import BASE, choose_edge, draw
from particles.kernels.jit import inline
from particles.kernels.law import Surroundings, ask
from particles.kernels.machine.intrinsics import prefetch
from particles.kernels.pairs import Pairs, count_batch
from particles.kernels.step import BATCH, BLOCK, Call, Thread, share

# From this many cells on, a walker's surroundings are seldom in the cache.
_LOOK_AHEAD_FROM = 2**15


class Choosing(NamedTuple):
    key: np.uint64
    law: Call
    D: float
    targets: Cells  # For tracers, the positions themselves.
    is_tallied: bool
    ones: Floats
    pairs: Pairs
    rest: Trials  # Its sites are the walkers' positions.


class Arriving(NamedTuple):
    positions: Cells
    targets: Cells
    density: Floats


def choose_targets(job: Choosing, thread: Thread, tick: int) -> None:
    positions, around = job.rest.sites, job.rest.around
    job.rest.waiting[thread.number, 0] = 0
    start, stop = share(thread, positions.size, BATCH)
    for first in range(start, stop, BATCH):
        sites, drawn = positions[first : min(first + BATCH, stop)], (first - start) % BLOCK
        if drawn == 0:
            draw(thread, job.key, first, min(BLOCK, stop - first), tick)
        if around.S.size >= _LOOK_AHEAD_FROM:
            _look_ahead(around, positions[first:stop])
        ask(job.law, thread, sites, thread.p)
        _choose(job, thread, sites, first, thread.draws[drawn:], tick)
        if job.is_tallied:
            count_batch(job.pairs, job.rest, thread, first, job.ones[: sites.size])


@inline
def _choose(
    job: Choosing, thread: Thread, sites: Cells, first: int, draws: NDArray[np.uint16], tick: int
) -> None:
    neighbours, p, moves, targets = (
        job.rest.around.neighbours,
        thread.p,
        thread.moves,
        job.targets[first:],
    )
    z, movers = neighbours.shape[1], 0
    for e in range(sites.size * z):
        moves[e] = 0
    for k in range(sites.size):  # Listed without a branch, since who moves is a coin toss.
        targets[k], thread.listed[movers] = sites[k], k
        movers += draws[k] <= _reach(job.D, p[k * z :][:z])
    for mover in range(movers):
        k = int(thread.listed[mover])
        edge = choose_edge(job.D, p[k * z :][:z], int(draws[k]), job.key, first + k, tick)
        if edge < z:
            targets[k], moves[k * z + edge] = neighbours[sites[k], edge], 1


@inline
def _look_ahead(around: Surroundings, sites: Cells) -> None:
    """Ask early for what coming batches need: the rows of neighbours two batches on, and the
    values that those rows point to one batch on."""
    z = around.neighbours.shape[1]
    for k in range(2 * BATCH, min(3 * BATCH, sites.size)):
        prefetch(around.neighbours, sites[k] * z)
    for k in range(BATCH, min(2 * BATCH, sites.size)):
        for edge in range(z):
            prefetch(around.S, around.neighbours[sites[k], edge])


@inline
def _reach(D: float, p: Floats) -> float:
    """No higher draw can move, which spares most walkers the search."""
    end = D * p.size
    for edge in range(p.size):
        end += max(p[edge] - D, 0.0)
    return end * BASE


def arrive(job: Arriving, thread: Thread, _tick: int) -> None:
    """One thread does it, since two agents may be bound for one cell."""
    positions, targets, density, movers = job.positions, job.targets, job.density, thread.sites
    for first in range(0, positions.size if thread.number == 0 else 0, BLOCK):
        count = 0
        for agent in range(first, min(first + BLOCK, positions.size)):
            movers[count] = agent
            count += targets[agent] != positions[agent]
        for k in range(count):
            agent = movers[k]
            density[positions[agent]] -= 1.0
            density[targets[agent]] += 1.0
            positions[agent] = targets[agent]

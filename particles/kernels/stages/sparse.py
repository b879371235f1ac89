"""Walkers that each look at their own surroundings: few agents on many cells, or tracers.

With fewer walkers than cells, a tick never touches an empty region.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats, Integers
from particles.kernels.bins import Trials, is_tallied
from particles.kernels.choice import BASE, Diffusion, choose_edge, diffusion_edge, draw
from particles.kernels.jit import inline, outlined
from particles.kernels.law import Surroundings, ask
from particles.kernels.machine.intrinsics import prefetch, seldom
from particles.kernels.machine.vectors import use_widest_vectors
from particles.kernels.pairs import TRIAL, PairLaw, Pairs, count_batch
from particles.kernels.step import BATCH, BLOCK, Call, Thread, part, share

# From this many cells on, a walker's surroundings are seldom in the cache.
_LOOK_AHEAD_FROM = 2**15
# In a thin crowd nearly all edges have the same pair, and each would wait for the count of the
# last. So the table of pairs has several copies, which edges take in turn.
COPIES = 4
_BEYOND = 2**30
Draws = NDArray[np.uint16]
Reaches = NDArray[np.int32]


class Journeys(NamedTuple):
    """The moves of this tick, which each thread lists from the place of its first walker on."""

    positions: Cells
    density: Floats  # empty for tracers, which leave it alone
    listed: Cells  # [place, walker or target]
    ends: Integers  # [thread, 0]: the place after its last


class ByCell(NamedTuple):
    """Where walkers share cells, the table is looked up once for each cell. Else it is empty."""

    cells: Cells
    reaches: Reaches


class Choosing(NamedTuple):
    journeys: Journeys
    key: np.uint64
    law: Call
    diffusion: Diffusion
    ones: Floats
    pairs: Pairs
    pair_law: PairLaw
    by_cell: ByCell
    rest: Trials


def look_up_cells(job: Choosing, thread: Thread, _tick: int) -> None:
    cells, reaches = job.by_cell.cells, job.by_cell.reaches
    start, stop = share(thread, cells.size, BATCH)
    _count_trials(job, thread, cells[start:stop], job.journeys.density[start:], 1, reaches[start:])


def choose_targets(job: Choosing, thread: Thread, tick: int) -> None:
    use_widest_vectors()
    positions, around = job.journeys.positions, job.rest.around
    start, stop = share(thread, positions.size, BATCH)
    job.journeys.ends[thread.number, 0] = start
    for first in range(start, stop, BATCH):
        sites, drawn = positions[first : min(first + BATCH, stop)], (first - start) % BLOCK
        if drawn == 0:
            draw(thread, job.key, first, min(BLOCK, stop - first), tick)
        if around.S.size >= max(_LOOK_AHEAD_FROM, positions.size):
            _look_ahead(around, positions[first:stop])
        draws = thread.draws[drawn:]
        if not (job.pair_law.size and _choose_by_table(job, thread, sites, first, draws, tick)):
            _choose_by_law(job, thread, sites, first, draws, tick)
            if is_tallied(job.rest):
                ones = job.ones[: sites.size]
                count_batch(job.pairs, job.rest, thread, first, ones, thread.moves)


def arrive(job: Journeys, thread: Thread, _tick: int) -> None:
    """One thread does it, since two agents may be bound for one cell."""
    positions, density = job.positions, job.density
    for other in range(thread.total if thread.number == 0 else 0):
        start, _ = part(other, thread.total, positions.size, BATCH)
        for place in range(start, job.ends[other, 0]):
            walker, target = job.listed[place, 0], job.listed[place, 1]
            if density.size:
                density[positions[walker]] -= 1.0
                density[target] += 1.0
            positions[walker] = target


@inline
def _choose_by_law(
    job: Choosing, thread: Thread, sites: Cells, first: int, draws: Draws, tick: int
) -> None:
    neighbours, p, moves = job.rest.around.neighbours, thread.p, thread.moves
    z, D, may_move, movers = neighbours.shape[1], job.diffusion.D, thread.sites, 0
    ask(job.law, thread, sites, p)
    for e in range(sites.size * z):
        moves[e] = 0
    for k in range(sites.size):
        may_move[k] = draws[k] <= _reach(D, p[k * z :][:z])
    for k in range(sites.size):  # Listed without a branch, since who moves is a coin toss.
        thread.listed[movers] = k
        movers += may_move[k]
    for mover in range(movers):
        k = int(thread.listed[mover])
        edge = diffusion_edge(job.diffusion, int(draws[k]))
        if edge < 0:
            edge = choose_edge(D, p[k * z :][:z], int(draws[k]), job.key, first + k, tick)
        if edge < z:
            _list_journey(job.journeys, thread, first + k, neighbours[sites[k], edge])
            moves[k * z + edge] = 1


@inline
def _choose_by_table(
    job: Choosing, thread: Thread, sites: Cells, first: int, draws: Draws, tick: int
) -> bool:
    """On small whole numbers, the law is looked up. False if the table does not reach."""
    ones, reaches, movers, widest = job.ones[: sites.size], thread.slots, 0, 0
    if job.by_cell.reaches.size:
        for k in range(sites.size):
            reaches[k] = job.by_cell.reaches[sites[k]]
    else:
        _count_trials(job, thread, sites, ones, 1, reaches)
    for k in range(sites.size):
        thread.listed[movers], widest = k, widest | reaches[k]
        movers += draws[k] <= reaches[k]
    if widest & _BEYOND:
        _count_trials(job, thread, sites, ones, -1, reaches)
        return False
    neighbours, counts = job.rest.around.neighbours, job.pairs.counts[thread.number]
    z = neighbours.shape[1]
    for mover in range(movers):
        k = int(thread.listed[mover])
        i, drawn, p = sites[k], int(draws[k]), thread.p[:z]
        edge = diffusion_edge(job.diffusion, drawn)
        if edge < 0:
            for other in range(z):
                p[other] = job.pair_law[_slot(job, i, other)]["p"]
            edge = choose_edge(job.diffusion.D, p, drawn, job.key, first + k, tick)
        if edge < z:
            _list_journey(job.journeys, thread, first + k, neighbours[i, edge])
            counts[_slot(job, i, edge) + edge % COPIES] += 1
    return True


@outlined
def _count_trials(
    job: Choosing, thread: Thread, sites: Cells, agents: Floats, sign: int, reaches: Reaches
) -> None:
    """Add, or take back, the agents' trials. Note the highest draw that may move one from each
    site, or `_BEYOND` if a value there lies beyond the table, and so was left out."""
    neighbours, S, side = job.rest.around.neighbours, job.rest.around.S, job.pairs.side
    counts, law = job.pairs.counts[thread.number], job.pair_law
    for k in range(sites.size):
        i, trials, reach = sites[k], sign * TRIAL * int(agents[k]), job.diffusion.last_draw + 1
        if seldom(int(S[i]) >= side):
            reaches[k] = _BEYOND
            continue
        row = int(S[i]) * job.pairs.row
        for edge in range(neighbours.shape[1]):
            j = neighbours[i, edge]
            there = int(S[j])
            if seldom(there >= side):
                reach |= _BEYOND
            elif not seldom(j == i):
                slot = COPIES * (row + there) + edge % COPIES
                counts[slot] += trials
                reach += law[slot]["reach"]
        reaches[k] = reach


@inline
def _slot(job: Choosing, i: int, edge: int) -> int:
    S, j = job.rest.around.S, job.rest.around.neighbours[i, edge]
    return COPIES * (job.pairs.side if j == i else int(S[i]) * job.pairs.row + int(S[j]))


@inline
def _list_journey(journeys: Journeys, thread: Thread, walker: int, target: int) -> None:
    place = journeys.ends[thread.number, 0]
    journeys.listed[place, 0], journeys.listed[place, 1] = walker, target
    journeys.ends[thread.number, 0] = place + 1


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

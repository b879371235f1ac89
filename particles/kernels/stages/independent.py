"""Agents on a fixed landscape, where none depends on another.

Thresholds are set once for the phase, and a block of agents takes a whole leap of ticks while it is
in the cache. Trials need no counting tick by tick: a move made with n ticks to go takes n visits
from one cell and gives them to the next. One word holds an edge's moves and those visits.
"""

from typing import NamedTuple

from particles.array_types import Integers
from particles.kernels.block import Walk, move_block
from particles.kernels.exits import first_exit
from particles.kernels.stages.crowded import Changes
from particles.kernels.step import BATCH, BLOCK, Thread, share


class Leaping(NamedTuple):
    walk: Walk
    shift: int
    packed: Integers  # [thread, exit]: moves + (the visits that they carried << shift)
    changes: Changes
    visits: Integers  # [thread, cell], for the whole phase
    moves: Integers  # [cell × edge], likewise


def longest_leap(agents: int) -> tuple[int, int]:
    """The most ticks that cannot overflow a word of `packed`, and the shift that goes with them."""
    ticks = 2**20
    while ticks > 1 and (agents * ticks).bit_length() + (agents * ticks**2).bit_length() > 63:
        ticks //= 2
    return ticks, (agents * ticks).bit_length()


def leap(job: Leaping, thread: Thread, tick: int) -> None:
    ticks, packed = thread.leap[0], job.packed[thread.number]
    start, stop = share(thread, job.walk.positions.size, BATCH)
    for first in range(start, stop, BLOCK):
        for taken in range(ticks):
            weight = 1 + ((ticks - 1 - taken) << job.shift)
            last = min(first + BLOCK, stop)
            move_block(job.walk, thread, first, last, tick + taken, packed, weight)


def count_leap(job: Leaping, thread: Thread, _tick: int) -> None:
    neighbours, density = job.walk.neighbours, job.changes.density
    z, visits, gains = (
        neighbours.shape[1],
        job.visits[thread.number],
        job.changes.gains[thread.number],
    )
    start, stop = share(thread, density.size, BATCH)
    for i in range(start, stop):
        if density[i] > 0.0:
            visits[i] += int(density[i]) * thread.leap[0]
        for other in range(thread.total):
            packed, anyone = job.packed[other][first_exit(i, z) :], 0
            for edge in range(z):
                anyone |= packed[edge]
            for edge in range(z if anyone else 0):  # Memory that is only read takes no room.
                j, carried = neighbours[i, edge], packed[edge] >> job.shift
                moves = packed[edge] - (carried << job.shift)
                job.moves[i * z + edge] += moves
                visits[i] -= carried
                visits[j] += carried
                gains[i] -= moves
                gains[j] += moves
                packed[edge] = 0

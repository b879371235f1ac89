"""A short cut for the tally, where agents sense small whole numbers.

The bin of an edge then depends only on the pair (S_i, S_j). So each thread counts pairs in a small
table of its own, which is folded into the bins when they are read, or when it may be full. Sums of
whole numbers are exact in any order, so the bins come out the same to the bit.
"""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats, Integers
from particles.kernels.bins import Bins, Trials, add_to_bin, tally_or_leave
from particles.kernels.choice import BASE, blind_rate
from particles.kernels.jit import inline, jit, outlined
from particles.kernels.law import WALL, Law, Surroundings, probabilities
from particles.kernels.machine.vectors import use_widest_vectors
from particles.kernels.step import Thread, sparse_zeros

# One word holds a pair's moves + its trials × TRIAL, so that twice as many fit in the cache.
TRIAL = 2**31
_MOST_TRIALS = 2**32 - 1
_LARGEST_SIDE = 1024


class Pairs(NamedTuple):
    side: int  # above every value that is counted here; or 0, for no table
    row: int
    copies: int
    counts: Integers  # [thread, (S_i, S_j, copy)]
    most_ticks: int  # between folds, so that no word can overflow


def new_pairs(usual: float, agents: int, z: int, threads: int, copies: int) -> Pairs:
    """A table for sensed values that are whole, and about `usual`; if they are small enough."""
    most_ticks = _MOST_TRIALS // (max(agents, 1) * max(z, 2))
    if 4 * usual > _LARGEST_SIDE or not most_ticks:
        return NO_PAIRS
    side = min(int(5 * usual) + 32, _LARGEST_SIDE)
    row = side + 1 | 1  # One spare column, and rows that fall in different sets of the cache.
    counts = sparse_zeros(threads * copies * side * row, np.int64).reshape(threads, -1)
    return Pairs(side, row, copies, counts, most_ticks)


NO_PAIRS = Pairs(0, 1, 1, np.zeros((1, 0), np.int64), sys.maxsize)


def fold(pairs: Pairs, bins: Bins) -> None:
    """Move all the counts into the bins."""
    for counts in pairs.counts if pairs.side else ():
        _fold(counts, pairs.side, pairs.row, pairs.copies, bins)


@jit
def _fold(counts: Integers, side: int, row: int, copies: int, bins: Bins) -> None:
    for slot in range(counts.size):
        count = counts[slot]
        if count:  # Trials that were taken back may leave it negative.
            c_i, c_j = slot // copies // row, slot // copies % row
            if c_j < side:
                add_to_bin(bins, float(c_i), float(c_j), count // TRIAL, count % TRIAL)
            counts[slot] = 0


# The law at each slot of a table: p, and the Weber share p − D in draws, rounded up.
_LAW = np.dtype([("p", "f8"), ("reach", "i8")])
PairLaw = NDArray[np.void]
NO_PAIR_LAW = np.zeros(0, _LAW)


def law_by_pairs(pairs: Pairs, law: Law, z: int) -> PairLaw:
    """Asked of the law itself, on made-up sites: each has one S_i, and its z edges one S_j."""
    values, width = np.arange(pairs.side), pairs.row
    S = np.r_[values, np.repeat(values, pairs.side)].astype(np.float64)
    neighbours = np.tile(values.astype(np.uint32), pairs.side + 1).repeat(z).reshape(-1, z)
    p = np.zeros((pairs.side, width))
    found = probabilities(law, Surroundings(neighbours, S, S))[pairs.side :, 0]
    p[:, : pairs.side] = found.reshape(pairs.side, -1)
    table = np.empty(p.size, _LAW)
    table["p"] = p.ravel()
    table["reach"] = np.ceil(np.maximum(p.ravel() - blind_rate(law), 0) * BASE)
    return table.repeat(pairs.copies)


@inline
def count_batch(
    pairs: Pairs, rest: Trials, thread: Thread, first: int, agents: Floats, moves: Floats | Cells
) -> None:
    """Count a batch of sites, of which `thread` holds what they sensed: here, or else in bins."""
    if not (pairs.side and _count_pairs(pairs, thread, rest.around, agents, moves)):
        tally_or_leave(rest, thread, first, agents, moves)


@outlined
def _count_pairs(
    pairs: Pairs, thread: Thread, around: Surroundings, agents: Floats, moves: Floats | Cells
) -> bool:
    """False if the table does not reach."""
    use_widest_vectors()
    z, counts = around.neighbours.shape[1], pairs.counts[thread.number]
    S_i, S_j, slots = thread.S_i, thread.S_j, thread.slots
    side, row, copies, too_large = float(pairs.side), float(pairs.row), float(pairs.copies), 0
    for e in range(agents.size * z):
        too_large |= max(S_i[e], S_j[e]) >= side
        slot = side if S_j[e] == WALL else min(S_i[e] * row + S_j[e], side * row)
        slots[e] = np.int32(slot * copies)  # Walls are counted in the spare column.
    if too_large:
        return False
    for k in range(agents.size):
        trials = int(agents[k]) * TRIAL
        for e in range(k * z, k * z + z):
            # One add to memory: a new page that is read before it is written stops every thread.
            counts[slots[e]] += trials | int(moves[e])
    return True

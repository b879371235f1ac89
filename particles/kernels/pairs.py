"""A short cut for the tally, where agents sense small whole numbers.

The bin of an edge then depends only on the pair (S_i, S_j). So each thread counts pairs in a small
table of its own, which is folded into the bins when they are read. Sums of whole numbers are exact
in any order, so the bins come out the same to the bit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats
from particles.kernels.bins import Bins, Sums, Trials, add_to_bin
from particles.kernels.choice import BASE, blind_rate
from particles.kernels.jit import jit, outlined
from particles.kernels.law import WALL, Law, Surroundings, probabilities
from particles.kernels.machine.intrinsics import touch
from particles.kernels.machine.vectors import add_pair, use_widest_vectors
from particles.kernels.step import Thread, aligned_zeros

_COUNT = np.dtype([("trials", "i8"), ("moves", "i8")])
_LARGEST_SIDE = 1024
_WIDEST_IN_CACHE = 256


class Pairs(NamedTuple):
    side: int  # above every value that is counted here; or 0, for no table
    row: int
    copies: int
    counts: Sums  # [thread, (S_i, S_j, copy)]


def new_pairs(usual: float | None, threads: int, copies: int = 1) -> Pairs:
    """A table for sensed values of about `usual`, which is None unless they are whole."""
    side = 0 if usual is None or 4 * usual > _LARGEST_SIDE else int(5 * usual) + 32
    side = min(side, _LARGEST_SIDE)
    row = side + 1 | 1  # One spare column, and rows that fall in different sets of the cache.
    size = 2 * copies * side * row
    counts = aligned_zeros(threads * size, np.int64).reshape(threads, size)
    return Pairs(side, row, copies, counts.view(_COUNT))


NO_PAIRS = new_pairs(None, 1)


def fold(pairs: Pairs, bins: Bins) -> None:
    """Move all the counts into the bins."""
    for counts in pairs.counts if pairs.side else ():
        _fold(counts, pairs.side, pairs.row, pairs.copies, bins)


@jit
def _fold(counts: Sums, side: int, row: int, copies: int, bins: Bins) -> None:
    for slot in range(counts.size):
        count = counts[slot]
        if count["trials"] or count["moves"]:  # A cell's trials may be in another thread's table.
            c_i, c_j = slot // copies // row, slot // copies % row
            if c_j < side:
                add_to_bin(bins, float(c_i), float(c_j), count["trials"], count["moves"])
            count["trials"] = count["moves"] = 0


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


@outlined
def count_batch(pairs: Pairs, rest: Trials, thread: Thread, first: int, agents: Floats) -> bool:
    """Count a batch of sites from what `thread` holds of their edges, if the table reaches."""
    use_widest_vectors()
    if not pairs.side:
        return False
    z, counts = rest.around.neighbours.shape[1], pairs.counts[thread.number]
    S_i, S_j, slots, moves = thread.S_i, thread.S_j, thread.slots, thread.moves
    left = rest.agents[first:]
    side, row, copies, too_large = float(pairs.side), float(pairs.row), float(pairs.copies), 0
    for e in range(agents.size * z):
        too_large |= max(S_i[e], S_j[e]) >= side
        slot = side if S_j[e] == WALL else min(S_i[e] * row + S_j[e], side * row)
        slots[e] = np.int32(slot * copies)  # Walls are counted in the spare column.
    if too_large:
        return False
    for e in range(agents.size * z if pairs.side > _WIDEST_IN_CACHE else 0):
        touch(counts, slots[e])  # In so short a loop, many more waits for memory overlap.
    for k in range(agents.size):
        left[k], trials = 0.0, int(agents[k])
        for e in range(k * z, k * z + z):
            add_pair(counts[slots[e]], 0, trials, int(moves[e]))
    return True

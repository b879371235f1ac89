"""A short cut for the tally, where agents sense small whole numbers.

The bin of an edge then depends only on the pair (S_i, S_j). So each thread counts pairs in a small
table of its own, which is folded into the bins when they are read. Sums of whole numbers are exact
in any order, so the bins come out the same to the bit.
"""

from typing import NamedTuple

import numpy as np

from particles.array_types import Floats, Integers
from particles.kernels.bins import Bins, Trials, add_pairs
from particles.kernels.jit import inline
from particles.kernels.law import WALL
from particles.kernels.step import Thread, aligned_zeros

_TRIALS, _MOVES = 0, 1
# Rows are a little longer than a power of two, so that they fall in different sets of the cache.
_SPARE = 4
_LARGEST_SIDE = 512


class Pairs(NamedTuple):
    side: int  # a power of two, above every value that is counted here; or 0, for none
    counts: Integers  # [thread, (S_i, S_j, trials or moves)]


def new_pairs(usual: float | None, threads: int) -> Pairs:
    """A table for sensed values of about `usual`, which is None unless they are whole."""
    wanted = 0 if usual is None or 2 * usual > _LARGEST_SIDE else int(3 * usual) + 32
    side = min(1 << wanted.bit_length(), _LARGEST_SIDE) if wanted else 0
    size = 2 * side * (side + _SPARE)
    return Pairs(side, aligned_zeros(threads * size, np.int64).reshape(threads, size))


def fold(pairs: Pairs, bins: Bins) -> None:
    """Move all the counts into the bins."""
    for counts in pairs.counts.reshape(len(pairs.counts), -1, 2) if pairs.side else ():
        counts[pairs.side] = 0
        (places,) = np.nonzero(counts[:, _TRIALS])
        c_i, c_j = np.divmod(places.astype(np.float64), pairs.side + _SPARE)
        add_pairs(bins, c_i, c_j, counts[places, _TRIALS], counts[places, _MOVES])
        counts[places] = 0


@inline
def count_batch(pairs: Pairs, rest: Trials, thread: Thread, first: int, agents: Floats) -> None:
    """Count a batch of sites, whose edges are in `thread`: what they sense, and their moves.

    A batch that the table does not reach is left in `rest`, for the tally.
    """
    z, moves, slots = rest.around.neighbours.shape[1], thread.moves, thread.slots
    left_agents, left_moves = rest.agents[first:], rest.moves[first * z :]
    if pairs.side and _find_slots(pairs.side, thread, agents.size * z):
        counts = pairs.counts[thread.number]
        for k in range(agents.size):
            left_agents[k], trials = 0.0, int(agents[k])
            for e in range(k * z, k * z + z):
                slot, moved = slots[e], moves[e]
                counts[slot + _TRIALS] += trials
                counts[slot + _MOVES] += moved
        return
    rest.waiting[thread.number, 0] = 1
    for k in range(agents.size):
        left_agents[k] = agents[k]
    for e in range(agents.size * z):
        left_moves[e] = moves[e]


@inline
def _find_slots(side: int, thread: Thread, edges: int) -> bool:
    """False if a value is too large. Walls are counted in a spare slot, which is never read."""
    S_i, S_j, slots = thread.S_i, thread.S_j, thread.slots
    top, row, too_large = float(side), float(side + _SPARE), 0
    for e in range(edges):
        too_large |= max(S_i[e], S_j[e]) >= top
        slot = min(S_i[e] * row + S_j[e], top * row)
        slots[e] = np.int32(2.0 * (top if S_j[e] == WALL else slot))
    return not too_large

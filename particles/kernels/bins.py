"""Trials and moves, binned by the sensed value c_i and the Weber fraction w = (c_j − c_i) / c_i.

Both axes are logarithmic, and are read straight from the leading bits of a float. Uphill, level
and downhill edges never share a bin. Each bin keeps its sums of c_i and c_j, so that it stands at
its trial-weighted means and not at its centre.

The sites are cut into a few parts, each with bins of its own. Threads then never share a bin, and
each sum is taken in the same order, and so rounded alike, however many threads there are.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Flags, Floats, Integers
from particles.kernels.jit import inline, outlined
from particles.kernels.law import WALL, Surroundings, sense
from particles.kernels.machine.intrinsics import float_bits
from particles.kernels.machine.vectors import add_pair, use_widest_vectors
from particles.kernels.step import (
    BATCH,
    Step,
    Thread,
    aligned_zeros,
    part,
    share,
    sparse_zeros,
)

BIN = np.dtype([("trials", "i8"), ("moves", "i8"), ("c_i", "f8"), ("c_j", "f8")])
_TRIALS_AND_MOVES, _C_I_AND_C_J = 0, 2
Sums = NDArray[np.void]

# 32 rows for each doubling of c_i, over 64 doublings. Row 0 is for c_i = 0.
_ROW_SHIFT = 52 - 5
_ROWS = 32 * 64
# 16 columns for each doubling of |w|, from 2**-24 to 1 downhill and to 2**16 uphill.
_COLUMN_SHIFT = 52 - 4
_FIRST_STEP = (1023 - 24) * 16
_STEPS = 40 * 16
_LEVEL = 24 * 16 + 1
_COLUMNS = _LEVEL + 1 + _STEPS
_SLOTS = _ROWS * _COLUMNS
# At each of these sizes, the number of parts doubles.
_SITES_TO_SPLIT = 2**11, 2**16, 2**19


class Bins(NamedTuple):
    sums: Sums  # [part, row × column]
    used: Flags  # [part, row]
    first_row: int


def new_bins(highest: float, sites: int = 1, *, is_busy: bool = True) -> Bins:
    """Empty bins for sensed values up to `highest`. Only the rows in use take up memory."""
    parts = 2 ** sum(sites >= enough for enough in _SITES_TO_SPLIT)
    zeros = aligned_zeros if is_busy else sparse_zeros
    sums = zeros(parts * _SLOTS * 4, np.int64).view(BIN).reshape(parts, -1)
    return Bins(sums, np.zeros((parts, _ROWS), np.bool_), first_row_for(highest))


def first_row_for(highest: float) -> int:
    return (int(np.float64(highest).view(np.int64)) >> _ROW_SHIFT) + 2 - _ROWS


NO_BINS = Bins(np.zeros((1, 0), BIN), np.zeros((1, 0), np.bool_), 0)


class Occupied(NamedTuple):
    """The places and contents of the bins that hold any trial."""

    slots: Integers
    sums: Sums
    first_row: int

    def merged(self) -> "Occupied":
        """With the parts added up, in their order."""
        if not self.slots.size or self.slots[-1] < _SLOTS:
            return self
        slots, places = np.unique(self.slots % _SLOTS, return_inverse=True)
        return Occupied(slots, _added(np.zeros(slots.size, BIN), places, self.sums), self.first_row)


def occupied(bins: Bins) -> Occupied:
    rows = np.flatnonzero(bins.used)
    row, column = np.nonzero(bins.sums["trials"].reshape(-1, _COLUMNS)[rows])
    slots = rows[row] * _COLUMNS + column
    return Occupied(slots, bins.sums.ravel()[slots], bins.first_row)


def refill(bins: Bins, kept: Occupied) -> Bins:
    """Undo `occupied`, into empty bins. Their rows begin higher if agents were added meanwhile."""
    bins = bins._replace(first_row=max(bins.first_row, kept.first_row))
    parts, rows, columns = np.unravel_index(
        kept.slots, (2 ** len(_SITES_TO_SPLIT), _ROWS, _COLUMNS)
    )
    parts, rows = (
        parts % len(bins.sums),
        np.maximum(rows + kept.first_row - bins.first_row, rows > 0),
    )
    _added(bins.sums.ravel(), (parts * _ROWS + rows) * _COLUMNS + columns, kept.sums)
    bins.used[parts, rows] = True
    return bins


def _added(sums: Sums, places: Integers, more: Sums) -> Sums:
    for name in BIN.names or ():
        np.add.at(sums[name], places, more[name])
    return sums


class Trials(NamedTuple):
    """`agents[k]` trials, and `moves[k × z + edge]` moves, on each open edge of `sites[k]`."""

    bins: Bins
    around: Surroundings
    sites: Cells
    agents: Floats
    moves: Floats
    is_waiting: Flags  # [part]: whether any of its sites has agents here


@inline
def is_tallied(trials: Trials) -> bool:
    """False for `NO_BINS`."""
    return trials.bins.sums.size > 0


def add_trials(
    bins: Bins, around: Surroundings, sites: Cells, agents: Floats, moves: Floats
) -> None:
    """Add `agents[k]` trials, and `moves[k, edge]` moves, for each open edge of `sites[k]`."""
    all_parts = np.ones(len(bins.sums), np.bool_)
    trials = Trials(bins, around.unrolled(), sites, agents.copy(), moves.ravel(), all_parts)
    Step(tally, trials).run_alone(around.neighbours.shape[1], 0)


def tally(trials: Trials, thread: Thread, _tick: int) -> None:
    """Each thread takes whole parts, and clears their agents."""
    use_widest_vectors()
    z, parts = trials.around.neighbours.shape[1], trials.bins.sums.shape[0]
    first_part, last_part = share(thread, parts, 1)
    for own in range(first_part, last_part):
        if not trials.is_waiting[own]:
            continue
        trials.is_waiting[own] = False
        start, stop = part(own, parts, trials.sites.size, BATCH)
        for first in range(start, stop, BATCH):
            count = _list_occupied(thread, trials.agents[first : min(first + BATCH, stop)])
            for k in range(count):
                thread.sites[k] = trials.sites[first + thread.listed[k]]
            sense(trials.around, thread.sites, 0, count, thread.S_i, thread.S_j)
            _find_bins(trials, thread, count)
            for k in range(count):
                site = first + thread.listed[k]
                _add_site(trials, own, thread, k, trials.agents[site], trials.moves[site * z :])
                trials.agents[site] = 0.0


@outlined
def tally_or_leave(
    trials: Trials, thread: Thread, first: int, agents: Floats, moves: Floats | Cells
) -> None:
    """For a batch of sites, of which `thread` still holds what they sensed. If the stage's pieces
    are whole parts, it is added at once. Else it is left for `tally`."""
    use_widest_vectors()
    z, parts = trials.around.neighbours.shape[1], trials.bins.sums.shape[0]
    own = ((first // BATCH + 1) * parts - 1) // ((trials.sites.size + BATCH - 1) // BATCH)
    if parts % thread.piece[1] == 0:
        _find_bins(trials, thread, agents.size)
        for n in range(_list_occupied(thread, agents)):
            k = int(thread.listed[n])
            _add_site(trials, own, thread, k, agents[k], moves[k * z :])
        return
    left_agents, left_moves = trials.agents[first:], trials.moves[first * z :]
    trials.is_waiting[own] = True
    for k in range(agents.size):
        left_agents[k] = agents[k]
    for e in range(agents.size * z):
        left_moves[e] = moves[e]


@inline
def _find_bins(trials: Trials, thread: Thread, sites: int) -> None:
    S_i, S_j, slots, first_row = thread.S_i, thread.S_j, thread.slots, trials.bins.first_row
    for e in range(sites * trials.around.neighbours.shape[1]):
        slot = _slot(S_i[e], S_j[e], first_row)
        slots[e] = -1 if S_j[e] == WALL else slot


@inline
def _list_occupied(thread: Thread, agents: Floats) -> int:
    """Whether a site is empty can be a coin toss, so they are listed without a branch."""
    count = 0
    for k in range(agents.size):
        thread.listed[count] = k
        count += agents[k] > 0.0
    return count


@inline
def _add_site(
    trials: Trials, own: int, thread: Thread, k: int, agents: float, moves: Floats | Cells
) -> None:
    bins, z = trials.bins, trials.around.neighbours.shape[1]
    c_i, S_j, slots = thread.S_i[k * z], thread.S_j[k * z :], thread.slots[k * z :]
    bins.used[own, _row(c_i, bins.first_row)], sums = True, bins.sums[own]
    for edge in range(z):
        slot = slots[edge]
        if slot >= 0:
            add_pair(sums[slot], _TRIALS_AND_MOVES, int(agents), int(moves[edge]))
            add_pair(sums[slot], _C_I_AND_C_J, agents * c_i, agents * S_j[edge])


@inline
def add_to_bin(bins: Bins, c_i: float, c_j: float, trials: int, moves: int) -> None:
    slot = _slot(c_i, c_j, bins.first_row)
    bins.used[0, slot // _COLUMNS], sums = True, bins.sums[0, slot]
    sums["trials"] += trials  # Unlike `add_pair`, this takes a new page in one fault.
    sums["moves"] += moves
    add_pair(sums, _C_I_AND_C_J, trials * c_i, trials * c_j)


@inline
def _slot(c_i: float, c_j: float, first_row: int) -> int:
    scale = 1.0 / (c_i if c_i > 0.0 else 1.0)
    return _row(c_i, first_row) * _COLUMNS + _column(c_j - c_i, scale)


@inline
def _row(c_i: float, first_row: int) -> int:
    row: int = min(max((float_bits(c_i) >> _ROW_SHIFT) - first_row, 1), _ROWS - 1)
    return row if c_i > 0.0 else 0


@inline
def _column(rise: float, scale: float) -> int:
    step: int = (float_bits(abs(rise * scale)) >> _COLUMN_SHIFT) - _FIRST_STEP
    sign = int(rise > 0.0) - int(rise < 0.0)
    return max(0, _LEVEL + sign * (1 + min(max(step, 0), _STEPS - 1)))

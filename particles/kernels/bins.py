"""Trials and moves, binned by the sensed value c_i and the Weber fraction w = (c_j − c_i) / c_i.

Both axes are logarithmic, and are read straight from the leading bits of a float. Uphill, level
and downhill edges never share a bin. Each bin keeps its sums of c_i and c_j, so that it stands at
its trial-weighted means and not at its centre.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Flags, Floats
from particles.kernels.intrinsics import float_bits
from particles.kernels.jit import inline, jit
from particles.kernels.lanes import LANES, lowest_lane
from particles.kernels.law import Surroundings
from particles.kernels.threads import Worker, run_crew

BIN = np.dtype([("trials", "i8"), ("moves", "i8"), ("c_i", "f8"), ("c_j", "f8")])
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


class Bins(NamedTuple):
    sums: Sums
    used: Flags
    first_row: int


def new_bins(highest: float) -> Bins:
    """Empty bins for sensed values up to `highest`. Only the rows in use take up memory."""
    top = int(np.float64(highest).view(np.int64)) >> _ROW_SHIFT
    return Bins(np.zeros(_ROWS * _COLUMNS, BIN), np.zeros(_ROWS, np.bool_), top + 2 - _ROWS)


NO_BINS = Bins(np.zeros(0, BIN), np.zeros(0, np.bool_), 0)


def occupied(bins: Bins) -> tuple[NDArray[np.int64], Sums]:
    """The places and contents of the bins that hold any trial."""
    rows = np.flatnonzero(bins.used)
    row, column = np.nonzero(bins.sums["trials"].reshape(-1, _COLUMNS)[rows])
    slots = rows[row] * _COLUMNS + column
    return slots, bins.sums[slots]


def refill(bins: Bins, slots: NDArray[np.int64], sums: Sums) -> Bins:
    """Undo `occupied`, into empty bins."""
    bins.sums[slots] = sums
    bins.used[slots // _COLUMNS] = True
    return bins


def add_trials(
    bins: Bins, around: Surroundings, sites: Cells, agents: Floats, moves: Floats
) -> None:
    """Add `agents[k]` trials, and `moves[k, edge]` moves, for each open edge of `sites[k]`."""
    run_crew(1, lambda worker: tally(worker, bins, around, sites, agents, moves))


@jit
def tally(
    worker: Worker, bins: Bins, around: Surroundings, sites: Cells, agents: Floats, moves: Floats
) -> None:
    """Add `agents[k]` trials, and `moves[k, edge]` moves, for each open edge of `sites[k]`.

    Workers split the rows, not the sites. Each bin is then summed in the order of the sites,
    which gives the same rounding on any number of threads.
    """
    if bins.used.size == 0:
        return
    # Whose row a site is in is a coin toss, so they are marked in a mask, without a branch.
    for first in range(0, sites.size, LANES):
        own = np.uint64(0)
        for lane in range(min(LANES, sites.size - first)):
            k = np.uint64(first + lane)
            is_own = (
                _owner(_row(around.S[sites[k]], bins.first_row), worker.crew_size) == worker.number
            )
            own |= np.uint64(is_own & (agents[k] > 0.0)) << np.uint64(lane)
        while own:
            k = np.uint64(first) + lowest_lane(own)
            own &= own - np.uint64(1)
            if moves.shape[1] == 4:  # With z a constant, the compiler unrolls the edges.
                _add_site(bins, around, sites[k], agents[k], moves[k], 4)
            else:
                _add_site(bins, around, sites[k], agents[k], moves[k], moves.shape[1])


@inline
def _add_site(
    bins: Bins, around: Surroundings, i: int, trials: float, moves: Floats, z: int
) -> None:
    c_i = around.S[i]
    row, scale = _row(c_i, bins.first_row), 1.0 / c_i if c_i > 0.0 else 1.0
    if not bins.used[np.uint64(row)]:
        bins.used[np.uint64(row)] = True
    for edge in range(z):
        j = around.neighbours[i, edge]
        if j != i:
            c_j = around.S[j]
            sums = bins.sums[np.uint64(row * _COLUMNS + _column(c_j - c_i, scale))]
            sums["trials"] += int(trials)
            sums["moves"] += int(moves[edge])
            sums["c_i"] += trials * c_i
            sums["c_j"] += trials * c_j


@inline
def _row(c_i: float, first_row: int) -> int:
    row: int = min(max((float_bits(c_i) >> _ROW_SHIFT) - first_row, 1), _ROWS - 1)
    return row if c_i > 0.0 else 0


@inline
def _column(rise: float, scale: float) -> int:
    step: int = (float_bits(abs(rise * scale)) >> _COLUMN_SHIFT) - _FIRST_STEP
    sign = int(rise > 0.0) - int(rise < 0.0)
    return max(0, _LEVEL + sign * (1 + min(max(step, 0), _STEPS - 1)))


@inline
def _owner(row: int, workers: int) -> int:
    """Deal rows out by the golden ratio, which spreads any run of them evenly, with no division."""
    return (((row * 40503) & 0xFFFF) * workers) >> 16

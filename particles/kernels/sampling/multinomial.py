"""Exact multinomial draws, as a chain of binomials each conditional on those before."""

import numpy as np

from particles.array_types import Floats
from particles.kernels.jit import inline, jit, outlined
from particles.kernels.sampling.binomial import DRAWS_PER_BINOMIAL, binomial
from particles.kernels.sampling.philox import uniform_pair
from particles.kernels.step import BATCH

# Binomials within these bounds are inverted side by side; the rest are drawn one at a time.
_BITS_OF_N = 12
_LARGEST_MEAN = 48.0
_STEPS_BETWEEN_CHECKS = 8


def scatter(total: int, weights: Floats, key: np.uint64) -> Floats:
    """Drop `total` agents on the cells, each in proportion to the weights."""
    counts = np.cumsum(weights[::-1])[::-1].copy()
    _scatter(float(total), weights, counts, key)
    return counts


@jit
def _scatter(left: float, weights: Floats, counts: Floats, key: np.uint64) -> None:
    """`counts` comes in holding the weight of each cell and all that follow it."""
    for cell in range(weights.size):
        chance = weights[cell] / counts[cell] if weights[cell] > 0.0 else 0.0
        counts[cell] = binomial(left, chance, key, cell, 0, 0)
        left -= counts[cell]


@outlined
def draw_departures(
    counts: Floats, p: Floats, key: np.uint64, first_cell: int, tick: int, work: Floats
) -> None:
    """Replace `p[cell, edge]` by the number of the cell's agents that take the edge.

    There are at most `BATCH` cells, and `work` has eight rows of that length.
    The result for a cell depends on no other cell.
    """
    left, unspent, chance, taken = work[0], work[1], work[2], work[3]
    for lane in range(BATCH):
        left[lane] = counts[lane] if lane < counts.size else 0.0
        unspent[lane] = 1.0
    for edge in range(p.shape[1]):
        for lane in range(counts.size):
            here = p[lane, edge]
            chance[lane] = here / max(unspent[lane], here, 5e-324)
            unspent[lane] -= here
        _invert_side_by_side(left, chance, taken, key, first_cell, edge, tick, work[4:])
        for lane in range(counts.size):
            if not _is_small(left[lane], chance[lane]):
                taken[lane] = binomial(left[lane], chance[lane], key, first_cell + lane, edge, tick)
            p[lane, edge] = taken[lane]
            left[lane] -= taken[lane]


@inline
def _is_small(n: float, p: float) -> bool:
    return (n < 2.0**_BITS_OF_N) & (n * min(p, 1.0 - p) <= _LARGEST_MEAN)


@outlined
def _invert_side_by_side(
    n: Floats,
    p: Floats,
    taken: Floats,
    key: np.uint64,
    first_cell: int,
    edge: int,
    tick: int,
    work: Floats,
) -> None:
    """Binomials by inversion, for the lanes where `_is_small`.

    One inversion ends on a branch that no processor can predict. Here all lanes walk up their
    distributions in step, in vector registers, until the last has passed its uniform.
    """
    u, mass, odds, trials = work[0], work[1], work[2], work[3]
    waiting = 0
    for lane in range(BATCH):
        trials[lane] = n[lane] if _is_small(n[lane], p[lane]) else 0.0
        waiting += trials[lane] > 0.0
        taken[lane] = 0.0
    if waiting == 0:
        return
    for lane in range(BATCH):
        u[lane] = uniform_pair(key, first_cell + lane, edge * DRAWS_PER_BINOMIAL, tick)[0]
    for lane in range(BATCH):
        rarer = min(p[lane], 1.0 - p[lane])
        odds[lane] = rarer / (1.0 - rarer)
        mass[lane] = _whole_power(1.0 - rarer, int(trials[lane]))
    k = 0.0
    while waiting:
        waiting = _walk_on(k, u, mass, odds, trials, taken)
        k += _STEPS_BETWEEN_CHECKS
    for lane in range(BATCH):
        count = min(taken[lane], trials[lane])
        taken[lane] = count if p[lane] <= 0.5 else trials[lane] - count


@inline
def _walk_on(k: float, u: Floats, mass: Floats, odds: Floats, n: Floats, taken: Floats) -> int:
    """Take every lane a few steps on from `k`, and count those that have further to go."""
    waiting = 0
    for lane in range(BATCH):
        rest, term, count = u[lane], mass[lane], taken[lane]
        for step in range(_STEPS_BETWEEN_CHECKS):
            rest -= term
            # The floor keeps finished lanes clear of subnormal numbers, which are slow.
            alive = (rest > 0.0) & (term > 2.0**-200)
            count += 1.0 if alive else 0.0
            ratio = odds[lane] * (n[lane] - (k + step)) * (1.0 / (k + step + 1.0))
            term = term * ratio if alive else 0.0
        u[lane], mass[lane], taken[lane] = rest, term, count
        waiting += term > 0.0
    return waiting


@inline
def _whole_power(base: float, exponent: int) -> float:
    result = 1.0
    for bit in range(_BITS_OF_N):
        result *= base if (exponent >> bit) & 1 else 1.0
        base *= base if exponent >> (bit + 1) else 1.0
    return result

"""Exact multinomial draws, as a chain of binomials each conditional on those before."""

import numpy as np

from particles.array_types import Floats
from particles.kernels.jit import inline, jit, outlined
from particles.kernels.machine.vectors import use_widest_vectors
from particles.kernels.sampling.binomial import DRAWS_PER_BINOMIAL, binomial
from particles.kernels.sampling.philox import uniform_pair
from particles.kernels.sampling.rejection import reject_side_by_side

# Binomials within these bounds are inverted side by side; the rest are drawn by rejection.
_BITS_OF_N = 12
_LARGEST_MEAN = 48.0
_STEPS_BETWEEN_CHECKS = 8
_ZERO, _SMALL, _LARGE = 0.0, 1.0, 2.0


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

    There are at most `BATCH` cells, and `work` has twelve rows of that length. The result for a
    cell depends on no other cell.
    """
    use_widest_vectors()
    left, unspent, chance, taken, kinds, listed = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5:],
    )
    for lane in range(counts.size):
        left[lane], unspent[lane] = counts[lane], 1.0
    for edge in range(p.shape[1]):
        for lane in range(counts.size):
            chance[lane], taken[lane] = p[lane, edge], 0.0
        small = large = 0
        for lane in range(counts.size):
            here = chance[lane]
            chance[lane] = here / max(max(unspent[lane], here), 5e-324)
            unspent[lane] -= here
            kinds[lane] = kind = _kind(left[lane], chance[lane])
            small, large = small + (kind == _SMALL), large + (kind == _LARGE)
        if small:
            _list(left[: counts.size], chance, kinds, _SMALL, listed)
            _invert_side_by_side(small, taken, key, first_cell, edge, tick, listed)
        if large:
            _list(left[: counts.size], chance, kinds, _LARGE, listed)
            reject_side_by_side(large, taken, key, first_cell, edge, tick, listed)
        for lane in range(counts.size):
            p[lane, edge] = taken[lane]
            left[lane] -= taken[lane]


@inline
def _kind(n: float, p: float) -> float:
    is_small = (n < 2.0**_BITS_OF_N) & (n * min(p, 1.0 - p) <= _LARGEST_MEAN)
    return (_SMALL if is_small else _LARGE) if n * p > 0.0 else _ZERO


@inline
def _list(n: Floats, p: Floats, kinds: Floats, kind: float, listed: Floats) -> None:
    """Put the lane, n and p of each binomial of this kind in the first rows of `listed`."""
    count, lanes, sizes, chances, number = 0, listed[0], listed[1], listed[2], 0.0
    for lane in range(n.size):
        lanes[count], sizes[count], chances[count] = number, n[lane], p[lane]
        count, number = count + (kinds[lane] == kind), number + 1.0


@outlined
def _invert_side_by_side(
    count: int, taken: Floats, key: np.uint64, first_cell: int, edge: int, tick: int, work: Floats
) -> None:
    """Binomials by inversion, for the `count` that are listed in `work`.

    One inversion ends on a branch that no processor can predict. Here all lanes walk up their
    distributions in step, in vector registers, until the last has passed its uniform.
    """
    use_widest_vectors()
    lanes, n, p, u, mass, odds, steps = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
        work[6],
    )
    rounded_up = (count + 7) // 8 * 8  # Spare lanes cost less than a loop's scalar tail.
    for k in range(count, rounded_up):
        n[k] = p[k] = 0.0
    for k in range(rounded_up):
        u[k] = uniform_pair(key, first_cell + int(lanes[k]), edge * DRAWS_PER_BINOMIAL, tick)[0]
    for k in range(rounded_up):
        rarer = min(p[k], 1.0 - p[k])
        odds[k], mass[k] = rarer / (1.0 - rarer), _whole_power(1.0 - rarer, int(n[k]))
        steps[k] = 0.0
    reached, waiting = 0.0, count
    while waiting:
        waiting = _walk_on(reached, rounded_up, u, mass, odds, n, steps)
        reached += _STEPS_BETWEEN_CHECKS
    for k in range(count):
        rarer_ones = min(steps[k], n[k])
        taken[int(lanes[k])] = rarer_ones if p[k] <= 0.5 else n[k] - rarer_ones


@inline
def _walk_on(
    k: float, lanes: int, u: Floats, mass: Floats, odds: Floats, n: Floats, taken: Floats
) -> int:
    """Take every lane a few steps on from `k`, and count those that have further to go."""
    waiting = 0
    for lane in range(lanes):
        rest, term, count, is_alive = u[lane], mass[lane], taken[lane], True
        for step in range(_STEPS_BETWEEN_CHECKS):
            rest -= term
            is_alive = (rest > 0.0) & (term > 2.0**-200)
            count += 1.0 if is_alive else 0.0
            term *= odds[lane] * (n[lane] - (k + step)) * (1.0 / (k + step + 1.0))
        # Finished lanes are kept clear of subnormal numbers, which are slow.
        u[lane], mass[lane], taken[lane] = rest, term if is_alive else 0.0, count
        waiting += is_alive
    return waiting


@inline
def _whole_power(base: float, exponent: int) -> float:
    result = 1.0
    for bit in range(_BITS_OF_N):
        result *= base if (exponent >> bit) & 1 else 1.0
        base *= base if exponent >> (bit + 1) else 1.0
    return result

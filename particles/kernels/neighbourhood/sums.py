"""One pass over the neighbours of each focal point."""

import math

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats
from particles.kernels.jit import inline, jit
from particles.kernels.neighbourhood.search import Search

# Four rings for each doubling of 1 + (r / core)², read from the leading bits of that float.
_RINGS_A_DOUBLING = 4
_FRACTION_BITS = 52 - 2
_FIRST_RING = 1023 * _RINGS_A_DOUBLING


def ring_radii(core: float, reach: float) -> Floats:
    """From 0 to past `reach`. They are close together within `core`, and then about 9% apart."""
    count = int(_RINGS_A_DOUBLING * math.log2(1 + (reach / core) ** 2)) + 3
    doublings, part = np.divmod(np.arange(count), _RINGS_A_DOUBLING)
    return np.asarray(core * np.sqrt(2.0**doublings * (1 + part / _RINGS_A_DOUBLING) - 1))


def ring_sums(search: Search, core: float) -> NDArray[np.float32]:
    """The number of neighbours, then the sum of their offsets on each axis: [term, focal, ring].

    A neighbour is shared between the rings on either side of it, linearly in r². So the sum of
    any smooth f(r) over neighbours is a product with f at `ring_radii`, and needs no new search.
    """
    rings = ring_radii(core, search.reach).size
    sums = np.zeros((1 + search.axes, len(search.here), rings), np.float32)
    _add_to_rings(search, 1 / core**2, sums)
    return sums


def gaussian_means(search: Search, values: Floats, sigma: float) -> tuple[Floats, Floats]:
    """Each focal point's Σ w, and the mean of `values` [k, other] under w = exp(−r² / 2σ²)."""
    sums = np.zeros((len(search.here), 1 + len(values)))
    _add_weighted(search, np.ascontiguousarray(values.T[search.order]), 0.5 / sigma**2, sums)
    return sums[:, 0], sums[:, 1:].T / np.maximum(sums[:, 0], 1e-300)


@jit
def _add_to_rings(search: Search, scale: float, sums: NDArray[np.float32]) -> None:
    for i in range(len(search.here)):
        for k in range(search.adjacent.shape[1]):
            start, stop = _rows(search, i, k)
            for j in range(start, stop):
                x, y, z = _offset(search, i, j)
                squared = x * x + y * y + z * z
                if squared < search.reach**2 and j != search.itself[i]:
                    bits = np.float64(1.0 + squared * scale).view(np.int64)
                    ring = int(bits >> _FRACTION_BITS) - _FIRST_RING
                    outer = (bits & (2**_FRACTION_BITS - 1)) * 0.5**_FRACTION_BITS
                    _share(sums, 0, i, ring, outer, 1.0)
                    _share(sums, 1, i, ring, outer, x)
                    if search.axes > 1:
                        _share(sums, 2, i, ring, outer, y)
                    if search.axes > 2:
                        _share(sums, 3, i, ring, outer, z)


@jit
def _add_weighted(search: Search, values: Floats, scale: float, sums: Floats) -> None:
    for i in range(len(search.here)):
        for k in range(search.adjacent.shape[1]):
            start, stop = _rows(search, i, k)
            for j in range(start, stop):
                x, y, z = _offset(search, i, j)
                squared = x * x + y * y + z * z
                if squared < search.reach**2 and j != search.itself[i]:
                    weight = math.exp(-squared * scale)
                    sums[i, 0] += weight
                    for column in range(values.shape[1]):
                        sums[i, 1 + column] += weight * values[j, column]


@inline
def _rows(search: Search, i: int, k: int) -> tuple[int, int]:
    """The others in the k-th box around focal point i."""
    box = search.adjacent[search.box[i], k]
    if box < 0:
        return 0, 0
    return search.starts[search.first_box[i] + box], search.starts[search.first_box[i] + box + 1]


@inline
def _offset(search: Search, i: int, j: int) -> tuple[float, float, float]:
    here, others, period = search.here, search.others, search.period
    a, b = np.uint64(i), np.uint64(j)  # Unsigned, or each index is checked for being negative.
    return (
        _shortest(others[b, 0] - here[a, 0], period[0]),
        _shortest(others[b, 1] - here[a, 1], period[1]),
        _shortest(others[b, 2] - here[a, 2], period[2]),
    )


@inline
def _shortest(offset: float, period: float) -> float:
    return offset - math.copysign(period, offset) if abs(offset) > 0.5 * period else offset


@inline
def _share(
    sums: NDArray[np.float32], term: int, i: int, ring: int, outer: float, value: float
) -> None:
    sums[term, np.uint64(i), np.uint64(ring)] += np.float32(value - outer * value)
    sums[term, np.uint64(i), np.uint64(ring + 1)] += np.float32(outer * value)

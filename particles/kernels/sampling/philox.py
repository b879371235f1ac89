"""Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011): 128 random bits for a key and a counter.

The four words of the counter are (item, draw, tick's low half, tick's high half), where the item
is an agent, a block of agents or a cell.
"""

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats
from particles.kernels.jit import inline, jit

_MULTIPLIER_0, _MULTIPLIER_1 = np.uint64(0xD2511F53), np.uint64(0xCD9E8D57)
_KEY_STEP_0, _KEY_STEP_1 = np.uint64(0x9E3779B9), np.uint64(0xBB67AE85)
_LOW, _HALF = np.uint64(0xFFFFFFFF), np.uint64(32)


@inline
def philox(key: np.uint64, item: int, draw: int, tick: int) -> tuple[np.uint64, np.uint64]:
    """The four output words, as two pairs with the earlier word in the low half."""
    # Each 32-bit word rides in the low half of a 64-bit one, whose high half is ignored. Loops
    # over items then compile to one widening multiply for each vector, with no shuffles.
    x0, x1, x2, x3 = np.uint64(item), np.uint64(draw), np.uint64(tick), np.uint64(tick) >> _HALF
    k0, k1 = key, key >> _HALF
    for _ in range(10):
        product_0, product_1 = (x0 & _LOW) * _MULTIPLIER_0, (x2 & _LOW) * _MULTIPLIER_1
        x0, x2 = (product_1 >> _HALF) ^ x1 ^ k0, (product_0 >> _HALF) ^ x3 ^ k1
        x1, x3 = product_1, product_0
        k0, k1 = k0 + _KEY_STEP_0, k1 + _KEY_STEP_1
    return (x0 & _LOW) | (x1 << _HALF), (x2 & _LOW) | (x3 << _HALF)


@inline
def uniform_pair(key: np.uint64, item: int, draw: int, tick: int) -> tuple[float, float]:
    """Two independent uniforms of 52 bits, strictly between 0 and 1."""
    first, second = philox(key, item, draw, tick)
    return _to_unit(first), _to_unit(second)


@inline
def _to_unit(bits: np.uint64) -> float:
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@jit
def fill_bits(out: NDArray[np.uint64], key: np.uint64, first: int, items: int, tick: int) -> None:
    """Draw 0 of `items` consecutive items, two uint64 for each."""
    for k in range(items):
        out[np.uint64(2 * k)], out[np.uint64(2 * k + 1)] = philox(key, first + k, 0, tick)


@jit
def _fill_uniforms(out: Floats, key: np.uint64) -> None:
    for item in range(out.size):
        out[item] = uniform_pair(key, item, 0, 0)[0]


def uniforms(key: np.uint64, count: int) -> Floats:
    """One uniform for each of `count` items."""
    out = np.empty(count)
    _fill_uniforms(out, key)
    return out

"""Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011): 128 random bits for a key and a counter.

The four words of the counter are (item, draw, tick's low half, tick's high half), where the item
is an agent, a block of agents or a cell.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats
from particles.kernels.jit import inline, jit
from particles.kernels.machine.vectors import low_halves, store_in_turn

_MULTIPLIER_0, _MULTIPLIER_1 = np.uint64(0xD2511F53), np.uint64(0xCD9E8D57)
_KEY_STEP_0, _KEY_STEP_1 = np.uint64(0x9E3779B9), np.uint64(0xBB67AE85)
_LOW, _HALF = np.uint64(0xFFFFFFFF), np.uint64(32)


@inline
def philox(key: np.uint64, item: int, draw: int, tick: int) -> tuple[np.uint64, np.uint64]:
    """The four output words, as two pairs with the earlier word in the low half."""
    high_tick = np.uint64(tick) >> _HALF
    return _rounds(key, np.uint64(item), np.uint64(draw), np.uint64(tick), high_tick)


@inline
def fill_bits(bits: NDArray[np.uint64], key: np.uint64, items: Any, tick: int) -> None:
    """Draw 0 of a vector of items: two uint64 for each."""
    zeros = items ^ items
    first, second = _rounds(key, items, zeros, zeros + tick, zeros + (tick >> 32))
    store_in_turn(bits, 0, first, second)


@inline
def _rounds(key: np.uint64, x0: Any, x1: Any, x2: Any, x3: Any) -> tuple[Any, Any]:
    """On numbers or on vectors. The ten are written out, since LLVM would not unroll vectors."""
    state = _round(_round(_round(_round(_round((x0, x1, x2, x3, key, key >> _HALF))))))
    x0, x1, x2, x3, _, _ = _round(_round(_round(_round(_round(state)))))
    return low_halves(x0, x1), low_halves(x2, x3)


@inline
def _round(state: tuple[Any, ...]) -> tuple[Any, ...]:
    """Each 32-bit word rides in the low half of a 64-bit one, whose high half is ignored. A
    product is then one widening multiply, with no shuffles."""
    x0, x1, x2, x3, k0, k1 = state
    product_0, product_1 = (x0 & _LOW) * _MULTIPLIER_0, (x2 & _LOW) * _MULTIPLIER_1
    x0, x2 = (product_1 >> _HALF) ^ x1 ^ k0, (product_0 >> _HALF) ^ x3 ^ k1
    return x0, product_1, x2, product_0, k0 + _KEY_STEP_0, k1 + _KEY_STEP_1


@inline
def uniform_pair(key: np.uint64, item: int, draw: int, tick: int) -> tuple[float, float]:
    """Two independent uniforms of 52 bits, strictly between 0 and 1."""
    first, second = philox(key, item, draw, tick)
    return _to_unit(first), _to_unit(second)


@inline
def _to_unit(bits: np.uint64) -> float:
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@jit
def _fill_uniforms(out: Floats, key: np.uint64) -> None:
    for item in range(out.size):
        out[item] = uniform_pair(key, item, 0, 0)[0]


def uniforms(key: np.uint64, count: int) -> Floats:
    """One uniform for each of `count` items."""
    out = np.empty(count)
    _fill_uniforms(out, key)
    return out

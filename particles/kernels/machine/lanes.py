"""Look-ups and comparisons of many uint16 at once, which LLVM fits to a processor's vectors.

A mask is a uint64 with a bit for each of 64 lanes. No bounds are checked.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from particles.kernels.jit import inline
from particles.kernels.machine.intrinsics import element, instruction, prefetch_address
from particles.kernels.machine.vectors import Vector, everywhere, load_lanes, store_lanes
from particles.kernels.machine.views import View

LANES = 64
_FILLED = 8  # lanes of the vectors that `look_up` fills
_BITS_IN_LINE = 512
_ALL = np.uint64(2**64 - 1)
_WORD, _INDEX, _SHORT = ir.IntType(64), ir.IntType(32), ir.IntType(16)


def _load(builder: Any, address: Any, lanes: int) -> Any:
    return load_lanes(builder, address, lanes, _SHORT)


def _mask_at_most(builder: Any, values: Any, limits: Any) -> Any:
    lanes = builder.icmp_unsigned("<=", values, limits)
    return builder.zext(builder.bitcast(lanes, ir.IntType(values.type.count)), _WORD)


def _first(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return element(context, builder, kind, array, _WORD(0))


@instruction
def at_most(_typing: Any, values: Any, limits: Any) -> Any:
    """The mask of `values <= limits`, which is an array too, or one number."""
    is_array = isinstance(limits, View)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        lanes = _load(builder, _first(context, builder, values, arguments[0]), LANES)
        if not is_array:
            return _mask_at_most(builder, lanes, everywhere(builder, arguments[1], LANES))
        first_limit = _first(context, builder, limits, arguments[1])
        return _mask_at_most(builder, lanes, _load(builder, first_limit, LANES))

    return types.uint64(values, limits if is_array else types.uint16), generate


@instruction
def look_up(_typing: Any, table: Any, keys: Any, found: Any) -> Any:
    """`found[:64] = table[keys[:64]]`.

    Short vectors are filled a lane at a time, which measured faster than a gather instruction.
    Loads are then the limit, so keys come two at a time.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_value, first_key, first_found = (
            _first(context, builder, *array)
            for array in zip(signature.args, arguments, strict=True)
        )
        bits = keys.dtype.bitwidth
        pairs = builder.bitcast(first_key, ir.IntType(2 * bits).as_pointer())
        for first in range(0, LANES, _FILLED):
            values = ir.VectorType(_SHORT, _FILLED)(ir.Undefined)
            for lane in range(0, _FILLED, 2):
                pair = builder.load(builder.gep(pairs, [_WORD((first + lane) // 2)]), align=1)
                both = builder.zext(pair, _WORD)
                halves = builder.and_(both, _WORD(2**bits - 1)), builder.lshr(both, _WORD(bits))
                for place, key in enumerate(halves, lane):
                    value = builder.load(builder.gep(first_value, [key]))
                    values = builder.insert_element(values, value, _INDEX(place))
            store_lanes(builder, builder.gep(first_found, [_WORD(first)]), values)
        return context.get_dummy_value()

    return types.void(table, keys, found), generate


@instruction
def prefetch_lanes(_typing: Any, values: Any) -> Any:
    """Start to bring the first 64 into the cache."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        for lane in range(0, LANES, _BITS_IN_LINE // values.dtype.bitwidth):
            prefetch_address(builder, element(context, builder, values, arguments[0], _WORD(lane)))
        return context.get_dummy_value()

    return types.void(values), generate


@instruction
def load_words(_typing: Any, values: Any) -> Any:
    """The first 64 of these unsigned numbers, as a vector of uint32."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = _first(context, builder, values, arguments[0])
        lanes = load_lanes(builder, first, LANES, ir.IntType(values.dtype.bitwidth))
        return builder.zext(lanes, ir.VectorType(_INDEX, LANES))

    return Vector(types.uint32, LANES)(values), generate


@instruction
def below(_typing: Any, vector: Any, _limit: Any) -> Any:
    """The mask of `vector < limit`."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        limits = everywhere(builder, arguments[1], LANES)
        return builder.not_(_mask_at_most(builder, limits, arguments[0]))

    return types.uint64(vector, vector.dtype), generate


@inline
def first_lanes(count: int) -> np.uint64:
    """The mask of lanes 0 to `count` − 1, of which there is at least one."""
    return _ALL >> np.uint64(max(LANES - count, 0))

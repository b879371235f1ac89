"""Comparisons of many uint16 at once, which LLVM fits to whatever vectors a processor has.

A mask is a uint64 with a bit for each of 64 lanes. No bounds are checked.
"""

from typing import Any

from llvmlite import ir
from numba import types

from particles.kernels.machine.intrinsics import element, instruction
from particles.kernels.machine.vectors import Vector, everywhere, load_lanes

LANES = 64
# `first_at_least` reads this many at a time, so its array needs as many spare at the end.
OVERREAD = 8
_WORD, _INDEX, _SHORT = ir.IntType(64), ir.IntType(32), ir.IntType(16)


def _load(builder: Any, address: Any, lanes: int) -> Any:
    return load_lanes(builder, address, lanes, _SHORT)


def _mask_at_most(builder: Any, values: Any, limits: Any) -> Any:
    lanes = builder.icmp_unsigned("<=", values, limits)
    return builder.zext(builder.bitcast(lanes, ir.IntType(values.type.count)), _WORD)


def _first(context: Any, builder: Any, kind: Any, array: Any) -> Any:
    return element(context, builder, kind, array, _WORD(0))


@instruction
def at_most(_typing: Any, values: Any, _limit: Any) -> Any:
    """The mask of `values <= limit`."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        lanes = _load(builder, _first(context, builder, values, arguments[0]), LANES)
        return _mask_at_most(builder, lanes, everywhere(builder, arguments[1], LANES))

    return types.uint64(values, types.uint16), generate


@instruction
def at_most_looked_up(_typing: Any, values: Any, table: Any, keys: Any) -> Any:
    """The mask of `values <= table[keys]`.

    Lanes are filled one at a time, which measured twice as fast as a gather instruction. Loads
    are then the limit, so keys come two at a time.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_value, first_limit, first_key = (
            _first(context, builder, *array)
            for array in zip(signature.args, arguments, strict=True)
        )
        limits = ir.VectorType(_SHORT, LANES)(ir.Undefined)
        bits = keys.dtype.bitwidth
        two_keys = ir.IntType(2 * bits)
        pairs = builder.bitcast(first_key, two_keys.as_pointer())
        for pair in range(LANES // 2):
            both = builder.zext(builder.load(builder.gep(pairs, [_WORD(pair)]), align=1), _WORD)
            halves = builder.and_(both, _WORD(2**bits - 1)), builder.lshr(both, _WORD(bits))
            for lane, key in enumerate(halves, 2 * pair):
                limit = builder.load(builder.gep(first_limit, [key]))
                limits = builder.insert_element(limits, limit, _INDEX(lane))
        return _mask_at_most(builder, _load(builder, first_value, LANES), limits)

    return types.uint64(values, table, keys), generate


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


@instruction
def lowest_lane(_typing: Any, _mask: Any) -> Any:
    """The number of the lowest bit that is set; 64 if none is."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.uint64), generate


@instruction
def lanes_set(_typing: Any, _mask: Any) -> Any:
    """How many bits are set."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


@instruction
def first_at_least(_typing: Any, values: Any, _start: Any, _target: Any) -> Any:
    """The index of the first of `values[start:]` that is at least `target`. There must be one."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, start, target = arguments
        targets, before = everywhere(builder, target, OVERREAD), builder.block
        search, found = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(search)
        builder.position_at_end(search)
        at = builder.phi(_WORD)
        lanes = _load(builder, element(context, builder, values, array, at), OVERREAD)
        hits = _mask_at_most(builder, targets, lanes)
        at.add_incoming(start, before)
        at.add_incoming(builder.add(at, _WORD(OVERREAD)), search)
        none_yet = builder.icmp_unsigned("==", hits, _WORD(0))
        builder.cbranch(none_yet, search, found).set_weights([1, 999])
        builder.position_at_end(found)
        return builder.add(at, builder.cttz(hits, ir.IntType(1)(1)))

    return types.int64(values, types.int64, types.uint16), generate

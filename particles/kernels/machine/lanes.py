"""Comparisons of many uint16 at once, which LLVM fits to whatever vectors a processor has.

A mask is a uint64 with a bit for each of 64 lanes. No bounds are checked.
"""

from typing import Any

from llvmlite import ir
from numba import types

from particles.kernels.machine.intrinsics import element, instruction
from particles.kernels.machine.vectors import everywhere, load_lanes

LANES = 64
# `first_at_least` reads this many at a time, so its array needs as many spare at the end.
OVERREAD = 8
_WORD, _INDEX, _SHORT = ir.IntType(64), ir.IntType(32), ir.IntType(16)


def _load(builder: Any, address: Any, lanes: int) -> Any:
    return load_lanes(builder, address, lanes, _SHORT)


def _mask_at_most(builder: Any, values: Any, limits: Any) -> Any:
    lanes = builder.icmp_unsigned("<=", values, limits)
    return builder.zext(builder.bitcast(lanes, ir.IntType(values.type.count)), _WORD)


@instruction
def at_most(_typing: Any, values: Any, _start: Any, _limit: Any) -> Any:
    """The mask of `values[start:] <= limit`."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, start, limit = arguments
        lanes = _load(builder, element(context, builder, values, array, start), LANES)
        return _mask_at_most(builder, lanes, everywhere(builder, limit, LANES))

    return types.uint64(values, types.int64, types.uint16), generate


@instruction
def at_most_looked_up(_typing: Any, values: Any, _start: Any, table: Any, keys: Any) -> Any:
    """The mask of `values[start:] <= table[keys[start:]]`.

    Lanes are filled one at a time, which measured twice as fast as a gather instruction.
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        array, start, table_array, key_array = arguments
        first_limit = element(context, builder, table, table_array, _WORD(0))
        first_key = element(context, builder, keys, key_array, start)
        limits = ir.VectorType(_SHORT, LANES)(ir.Undefined)
        for lane in range(LANES):
            key = builder.zext(builder.load(builder.gep(first_key, [_WORD(lane)])), _WORD)
            limit = builder.load(builder.gep(first_limit, [key]))
            limits = builder.insert_element(limits, limit, _INDEX(lane))
        lanes = _load(builder, element(context, builder, values, array, start), LANES)
        return _mask_at_most(builder, lanes, limits)

    return types.uint64(values, types.int64, table, keys), generate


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

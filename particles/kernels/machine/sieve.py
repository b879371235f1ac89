"""Copy the marked lanes of some arrays to the ends of lists, in their order and with no branch.

AVX-512 has an instruction for this. Other processors shuffle 16 bytes at a time, by a table.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from particles.kernels.machine.intrinsics import call_llvm, element, instruction
from particles.kernels.machine.lanes import LANES
from particles.kernels.machine.vectors import everywhere, load_lanes, store_lanes
from particles.kernels.machine.views import View

_WORD, _BYTE = ir.IntType(64), ir.IntType(8)
_SHUFFLED_BYTES, _COMPRESSED_BITS = 16, 512


@instruction
def append_marked(_typing: Any, _marked: Any, sources: Any, lists: Any, _length: Any) -> Any:
    """Return the lists' new length. Each has its source's type, and room for 64 more.

    A source may also be a number n, which stands for n, n + 1, n + 2…
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        marked, given, views, length = arguments
        features = context.codegen().magic_tuple()[2].split(",")
        for k, (source, kept) in enumerate(zip(sources, lists, strict=True)):
            item, start = ir.IntType(kept.dtype.bitwidth), builder.extract_value(given, k)
            if isinstance(source, View):
                start = element(context, builder, source, start, _WORD(0))
            end = element(context, builder, kept, builder.extract_value(views, k), length)
            lanes, sift = _method(features, item.width)
            for first in range(0, LANES, lanes):
                mask = builder.and_(builder.lshr(marked, _WORD(first)), _WORD(2**lanes - 1))
                store_lanes(
                    builder, end, sift(builder, _read(builder, start, first, lanes, item), mask)
                )
                end = builder.gep(end, [builder.ctpop(mask)])
        return builder.add(length, builder.ctpop(marked))

    return types.int64(types.uint64, sources, lists, types.int64), generate


def _method(features: list[str], bits: int) -> tuple[int, Any]:
    """How many items of so many bits are sifted at once, and by what."""
    if "+avx512f" not in features:
        return 8 * _SHUFFLED_BYTES // bits, _shuffled
    return _COMPRESSED_BITS // (bits if "+avx512vbmi2" in features else 32), _compressed


def _read(builder: Any, start: Any, first: int, lanes: int, item: Any) -> Any:
    if start.type != _WORD:
        return load_lanes(builder, builder.gep(start, [_WORD(first)]), lanes, item)
    starts = everywhere(builder, builder.trunc(start, item), lanes)
    return builder.add(starts, starts.type(list(range(first, first + lanes))))


def _compressed(builder: Any, values: Any, mask: Any) -> Any:
    """The values are widened, if need be, to fill a register."""
    lanes = values.type.count
    wide = builder.zext(values, ir.VectorType(ir.IntType(_COMPRESSED_BITS // lanes), lanes))
    flags = builder.trunc(mask, ir.IntType(lanes))
    flags = builder.bitcast(flags, ir.VectorType(ir.IntType(1), lanes))
    name = f"llvm.x86.avx512.mask.compress.v{lanes}{wide.type.element}"
    return builder.trunc(call_llvm(builder, name, wide.type, [wide, wide, flags]), values.type)


def _shuffled(builder: Any, values: Any, mask: Any) -> Any:
    """LLVM knows this pattern for one instruction, on x86 and on ARM."""
    table = _shuffles(builder.module, values.type.count)
    row = builder.gep(table, [_WORD(0), builder.mul(mask, _WORD(_SHUFFLED_BYTES))])
    order = load_lanes(builder, row, _SHUFFLED_BYTES, _BYTE)
    before, after = builder.bitcast(values, order.type), order.type(ir.Undefined)
    for place in map(_WORD, range(_SHUFFLED_BYTES)):
        byte = builder.extract_element(before, builder.extract_element(order, place))
        after = builder.insert_element(after, byte, place)
    return after


def _shuffles(module: Any, lanes: int) -> Any:
    """For each mask, the places of its marked lanes' bytes, and then the others."""
    name, size = f"weber_shuffles_of_{lanes}", _SHUFFLED_BYTES // lanes
    if name not in module.globals:
        table = bytearray()
        for mask in range(2**lanes):
            table.extend(sorted(range(_SHUFFLED_BYTES), key=lambda at: ~mask >> at // size & 1))
        cgutils.global_constant(module, name, cgutils.make_bytearray(table)).align = 16
    return module.globals[name]

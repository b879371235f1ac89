"""Several numbers that take part in arithmetic as one.

LLVM vectorises a plain loop cautiously: with half-width registers, one at a time. Where that is the
whole cost, as in Philox and the stencil, a kernel asks for a vector outright. LLVM splits it into
whatever registers a processor has, and their chains of operations then overlap.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

from particles.kernels.machine.intrinsics import call_llvm, element, instruction

_INDEX = ir.IntType(32)
# The instruction for each operator, on unsigned integers and on floats.
_OPERATIONS = {
    operator.add: ("add", "fadd"),
    operator.sub: ("sub", "fsub"),
    operator.mul: ("mul", "fmul"),
    operator.and_: ("and_", None),
    operator.xor: ("xor", None),
    operator.rshift: ("lshr", None),
}


class Vector(types.Type):  # type: ignore[misc]
    def __init__(self, dtype: Any, lanes: int) -> None:
        self.dtype, self.lanes = dtype, lanes
        super().__init__(f"Vector({dtype}, {lanes})")


@register_model(Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.lanes))


def everywhere(builder: Any, value: Any, lanes: int) -> Any:
    nothing = ir.VectorType(value.type, lanes)(ir.Undefined)
    first = builder.insert_element(nothing, value, _INDEX(0))
    return builder.shuffle_vector(first, nothing, ir.VectorType(_INDEX, lanes)(None))


def load_lanes(builder: Any, address: Any, lanes: int, lane: Any) -> Any:
    return builder.load(builder.bitcast(address, ir.VectorType(lane, lanes).as_pointer()), align=1)


def store_lanes(builder: Any, address: Any, vector: Any) -> None:
    builder.store(vector, builder.bitcast(address, vector.type.as_pointer()), align=1)


def _define(operation: Any, on_integers: str, on_floats: str | None) -> None:
    """Between two vectors, or a vector and a number that stands in every lane."""

    @infer_global(operation)
    class Typing(AbstractTemplate):  # type: ignore[misc]
        def generic(self, operands: Any, _keywords: Any) -> Any:
            vector = next((one for one in operands if isinstance(one, Vector)), None)
            return vector and vector(*(one if one == vector else vector.dtype for one in operands))

    def lower(_context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        vector = signature.return_type
        both = [
            value if kind == vector else everywhere(builder, value, vector.lanes)
            for kind, value in zip(signature.args, operands, strict=True)
        ]
        is_float = isinstance(vector.dtype, types.Float)
        return getattr(builder, on_floats if is_float and on_floats else on_integers)(*both)

    for kinds in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(operation, *kinds)(lower)


for _operation, _names in _OPERATIONS.items():
    _define(_operation, *_names)


@instruction
def use_widest_vectors(_typing: Any) -> Any:
    """Let LLVM vectorise the calling function's own loops at full width."""

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        set.add(builder.function.attributes, '"prefer-vector-width"="512"')  # Unknown to llvmlite.
        return context.get_dummy_value()

    return types.void(), generate


def _crossed(lanes: int) -> list[int]:
    """0, 2, 1, 3, 4, 6… AVX2 then interleaves two vectors within their halves, which is cheap."""
    return [first + lane for first in range(0, lanes, 4) for lane in (0, 2, 1, 3)]


def counting_lanes(lanes: int) -> Any:
    """The instruction that gives `first`, `first + 1`… as a vector of uint64, in crossed order."""

    @instruction
    def count_from(_typing: Any, _first: Any) -> Any:
        def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            firsts = everywhere(builder, arguments[0], lanes)
            return builder.add(firsts, firsts.type(_crossed(lanes)))

        return Vector(types.uint64, lanes)(types.int64), generate

    return count_from


@instruction
def store_in_turn(_typing: Any, values: Any, _start: Any, one: Any, _other: Any) -> Any:
    """Write a lane of each by turns, from `values[start]` on. This undoes the crossed order."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        order = [lane + side for lane in _crossed(one.lanes) for side in (0, one.lanes)]
        mixed = builder.shuffle_vector(*arguments[2:], ir.VectorType(_INDEX, len(order))(order))
        store_lanes(builder, element(context, builder, values, *arguments[:2]), mixed)
        return context.get_dummy_value()

    return types.void(values, types.int64, one, one), generate


@instruction
def store_four(_typing: Any, values: Any, _start: Any, _value: Any) -> Any:
    """`values[start : start + 4] = value`, of float64, in one store."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = element(context, builder, values, *arguments[:2])
        store_lanes(builder, address, everywhere(builder, arguments[2], 4))
        return context.get_dummy_value()

    return types.void(values, types.int64, types.float64), generate


@instruction
def add_pair(_typing: Any, record: Any, _word: Any, one: Any, _other: Any) -> Any:
    """Add two numbers to two neighbouring words of a record, with one load and one store."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start, word, first, second = arguments
        address = builder.gep(builder.bitcast(start, first.type.as_pointer()), [word])
        pair = builder.insert_element(everywhere(builder, first, 2), second, _INDEX(1))
        add = builder.fadd if isinstance(one, types.Float) else builder.add
        store_lanes(builder, address, add(load_lanes(builder, address, 2, first.type), pair))
        return context.get_dummy_value()

    return types.void(record, types.int64, one, one), generate


@instruction
def low_halves(_typing: Any, words: Any, _others: Any) -> Any:
    """The low 32 bits of one uint64, with those of another above them; or of two vectors."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        low, high = arguments
        if not isinstance(words, Vector):
            return builder.or_(
                builder.and_(low, low.type(2**32 - 1)), builder.shl(high, low.type(32))
            )
        # As a shift, LLVM would fold it into the product before it, and multiply in 64 bits.
        halves = ir.VectorType(_INDEX, 2 * words.lanes)
        order = [k + side for k in range(0, halves.count, 2) for side in (0, halves.count)]
        both = builder.bitcast(low, halves), builder.bitcast(high, halves)
        return builder.bitcast(builder.shuffle_vector(*both, halves(order)), low.type)

    return words(words, words), generate


# A run of floats, long enough to keep a processor's arithmetic busy.
RUN = 16


@instruction
def load_run(_typing: Any, values: Any, _start: Any) -> Any:
    """`values[start : start + RUN]`, of float64."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = element(context, builder, values, *arguments)
        return load_lanes(builder, address, RUN, ir.DoubleType())

    return Vector(types.float64, RUN)(values, types.int64), generate


@instruction
def add_either_side(_typing: Any, values: Any, _start: Any) -> Any:
    """The runs from `start − 1` and from `start + 1`, added. Loaded as such, each of their parts
    would straddle two cache lines. So half a run more is read on each side, and shuffled."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first = builder.gep(element(context, builder, values, *arguments), [_INDEX(-RUN // 2)])
        wide = load_lanes(builder, first, 2 * RUN, ir.DoubleType())
        places = (list(range(RUN // 2 + side, RUN // 2 + side + RUN)) for side in (-1, 1))
        sides = [builder.shuffle_vector(wide, wide, ir.VectorType(_INDEX, RUN)(p)) for p in places]
        return builder.fadd(*sides)

    return Vector(types.float64, RUN)(values, types.int64), generate


@instruction
def less_four_times(_typing: Any, run: Any, _other: Any) -> Any:
    """`run − 4 × other`. The product is exact, so fusing it with the sum changes no bit."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        first, other = arguments
        terms = [other, first.type([-4.0] * RUN), first]
        return call_llvm(builder, f"llvm.fmuladd.v{RUN}f64", first.type, terms)

    return run(run, run), generate


@instruction
def store_run(_typing: Any, values: Any, _start: Any, run: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        store_lanes(builder, element(context, builder, values, *arguments[:2]), arguments[2])
        return context.get_dummy_value()

    return types.void(values, types.int64, run), generate


@instruction
def highest_bits(_typing: Any, so_far: Any, run: Any, _mask: Any) -> Any:
    """Lane by lane, the larger of `so_far` and the bits of `run` under a mask."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        highest, values, mask = arguments
        bits = builder.and_(builder.bitcast(values, highest.type), everywhere(builder, mask, RUN))
        return builder.select(builder.icmp_unsigned(">", bits, highest), bits, highest)

    return so_far(so_far, run, types.uint64), generate


@instruction
def highest_lane(_typing: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        highest = ir.IntType(64)(0)
        for lane in range(vector.lanes):
            value = builder.extract_element(arguments[0], _INDEX(lane))
            highest = builder.select(builder.icmp_unsigned(">", value, highest), value, highest)
        return highest

    return types.uint64(vector), generate

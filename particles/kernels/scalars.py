"""`min`, `max`, `int` and `range` in a few instructions each.

Numba compiles its own `min`, `max` and `int` as functions, again for each type, which a first run
would wait for. Its `range` steps under a condition, which stays in many loops as wasted work.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils, ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin, models, register_model


def _second_if(comparison: Callable[[Any, Any], Any]) -> Any:
    @intrinsic  # type: ignore[untyped-decorator]
    def choose(typing: Any, one: Any, other: Any) -> Any:
        kind = typing.unify_types(types.unliteral(one), types.unliteral(other))

        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            first, second = arguments
            compare = context.get_function(comparison, types.boolean(kind, kind))
            return builder.select(compare(builder, (second, first)), second, first)

        return kind(kind, kind), generate

    return choose


@intrinsic  # type: ignore[untyped-decorator]
def _whole(_typing: Any, value: Any) -> Any:
    kind = types.unliteral(value) if isinstance(value, types.Integer) else types.int64

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], value, kind)

    return kind(value), generate


class _Counter(types.SimpleIteratorType):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__("Counter", types.int64)


@register_model(_Counter)
class _CounterModel(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, counter: _Counter) -> None:
        place = ("place", types.EphemeralPointer(types.int64))
        super().__init__(manager, counter, [place, ("stop", types.int64), ("step", types.int64)])


@intrinsic  # type: ignore[untyped-decorator]
def _upwards(_typing: Any, *given: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        numbers = cgutils.unpack_tuple(builder, arguments[0])
        zero, one = (context.get_constant(types.int64, value) for value in (0, 1))
        start, stop, step = (zero, *numbers, one) if len(numbers) == 1 else (*numbers, one)[:3]
        counter = context.make_helper(builder, signature.return_type)
        counter.place = cgutils.alloca_once_value(builder, start)
        counter.stop, counter.step = stop, step
        return counter._getvalue()

    return _Counter()(types.StarArgTuple([types.int64] * len(given))), generate


@lower_builtin("iternext", _Counter)  # type: ignore[untyped-decorator]
@iternext_impl(RefType.UNTRACKED)  # type: ignore[untyped-decorator]
def _count_on(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    counter = context.make_helper(builder, signature.args[0], arguments[0])
    place = builder.load(counter.place)
    builder.store(builder.add(place, counter.step, flags=["nsw"]), counter.place)
    result.set_valid(builder.icmp_signed("<", place, counter.stop))
    result.yield_(place)


_INSTEAD = {
    "min": _second_if(operator.lt),
    "max": _second_if(operator.gt),
    "int": _whole,
    "range": _upwards,
}


@register_pass(mutates_CFG=False, analysis_only=False)
class UseInstructions(FunctionPass):  # type: ignore[misc]
    """So in a kernel, `min` and `max` take exactly two numbers, and `range` only counts up."""

    _name = "weber_particles_use_instructions"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                if isinstance(found := assignment.value, ir.Global) and found.name in _INSTEAD:
                    # Under its own name, Numba would refuse another `range`.
                    found.name, found.value = f"our_{found.name}", _INSTEAD[found.name]
        return True

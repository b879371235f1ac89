"""`min`, `max` and `int` as single instructions.

Numba compiles its own as functions, again for each type, which a first run would wait for.
"""

import operator
from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import ir
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.extending import intrinsic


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


_INSTEAD = {"min": _second_if(operator.lt), "max": _second_if(operator.gt), "int": _whole}


@register_pass(mutates_CFG=False, analysis_only=False)
class UseInstructions(FunctionPass):  # type: ignore[misc]
    """So in a kernel, `min` and `max` take exactly two numbers."""

    _name = "weber_particles_use_instructions"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                if isinstance(found := assignment.value, ir.Global) and found.name in _INSTEAD:
                    found.value = _INSTEAD[found.name]
        return True

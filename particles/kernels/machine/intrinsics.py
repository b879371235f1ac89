"""Operations that Numba has no words for, in LLVM's portable instructions."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from particles.kernels.machine.views import View

instruction: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


def element(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """The address of `array[index]`."""
    return builder.gep(context.make_helper(builder, array_type, array).data, [index])


def call_llvm(builder: Any, name: str, returns: Any, arguments: list[Any]) -> Any:
    kind = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@instruction
def float_bits(_typing: Any, _value: Any) -> Any:
    """The bits of a float64, which sort as positive floats do: a logarithm at no cost."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.IntType(64))

    return types.int64(types.float64), generate


@instruction
def float_of_bits(_typing: Any, _bits: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], ir.DoubleType())

    return types.float64(types.int64), generate


@instruction
def seldom(_typing: Any, _condition: Any) -> Any:
    """The condition, with word to the compiler that it is nearly always false."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        flag = ir.IntType(1)
        return call_llvm(builder, "llvm.expect.i1", flag, [arguments[0], flag(0)])

    return types.boolean(types.boolean), generate


def prefetch_address(builder: Any, address: Any) -> None:
    pointer, flag = ir.IntType(8).as_pointer(), ir.IntType(32)
    to_read_soon_as_data = flag(0), flag(3), flag(1)
    arguments = [builder.bitcast(address, pointer), *to_read_soon_as_data]
    call_llvm(builder, "llvm.prefetch.p0", ir.VoidType(), arguments)


@instruction
def prefetch(_typing: Any, array: Any, _index: Any) -> Any:
    """Start to bring the element at a flat index into the cache, without waiting for it."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        prefetch_address(builder, element(context, builder, array, *arguments))
        return context.get_dummy_value()

    return types.void(array, types.int64), generate


@instruction
def atomic_increment(_typing: Any, counter: Any) -> Any:
    """Add one to `counter[0]` as one step for all threads, and return what it held."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        address = element(context, builder, counter, arguments[0], word(0))
        return builder.atomic_rmw("add", address, word(1), "acq_rel")

    return types.int64(counter), generate


@instruction
def atomic_read(_typing: Any, counter: Any) -> Any:
    """Read `counter[0]`, and with it all that was written before its last increment."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = element(context, builder, counter, arguments[0], ir.IntType(64)(0))
        return builder.load_atomic(address, "acquire", 8)

    return types.int64(counter), generate


@instruction
def pause(_typing: Any) -> Any:
    """Tell an x86 processor that this loop only waits, so that it can favour other work."""

    def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
        if context.codegen().magic_tuple()[0].startswith("x86_64"):
            call_llvm(builder, "llvm.x86.sse2.pause", ir.VoidType(), [])
        return context.get_dummy_value()

    return types.void(), generate


@instruction
def call_address(_typing: Any, _address: Any, values: Any) -> Any:
    """Call the C function at `address` with a tuple of values, and return its int32, if any.

    Views are passed as pointers to their data. An address is a plain argument, so a kernel is
    compiled and cached once, whichever function it is later given.
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        passed = [builder.extract_value(arguments[1], k) for k in range(len(values))]
        for k, kind in enumerate(values):
            if isinstance(kind, View):
                passed[k] = element(context, builder, kind, passed[k], ir.IntType(64)(0))
        function = ir.FunctionType(ir.IntType(32), [value.type for value in passed])
        return builder.call(builder.inttoptr(arguments[0], function.as_pointer()), passed)

    return types.int32(types.int64, values), generate

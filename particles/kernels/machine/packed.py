"""A named tuple laid out in memory, so that compiled code takes all of it by one pointer.

Every stage then has the same C signature, and the tick can call any list of them by address. A
kernel reads the fields by their names, just as Python does.
"""

import functools
import hashlib
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.kernels.machine.views import View, make_view

_WORD = ir.IntType(64)


class Unrolled(np.ndarray[Any, Any]):
    """An array whose rows' length is compiled in, so that loops along a row are unrolled."""


class _Field(NamedTuple):
    name: str
    kind: Any
    offset: int
    width: int | None = None


class Packed(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: tuple[_Field, ...]) -> None:
        self.fields = {field.name: field for field in fields}
        # Numba tells types, and their cached code, apart by name.
        super().__init__(f"{name}_{hashlib.sha256(repr(fields).encode()).hexdigest()[:10]}")


def pack(values: Any) -> tuple[Packed, Integers]:
    """The type and the memory of a named tuple, which must outlive every use of that memory."""
    words: list[int] = []
    layout = _lay_out(values, words)
    return _packed_type(layout), np.array(words, np.int64)


def address_of(array: NDArray[Any]) -> int:
    return int(array.ctypes.data)


def _lay_out(values: Any, words: list[int]) -> tuple[Any, ...]:
    """Add the words. Return their layout in plain tuples, which are far quicker than types."""
    fields: list[tuple[int, object]] = []
    start = len(words)
    for value in values:
        offset = len(words) - start
        if isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                raise TypeError(f"The arrays of {type(values).__name__} must be C-contiguous")
            width = value.shape[1] if isinstance(value, Unrolled) else None
            fields.append((offset, (value.dtype, value.ndim, width)))
            words += [address_of(value), *value.shape]
        elif isinstance(value, tuple):
            fields.append((offset, _lay_out(value, words)))
        elif isinstance(value, float | np.uint64):
            fields.append((offset, np.asarray(value).dtype.name))
            words.append(int(np.asarray(value).view(np.int64)))
        else:
            fields.append((offset, "int64"))
            words.append(int(value))
    return type(values), tuple(fields)


@functools.cache
def _packed_type(layout: tuple[Any, ...]) -> Packed:
    kind, fields = layout[0], []
    for name, (offset, what) in zip(kind._fields, layout[1], strict=True):
        if isinstance(what, str):
            fields.append(_Field(name, getattr(types, what), offset))
        elif isinstance(what[0], np.dtype):
            dtype, ndim, width = what
            fields.append(_Field(name, View(numba.from_dtype(dtype), ndim), offset, width))
        else:
            fields.append(_Field(name, _packed_type(what), offset))
    return Packed(kind.__name__, tuple(fields))


@register_model(Packed)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, packed: Packed) -> None:
        super().__init__(manager, packed, _WORD.as_pointer())


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = Packed

    def generic_resolve(self, packed: Packed, name: str) -> Any:
        return packed.fields[name].kind if name in packed.fields else None


@lower_getattr_generic(Packed)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, packed: Packed, words: Any, name: str) -> Any:
    _, kind, offset, width = packed.fields[name]

    def load(word: int, as_type: Any) -> Any:
        address = builder.gep(words, [_WORD(offset + word)], inbounds=True)
        value = builder.load(builder.bitcast(address, as_type.as_pointer()))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))  # So it leaves loops.
        return value

    if isinstance(kind, Packed):
        return builder.gep(words, [_WORD(offset)], inbounds=True)
    if not isinstance(kind, View):
        return load(0, context.get_value_type(kind))
    shape = [load(1 + axis, _WORD) for axis in range(kind.ndim)]
    if width is not None:
        shape[1] = _WORD(width)
    data = load(0, context.get_data_type(kind.dtype).as_pointer())
    return make_view(context, builder, kind, data, shape)

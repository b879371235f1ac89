"""Arrays as stages see them: a pointer and a shape.

They are indexed and sliced as in NumPy, but no index counts from the end and no slice is clipped.
Numba's own arrays test every signed index for that, which keeps loops out of vector registers and
doubles the time to compile.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global
from numba.extending import infer_getattr, lower_builtin, lower_getattr, models, register_model

_WORD = ir.IntType(64)


class View(types.Type):  # type: ignore[misc]
    """A C-contiguous array of one or two axes."""

    def __init__(self, dtype: Any, ndim: int) -> None:
        self.dtype, self.ndim = dtype, ndim
        super().__init__(f"View({dtype}, {ndim})")

    def item(self, index: Any) -> Any:
        """The type of `view[index]`."""
        if isinstance(index, types.SliceType):
            return self
        if isinstance(index, types.Integer):
            return self.dtype if self.ndim == 1 else View(self.dtype, 1)
        return self.dtype if isinstance(index, types.BaseTuple) and self.ndim == 2 else None


@register_model(View)
class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, view: View) -> None:
        shape = types.UniTuple(types.int64, view.ndim)
        super().__init__(manager, view, [("data", types.CPointer(view.dtype)), ("shape", shape)])


def make_view(context: Any, builder: Any, view: View, data: Any, shape: list[Any]) -> Any:
    made = cgutils.create_struct_proxy(view)(context, builder)
    made.data, made.shape = data, cgutils.pack_array(builder, shape)
    return made._getvalue()


def _parts(builder: Any, value: Any) -> tuple[Any, list[Any]]:
    shape = cgutils.unpack_tuple(builder, builder.extract_value(value, 1))
    return builder.extract_value(value, 0), shape


@infer_getattr
class _Attributes(AttributeTemplate):  # type: ignore[misc]
    key = View

    def generic_resolve(self, view: View, name: str) -> Any:
        return {"size": types.int64, "shape": types.UniTuple(types.int64, view.ndim)}.get(name)


@infer_global(operator.getitem)
class _Read(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        view, index = arguments
        item = view.item(index) if isinstance(view, View) else None
        return None if item is None else item(view, index)


@infer_global(operator.setitem)
class _Write(AbstractTemplate):  # type: ignore[misc]
    def generic(self, arguments: Any, _keywords: Any) -> Any:
        view, index, _ = arguments
        is_element = isinstance(view, View) and view.item(index) == view.dtype
        return types.void(view, index, view.dtype) if is_element else None


@lower_getattr(View, "shape")  # type: ignore[untyped-decorator]
def _shape(_context: Any, builder: Any, _view: View, value: Any) -> Any:
    return builder.extract_value(value, 1)


@lower_getattr(View, "size")  # type: ignore[untyped-decorator]
def _size(_context: Any, builder: Any, view: View, value: Any) -> Any:
    _, shape = _parts(builder, value)
    return shape[0] if view.ndim == 1 else builder.mul(*shape)


def _address(context: Any, builder: Any, value: Any, index_type: Any, index: Any) -> Any:
    """Of an element, or of the first in a row."""
    data, shape = _parts(builder, value)
    is_pair = isinstance(index_type, types.BaseTuple)
    given = cgutils.unpack_tuple(builder, index) if is_pair else [index]
    kinds = index_type if is_pair else [index_type]
    places = [context.cast(builder, v, t, types.int64) for v, t in zip(given, kinds, strict=True)]
    offset = places[0] if len(shape) == 1 else builder.mul(places[0], shape[1], flags=["nsw"])
    return builder.gep(data, [builder.add(offset, places[1]) if is_pair else offset], inbounds=True)


@lower_builtin(operator.getitem, View, types.Any)  # type: ignore[untyped-decorator]
def _read(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (view, index_type), (value, index), item = signature.args, arguments, signature.return_type
    _, shape = _parts(builder, value)
    if isinstance(index_type, types.SliceType):
        bounds = context.make_helper(builder, index_type, index)
        is_open_ended = builder.icmp_signed("==", bounds.stop, _WORD(2**63 - 1))
        length = builder.sub(builder.select(is_open_ended, shape[0], bounds.stop), bounds.start)
        first = _address(context, builder, value, types.int64, bounds.start)
        return make_view(context, builder, view, first, [length, *shape[1:]])
    address = _address(context, builder, value, index_type, index)
    if isinstance(item, View):
        return make_view(context, builder, item, address, shape[1:])
    return context.unpack_value(builder, item, address)


@lower_builtin(operator.setitem, View, types.Any, types.Any)  # type: ignore[untyped-decorator]
def _write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    (view, index_type, _), (value, index, item) = signature.args, arguments
    address = _address(context, builder, value, index_type, index)
    context.pack_value(builder, view.dtype, item, address)
    return context.get_dummy_value()

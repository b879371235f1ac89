"""A user's function, frozen together with everything that it reads.

Numba fixes the value of a global when it compiles, and a helper that was compiled earlier keeps the
values of that time. So the function and its helpers are copied, with the values of now, and the
copy is known by a fingerprint of them all.
"""

import dis
import enum
import hashlib
from collections.abc import Iterator
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core.ccallback import CFunc
from numba.core.dispatcher import Dispatcher
from numba.np.ufunc.dufunc import DUFunc

# Numba has its own versions of these, which read nothing of the user's.
_LIBRARIES = {"builtins", "cmath", "math", "numba", "numpy", "operator", "_operator", "random"}


class Frozen:
    """`function` is ready for Numba to call. Nothing is compiled until it is."""

    def __init__(self, function: Any) -> None:
        self._facts = hashlib.sha256()
        self._copies: dict[int, Any] = {}
        # Kept alive, so that no other object can come to have the same `id`.
        self._known_by_id: list[object] = []
        self.function = self._freeze(function, frozenset())
        self.fingerprint = self._facts.digest()

    def _freeze(self, value: Any, names: frozenset[str], within: tuple[object, ...] = ()) -> Any:
        """`names` are the attributes that the reading code mentions."""
        self._note(type(value).__name__)
        if isinstance(value, Dispatcher | DUFunc | CFunc) or _is_users(value, FunctionType):
            return self._freeze_function(value)
        if _is_users(value, ModuleType) and value not in within:
            module = ModuleType(value.__name__)
            for name in sorted(name for name in names if hasattr(value, name)):
                self._note(name)
                setattr(module, name, self._freeze(getattr(value, name), names, (*within, value)))
            return module
        if isinstance(value, np.ndarray | np.void):
            self._note(value.dtype, value.shape, value.tobytes())
            return value.copy()
        if isinstance(value, tuple):
            self._note(len(value), getattr(value, "_fields", None))
            items = [self._freeze(item, names, within) for item in value]
            return value._make(items) if hasattr(value, "_make") else tuple(items)
        if isinstance(value, np.generic):
            self._note(value.dtype, value.tobytes())
        elif isinstance(value, int | float | complex | str | bytes | enum.Enum | None):
            self._note(value)
        elif hasattr(value, "class_type"):
            raise TypeError(
                f"what the methods of the jitclass {value!r} read cannot be kept current"
            )
        else:  # A library's function or a class; or something that Numba will refuse.
            self._known_by_id.append(value)
            self._note(id(value))
        return value

    def _freeze_function(self, given: Any) -> Any:
        plain = _plain_function(given)
        if id(given) in self._copies:
            self._note(list(self._copies).index(id(given)))
            return self._copies[id(given)]
        code, outside = plain.__code__, {"__name__": plain.__module__}
        cells = tuple(CellType() for _ in plain.__closure__ or ())
        self._known_by_id += [code] if given is plain else [code, given]
        self._note(id(code), None if given is plain else id(given))
        parts = list(_code_within(code))
        names = frozenset(name for part in parts for name in part.co_names)
        defaults = self._freeze(plain.__defaults__, names)
        copy = FunctionType(code, outside, plain.__name__, defaults, cells)
        self._copies[id(given)] = _compiled_like(given, copy)  # Now, since it may call itself.

        steps = (step for part in parts for step in dis.get_instructions(part))
        read = {step.argval for step in steps if step.opname == "LOAD_GLOBAL"}
        for name in sorted(read & plain.__globals__.keys()):
            self._note(name)
            outside[name] = self._freeze(plain.__globals__[name], names)
        for cell, original in zip(cells, plain.__closure__ or (), strict=True):
            cell.cell_contents = self._freeze(original.cell_contents, names)
        return self._copies[id(given)]

    def _note(self, *facts: object) -> None:
        for fact in facts:
            self._facts.update(fact if isinstance(fact, bytes) else repr(fact).encode())
            self._facts.update(b"\0")


def _is_users(value: Any, kind: type) -> bool:
    if not isinstance(value, kind):
        return False
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return (module or "").partition(".")[0] not in _LIBRARIES


def _plain_function(given: Any) -> Any:
    if isinstance(given, DUFunc):
        return given._dispatcher.py_func
    return given._pyfunc if isinstance(given, CFunc) else getattr(given, "py_func", given)


def _compiled_like(given: Any, copy: FunctionType) -> Any:
    """A helper keeps the options that its author chose, and is compiled for what it is given."""
    if isinstance(given, DUFunc):
        return numba.vectorize(copy)
    options = given.targetoptions if isinstance(given, Dispatcher) else {}
    return numba.jit(**{"nopython": True, "error_model": "numpy"} | options)(copy)


def _code_within(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions defined in it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_within(constant)

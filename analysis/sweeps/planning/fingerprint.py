"""Know a user's function again in another process, by its code and by all that it reads.

Its name, its file and its comments do not count, so moving it in a script changes nothing. A
library counts by its name and version. Where in doubt, two functions are taken to differ.
"""

import copyreg
import dis
import functools
import hashlib
import importlib
import importlib.util
import secrets
import site
import sys
import sysconfig
from collections.abc import Iterator
from pathlib import Path
from types import CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

from particles.runs import provenance

CACHED_FUNCTION = type(functools.cache(len))
_OURS = ("analysis", "particles")
_PLAIN = (type(None), type(...), bool, int, float, complex, str, bytes)


class Fingerprint:
    """It also notes the user's own modules.

    Attributes:
        homes: those in which the functions and classes that were met are written.
        modules: those that are read by name, each with the attributes that may be asked of it.
    """

    def __init__(self, function: object) -> None:
        self.homes: set[ModuleType] = set()
        self.modules: dict[ModuleType, dict[str, object]] = {}
        self._words: set[str] = set()
        # Each value is kept alive, so that no other can come to have its `id`.
        self._seen: dict[int, tuple[object, bytes]] = {}
        try:
            self.text = self._digest([function, *self._module_attributes(function)]).hex()[:32]
        except (TypeError, RecursionError):  # It reads something that cannot be looked into.
            self.text = secrets.token_hex(16)

    def _module_attributes(self, function: object) -> Iterator[object]:
        """A module may be passed from function to function, so any word may be its attribute."""
        self._digest(function)
        while unread := [
            (module, word)
            for module, read in self.modules.items()
            for word in sorted((self._words & vars(module).keys()) - read.keys())
            if not word.startswith("__")
        ]:
            for module, word in unread:
                self.modules[module][word] = value = vars(module)[word]
                yield module.__name__, word, self._digest(value)

    def _digest(self, value: Any) -> bytes:
        if type(value) in _PLAIN:
            if isinstance(value, str):
                self._words.add(value)
            return hashlib.sha256(value if type(value) is bytes else ascii(value).encode()).digest()
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"within %d" % len(self._seen)  # It may hold itself.
            parts = [type(value).__name__, *self._parts(value)]
            self._seen[id(value)] = (
                value,
                hashlib.sha256(b"".join(map(self._digest, parts))).digest(),
            )
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        if type(value) in (list, tuple):
            return list(value)
        if type(value) in (dict, MappingProxyType):
            return [part for pair in value.items() for part in pair]
        if type(value) in (set, frozenset):  # Their order changes from process to process.
            return sorted(map(self._digest, value))
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
        if isinstance(value, CodeType):
            arguments = value.co_varnames[: value.co_argcount + value.co_kwonlyargcount]
            return [value.co_code, value.co_consts, value.co_names, arguments]
        if isinstance(value, ModuleType):
            if _is_users(value):
                self.modules[value] = {}
                return [value.__name__]
            return _of_library(value.__name__)
        if isinstance(value, FunctionType | type):
            home = sys.modules.get(value.__module__)
            if home is not None and _is_users(home):
                self.homes.add(home)
            elif _is_found_by_name(value, home):
                return [*_of_library(value.__module__), value.__qualname__]
            return _of_class(value) if isinstance(value, type) else _of_function(value)
        return _of_object(value)


def _of_library(module: str) -> list[object]:
    package = module.partition(".")[0]
    version = getattr(sys.modules.get(package), "__version__", "")
    return [module, provenance()["weber-particles"] if package in _OURS else str(version)]


def _of_function(function: FunctionType) -> list[object]:
    steps = list(_instructions(function.__code__))
    read = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    imported = [step.argval for step in steps if step.opname == "IMPORT_NAME"]
    return [
        function.__code__,
        function.__defaults__,
        function.__kwdefaults__,
        vars(function),
        {name: function.__globals__[name] for name in sorted(read & function.__globals__.keys())},
        [cell.cell_contents for cell in function.__closure__ or ()],
        [importlib.import_module(name) for name in imported if _names_users_module(name)],
    ]


def _of_class(kind: type) -> list[object]:
    """Without what Python itself notes in a class."""
    members = {
        name: member
        for name, member in vars(kind).items()
        if isinstance(member, FunctionType) or not name.startswith(("__", "_abc_"))
    }
    return [kind.__name__, kind.__bases__, members]


def _of_object(value: Any) -> list[object]:
    is_compiled = type(value).__module__.startswith("numba.") and hasattr(value, "__wrapped__")
    if is_compiled or isinstance(value, CACHED_FUNCTION | staticmethod | classmethod):
        return [value.__wrapped__, getattr(value, "targetoptions", None)]
    if isinstance(value, property | functools.cached_property):
        return [value.fget if isinstance(value, property) else value.func]
    reduce = copyreg.dispatch_table.get(type(value))
    recipe = reduce(value) if reduce else value.__reduce_ex__(4)  # What pickle would keep of it.
    if isinstance(recipe, str):
        return [getattr(value, "__module__", None), recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _is_found_by_name(value: FunctionType | type, home: object) -> bool:
    """False of what a library makes for the user, such as a wrapper round their function."""
    is_built_in = isinstance(value, type) and value.__module__ == "builtins"
    for name in value.__qualname__.split("."):
        home = getattr(home, name, None)
    return is_built_in or home is value


def _is_users(module: ModuleType) -> bool:
    """The script or notebook, and Python files that were not installed."""
    folders = [f"{folder}/__init__.py" for folder in vars(module).get("__path__", ())]
    files = [vars(module).get("__file__"), *folders]
    return any(_is_users_file(module.__name__, file) for file in files)


def _names_users_module(name: str) -> bool:
    """Without importing a library that only the workers may have."""
    try:
        spec = importlib.util.find_spec(name.partition(".")[0])
    except (ImportError, ValueError):
        return False
    return spec is not None and _is_users_file(name, spec.origin)


@functools.cache
def _is_users_file(module: str, file: str | None) -> bool:
    if file is None or not file.endswith(".py") or module.partition(".")[0] in _OURS:
        return module == "__main__"
    installed = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return module == "__main__" or not any(map(Path(file).is_relative_to, installed))

"""The user's functions, as they travel to workers. They are never written to a file."""

import contextlib
import functools
import inspect
import io
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

import cloudpickle

from analysis.sweeps.planning.fingerprint import CACHED_FUNCTION, Fingerprint
from particles import InputError, Run

Measure = Callable[[Run], object]
GivenMeasures = Measure | Iterable[Measure] | Mapping[str, Measure]
_EXAMPLE = '{"peak": lambda run: run.density[-1].max()}'


@dataclass(frozen=True)
class PackedFunction:
    """`is_named` if the user gave the name, and it is not just the function's own."""

    name: str
    is_named: bool
    fingerprint: str
    pickled: bytes = field(repr=False)

    def load(self) -> Any:
        """A fresh copy, with all that it reads as it was when the sweep began."""
        return pickle.loads(self.pickled)


def packed_function(function: object, name: str | None = None) -> PackedFunction:
    called, file = name or _own_name(function), io.BytesIO()
    try:
        fingerprint = Fingerprint(function)
        with _by_value(fingerprint.homes):
            _Pickler(file, fingerprint.modules).dump(function)
    except Exception as error:  # Any object's own way of pickling may fail.
        raise InputError(
            f"The function {called!r} cannot be sent to the workers ({error}). It must not read an "
            "open file, a lock or a connection from outside: make those inside it"
        ) from error
    return PackedFunction(called, name is not None, fingerprint.text, file.getvalue())


def packed_measures(given: GivenMeasures | None) -> tuple[PackedFunction, ...]:
    pairs: list[tuple[str | None, object]]
    if isinstance(given, Mapping):
        pairs = [(checked_name(name), function) for name, function in given.items()]
    elif isinstance(given, Iterable) and not isinstance(given, str):
        pairs = [(None, function) for function in given]
    else:
        pairs = [] if given is None else [(None, given)]
    for _, function in pairs:
        _check_takes_a_run(function)
    measures = tuple(packed_function(function, name) for name, function in pairs)
    if len({measure.name for measure in measures}) < len(measures):
        raise InputError(f"Two measures have the same name. Name each, as in measures={_EXAMPLE}")
    return measures


def checked_name(name: object) -> str:
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        raise InputError(f"A measure's name should be one line of text, not {name!r}")
    return str(name)


def _check_takes_a_run(function: Any) -> None:
    try:
        with contextlib.suppress(ValueError):  # Some functions do not tell their arguments.
            inspect.signature(function, follow_wrapped=False).bind("a run")
    except TypeError as error:
        raise InputError(
            f"A measure is a function of one run, as in measures={_EXAMPLE}. "
            f"{getattr(function, '__name__', function)!r:.60} is not: {error!s:.100}"
        ) from None


def _own_name(function: object) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    name = str(getattr(function, "__name__", type(function).__name__))
    return "measure" if name == "<lambda>" else name


@contextlib.contextmanager
def _by_value(modules: Iterable[ModuleType]) -> Iterator[None]:
    """A worker may lack the user's own files, or find them edited since they were imported."""
    already = cloudpickle.list_registry_pickle_by_value()
    added = [one for one in modules if one.__name__ not in already]
    for module in added:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in added:
            cloudpickle.unregister_pickle_by_value(module)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Of a user's module it sends only what the fingerprint covers."""

    def __init__(self, file: io.BytesIO, modules: Mapping[ModuleType, dict[str, object]]) -> None:
        super().__init__(file)
        self._modules = modules

    def reducer_override(self, value: object) -> Any:
        if isinstance(value, ModuleType) and value in self._modules:
            return ModuleType, (value.__name__,), self._modules[value]
        if isinstance(value, CACHED_FUNCTION):  # It would go by its name alone.
            return functools.cache, (value.__wrapped__,)
        return super().reducer_override(value)

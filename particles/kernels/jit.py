"""The one place that sets Numba's compile options."""

import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without reference counting (_nrt), which would put an
# atomic operation on every array passed. No fastmath: it would let results differ by processor.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_KERNELS = Path(__file__).parent
# These have nothing to do with the tick, so an edit to either side spares the other's cache.
_APART = "neighbourhood"


def jit(function: Function) -> Function:
    """Compile on first use, release the GIL, and cache the machine code on disk."""
    return cast(Function, _cached(numba.njit, function, nogil=True, no_cfunc_wrapper=True))


def inline(function: Function) -> Function:
    """Like `jit`, for a small helper that must melt into the loop that calls it."""
    return cast(Function, _cached(numba.njit, function, forceinline=True, no_cfunc_wrapper=True))


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compile now, to a function that kernels call by its `.address`."""
    return _cached(functools.partial(numba.cfunc, signature), function)


def _cached(compiler: Any, function: Callable[..., Any], **options: bool) -> Any:
    # Numba notices edits only in the file that defines a function, not in those it calls.
    # It names cache files after the function, so a digest in the name retires them all.
    function.__qualname__ += f"_{_source_digest(_APART in function.__module__)}"
    try:
        return compiler(cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:  # No folder can be written: compile afresh in each process.
        return compiler(**_OPTIONS, **options)(function)


@functools.cache
def _source_digest(is_apart: bool) -> str:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted(_KERNELS.rglob("*.py")):
        if (path.parent.name == _APART) == is_apart:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]

"""The one place that sets Numba's compile options, and its cache of machine code."""

import contextlib
import functools
import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.ccallback import CFunc

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without reference counting (_nrt), which would put an
# atomic operation on every array passed. No fastmath: it would let results differ by processor.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_KERNELS = Path(__file__).parent
# These have nothing to do with the tick, so an edit to either side spares the other's cache.
_APART = "neighbourhood"


def jit(function: Function) -> Function:
    """For a kernel that Python calls. It is compiled on first use, and releases the GIL."""
    return _dispatcher(function, nogil=True)


def inline(function: Function) -> Function:
    """For a small helper that must melt into the loop that calls it. Python must not call it."""
    return _dispatcher(function, forceinline=True, no_cpython_wrapper=True)


def outlined(function: Function) -> Function:
    """For a helper that is large or seldom called, and is best kept out of its caller's loop."""
    return _dispatcher(function, no_cpython_wrapper=True)


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compile now, to a function that is called by its `.address`."""
    kinds = signature.args, signature.return_type
    compiled = _with_cache(CFunc(function, kinds, locals={}, options=_OPTIONS), function)
    compiled.compile()
    return compiled


def _dispatcher(function: Function, **options: bool) -> Function:
    compiled = numba.njit(no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
    return cast(Function, _with_cache(compiled, function))


def _with_cache(compiled: Any, function: Callable[..., Any]) -> Any:
    # Numba notices edits only in the file that defines a function, not in those it calls.
    # It names cache files after the function, so a digest in the name retires them all.
    function.__qualname__ = f"{function.__name__}_{_source_digest(_APART in function.__module__)}"
    with contextlib.suppress(RuntimeError):  # No folder can be written: each process compiles.
        compiled._cache = _Cache(function)
    return compiled


class _Cache(FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba's own first loads all of its compiler, which is half the time of a short run."""
        found = None
        with self._guard_against_spurious_io_errors():
            found = self._load_overload(signature, context)
        # Two processes that save at once can leave one's code under the other's signature.
        if found is not None and found.signature.args == tuple(
            getattr(signature, "args", signature)
        ):
            return found
        _say_compiling()
        context.refresh()
        return None


@functools.cache
def _say_compiling() -> None:
    if sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        print("Compiling for this machine. Later runs will start at once.", file=sys.stderr)


@functools.cache
def _source_digest(is_apart: bool) -> str:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted(_KERNELS.rglob("*.py")):
        if (path.parent.name == _APART) == is_apart:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]

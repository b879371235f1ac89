"""The one place that sets Numba's compile options, and its cache of machine code."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.ccallback import CFunc
from numba.core.types import unliteral

from particles.kernels.compiler import Cache, HelperCompiler, KernelCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they run without reference counting (_nrt), which would put an
# atomic operation on every array passed. No fastmath: it would let results differ by processor.
_OPTIONS = {"error_model": "numpy", "_nrt": False}
_KERNELS = Path(__file__).parent
# These have nothing to do with the tick, so an edit to either side spares the other's cache.
_APART = "neighbourhood"


def jit(function: Function) -> Function:
    """For a kernel that Python calls. It is compiled on first use, and releases the GIL."""
    kernel = numba.njit(
        nogil=True, no_cfunc_wrapper=True, pipeline_class=KernelCompiler, **_OPTIONS
    )
    return cast(Function, _with_cache(kernel(function), function))


def inline(function: Function) -> Function:
    """For a small helper that must melt into the loop that calls it. Python must not call it."""
    return _helper(function, forceinline=True)


def outlined(function: Function) -> Function:
    """Likewise, for a helper that is large or seldom called, and is best kept out of the loop."""
    return _helper(function, forceinline=False)


def c_function(function: Callable[..., Any], signature: Any) -> Any:
    """Compile now, to a function that is called by its `.address`."""
    kinds = signature.args, signature.return_type
    compiled = _with_cache(CFunc(function, kinds, {}, _OPTIONS, KernelCompiler), function)
    compiled.compile()
    return compiled


def _helper(function: Function, **options: bool) -> Function:
    wrappers = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True}
    helper = numba.njit(pipeline_class=HelperCompiler, **wrappers, **_OPTIONS, **options)(function)
    # Numba would compile it again for each constant that is passed to it.
    resolve = helper.get_call_template
    helper.get_call_template = lambda kinds, named: resolve(tuple(map(unliteral, kinds)), named)
    return cast(Function, helper)


def _with_cache(compiled: Any, function: Callable[..., Any]) -> Any:
    # Numba notices edits only in the file that defines a function, not in those it calls.
    # It names cache files after the function, so a digest in the name retires them all.
    function.__qualname__ = f"{function.__name__}_{_source_digest(_APART in function.__module__)}"
    with contextlib.suppress(RuntimeError):  # No folder can be written: each process compiles.
        compiled._cache = Cache(function)
    return compiled


@functools.cache
def _source_digest(is_apart: bool) -> str:
    digest = hashlib.sha256(Path(__file__).read_bytes())
    for path in sorted(_KERNELS.rglob("*.py")):
        if (path.parent.name == _APART) == is_apart:
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]

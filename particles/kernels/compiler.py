"""Two changes to how Numba works, which shorten the time to a first result.

Both override private methods. Should Numba rename those that it calls, we would only lose speed.
"""

import functools
import sys
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class HelperCompiler(Compiler):  # type: ignore[misc]
    """Numba optimises each function and makes its machine code, and does so again in each caller.
    A helper is only ever part of a caller, so the first time is skipped."""

    def __init__(self, typing: Any, target: Any, _library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _HelperLibrary(target.codegen(), "helper"), *rest)


class _HelperLibrary(JITCodeLibrary):  # type: ignore[misc]
    def add_ir_module(self, module: Any) -> None:
        """LLVM would inline even a rare helper, and might then run it on every pass."""
        for function in module.functions:
            if not function.is_declaration and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        linkages = (
            (self._shared_module, "linkonce_odr"),
            (self._final_module, "available_externally"),
        )
        for module, linkage in linkages:
            for function in module.functions:
                if not function.is_declaration:
                    function.linkage = linkage


class Cache(FunctionCache):  # type: ignore[misc]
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

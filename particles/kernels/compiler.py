"""Changes to how Numba works, which shorten the time to a first result.

They override private methods. Should Numba rename those that it calls, we would only lose speed.
"""

import functools
import sys
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.untyped_passes import IRProcessing

from particles.kernels.scalars import UseInstructions

# These passes look for closures and for arithmetic on whole arrays, and kernels have neither.
_IDLE_PASSES = ("InlineClosureLikes", "NopythonRewrites")


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, _module: Any) -> None:
        """The whole module is optimised twice more before it becomes machine code."""


class _HelperLibrary(_Library):
    """Numba optimises each function and makes its machine code, and does so again in each caller.
    A helper is only ever part of a caller, so the first time is skipped."""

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


class KernelCompiler(Compiler):  # type: ignore[misc]
    library_class = _Library

    def __init__(self, typing: Any, target: Any, _library: Any, *rest: Any) -> None:
        library = self.library_class(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *rest)

    def define_pipelines(self) -> Any:
        pipelines = super().define_pipelines()
        for one in pipelines:
            one.passes = [step for step in one.passes if step[0].__name__ not in _IDLE_PASSES]
            one.add_pass_after(UseInstructions, IRProcessing)
            one.finalize()
        return pipelines


class HelperCompiler(KernelCompiler):
    library_class = _HelperLibrary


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

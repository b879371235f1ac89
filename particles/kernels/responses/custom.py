"""The user's own response: F = γ f(S_i, S_j), for a plain Python function f."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from particles.array_types import Floats
from particles.kernels.responses.base import SIGNATURE
from particles.kernels.responses.frozen import Frozen

ResponseFunction = Callable[[float, float], float]
_COMPILED: dict[bytes, tuple[Frozen, Any]] = {}


class UnusableResponse(Exception):
    """A function that cannot be compiled. The message says why."""


def describe(function: ResponseFunction) -> str:
    """The function's name, for a run's record."""
    plain = getattr(function, "py_func", function)
    return f"{getattr(plain, '__module__', '')}.{getattr(plain, '__qualname__', repr(plain))}"


def compile_response(function: ResponseFunction) -> Any:
    """Compile once for each function and each value of everything that it reads."""
    plain = getattr(function, "py_func", function)
    if not isinstance(plain, FunctionType):
        raise UnusableResponse(f"response must be a plain function of (S_i, S_j), not {function!r}")
    try:
        frozen = Frozen(plain)
        if frozen.fingerprint not in _COMPILED:
            _COMPILED[frozen.fingerprint] = frozen, _compile(frozen.function)
    except (NumbaError, UnsupportedBytecodeError, TypeError, ValueError) as error:
        raise UnusableResponse(
            f"Numba cannot compile the response {describe(function)}. It must take (S_i, S_j), "
            f"return a number, and use only arithmetic, math and NumPy. Numba said: {error}"
        ) from error
    return _COMPILED[frozen.fingerprint][1]


def _compile(compiled: ResponseFunction) -> Any:
    def respond(
        S_i: Floats, S_j: Floats, F: Floats, edges: int, gamma: float, _shape: float, _z: int
    ) -> int:
        sound = True
        for e in range(edges):
            value = compiled(S_i[e], S_j[e]) if S_j[e] > S_i[e] else 0.0
            sound &= value >= 0.0
            F[e] = gamma * value if value >= 0.0 else 0.0
        return int(sound)

    return numba.cfunc(SIGNATURE, error_model="numpy")(respond)

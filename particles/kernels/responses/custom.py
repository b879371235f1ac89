"""The user's own response: F = γ f(S_i, S_j), for a plain Python function f."""

import functools
from collections.abc import Callable
from typing import Any

import numba
from numba.core.errors import NumbaError, UnsupportedBytecodeError

from particles.array_types import Floats
from particles.kernels.responses.base import SIGNATURE

ResponseFunction = Callable[[float, float], float]


class UnusableResponse(Exception):
    """A function that cannot be compiled. The message says why."""


def describe(function: ResponseFunction) -> str:
    """The function's name, for a run's record."""
    plain = getattr(function, "py_func", function)
    return f"{getattr(plain, '__module__', '')}.{getattr(plain, '__qualname__', repr(plain))}"


def compile_response(function: ResponseFunction) -> Any:
    """Compile once for each function and each value of the outside numbers that it reads."""
    plain = getattr(function, "py_func", function)
    if not hasattr(plain, "__code__"):
        raise UnusableResponse(f"response must be a plain function of (S_i, S_j), not {function!r}")
    return _compile(plain, _outside_values(plain))


def _outside_values(function: Any) -> tuple[object, ...]:
    """Numba freezes globals and closures, so code compiled for other values must not be reused."""
    values = [function.__globals__.get(name) for name in function.__code__.co_names]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    return tuple(value.tobytes() if hasattr(value, "tobytes") else repr(value) for value in values)


@functools.cache
def _compile(function: ResponseFunction, _outside: tuple[object, ...]) -> Any:
    def respond(
        S_i: Floats, S_j: Floats, F: Floats, edges: int, gamma: float, _shape: float, _z: int
    ) -> int:
        sound = True
        for e in range(edges):
            value = compiled(S_i[e], S_j[e]) if S_j[e] > S_i[e] else 0.0
            sound &= value >= 0.0
            F[e] = gamma * value if value >= 0.0 else 0.0
        return int(sound)

    try:
        compiled = numba.njit(error_model="numpy")(function)
        return numba.cfunc(SIGNATURE, error_model="numpy")(respond)
    except (NumbaError, UnsupportedBytecodeError, TypeError) as error:
        raise UnusableResponse(
            f"Numba cannot compile the response {describe(function)}. It must take (S_i, S_j), "
            f"return a number, and use only arithmetic, math and NumPy. Numba said: {error}"
        ) from error

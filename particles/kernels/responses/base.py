"""What a response is: a loop that fills F for a batch of edges.

It takes `(S_i, S_j, F, edges, gamma, shape, z)` and returns 1, or 0 if it failed. It is called
only with gamma ≠ 0, whose sign F takes, and what it writes where S_j ≤ S_i is ignored.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numba import types

from particles.kernels.jit import c_function

_VALUES = types.CPointer(types.float64)
SIGNATURE = types.int32(
    _VALUES, _VALUES, _VALUES, types.int64, types.float64, types.float64, types.int64
)


@dataclass(frozen=True)
class Response:
    """A response's loop, and the phase key, if any, that it receives as `shape`."""

    respond: Callable[..., int]
    shape_key: str | None = None

    @functools.cached_property
    def compiled(self) -> Any:
        return c_function(self.respond, SIGNATURE)

"""A step of the tick: a compiled stage, together with the job that it is to do."""

import ctypes
import functools
import mmap
import threading
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numpy.typing import NDArray

from particles.array_types import Cells, Floats, Integers
from particles.kernels.jit import c_function, inline
from particles.kernels.machine.lanes import LANES
from particles.kernels.machine.packed import address_of, pack

# Sites are taken in batches, and agents in blocks, small enough for the first-level cache.
BATCH = 64
BLOCK = 2048
# For a list from a block. The spare places take whole vectors, and set lists apart in their pages.
LIST_ROOM = BLOCK + 448
_ROWS_FOR_BINOMIALS = 12
# In bytes. The second is far from any multiple of 1024, as a lattice's rows often are.
_PAGE, _APART = 4096, 1664
# The scratch space of each Python thread that runs a step by itself.
_ALONE = threading.local()


class Movers(NamedTuple):
    """Those of a block who move. Each list has room to be written in whole vectors."""

    agents: NDArray[np.uint16]  # counted from the block's first
    draws: NDArray[np.uint16]
    exits: Cells


class Thread(NamedTuple):
    """One thread's place among the others, and its scratch space."""

    number: int
    total: int
    leap: Integers  # [0]: how many ticks a stage is to take at once
    piece: Integers  # [0]: which piece of its work a stage is to do; [1]: of how many
    # For each edge of a batch of sites:
    S_i: Floats
    S_j: Floats
    F: Floats
    p: Floats
    moves: Cells
    slots: NDArray[np.int32]
    binomials: Floats
    sites: Cells  # for each site of a batch
    # For each agent of a block. `bits` and `draws` are the same memory.
    bits: NDArray[np.uint64]
    draws: NDArray[np.uint16]
    listed: NDArray[np.uint16]
    reaches: NDArray[np.uint16]
    marks: NDArray[np.uint64]  # a bit for each
    movers: Movers


def new_thread(number: int, total: int, z: int) -> Thread:
    S_i, S_j, F, p = (aligned_zeros(BATCH * z, np.float64) for _ in range(4))
    lists = aligned_zeros(5 * LIST_ROOM, np.uint16).reshape(5, -1)
    draws, listed, reaches, agents, their_draws = lists
    piece = aligned_zeros(8, np.int64)
    piece[:2] = number, total
    return Thread(
        number=number,
        total=total,
        leap=aligned_zeros(8, np.int64),
        piece=piece,
        S_i=S_i,
        S_j=S_j,
        F=F,
        p=p,
        moves=aligned_zeros(BATCH * z, np.uint32),
        slots=aligned_zeros(BATCH * z, np.int32),
        binomials=aligned_zeros(_ROWS_FOR_BINOMIALS * BATCH, np.float64).reshape(-1, BATCH),
        sites=aligned_zeros(BATCH, np.uint32),
        bits=draws.view(np.uint64),
        draws=draws,
        listed=listed,
        reaches=reaches,
        marks=aligned_zeros(BLOCK // LANES, np.uint64),
        movers=Movers(agents, their_draws, aligned_zeros(LIST_ROOM, np.uint32)),
    )


def aligned_zeros(size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """An array that starts on a cache line, so that vectors seldom straddle two."""
    room = np.zeros(size + 64, dtype)
    return room[-address_of(room) % 64 // room.itemsize :][:size]


def sparse_zeros(size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """For a large table that is seldom touched. NumPy would ask for its memory in pages of 2 MiB,
    which are quicker to reach, but are cleared whole at the first touch."""
    memory = mmap.mmap(-1, size * np.dtype(dtype).itemsize, access=mmap.ACCESS_COPY)
    return np.frombuffer(memory, dtype, size)


def zeros_apart_from(other: NDArray[Any], size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """For writing at the places where `other` is read. A processor tells addresses apart by their
    place in a page at first, and a read that seems to follow a write waits: a fifth of a tick."""
    room = np.zeros(size + _PAGE, dtype)
    return room[(address_of(other) + _APART - address_of(room)) % _PAGE // room.itemsize :][:size]


def for_each_thread(threads: int, value: int) -> Integers:
    """A row for each thread, long enough that no two write to the same pair of cache lines."""
    return np.full((threads, 16), value, np.int64)


@inline
def share(thread: Thread, items: int, grain: int) -> tuple[int, int]:
    """The part of `range(items)` that this thread is to do now, cut at multiples of `grain`."""
    return (0, items) if thread.total == 1 else part(thread.piece[0], thread.piece[1], items, grain)


@inline
def part(number: int, total: int, items: int, grain: int) -> tuple[int, int]:
    grains = (items + grain - 1) // grain
    start, stop = grains * number // total * grain, grains * (number + 1) // total * grain
    return min(start, items), min(stop, items)


class Call(NamedTuple):
    """How one kernel calls another: `call_address(call.function, (call.job, thread, ...))`."""

    function: int
    job: int


class Step:
    """`stage(job, thread, tick)`, compiled for this kind of job and ready to be called.

    Each stage is compiled apart and called by its address, so a run compiles only the stages that
    it uses, and each of them once.

    Each thread does one fixed share. But cores differ in speed from moment to moment, so work that
    any thread can do is given in `pieces`, and the stage is called once for each.
    """

    def __init__(
        self,
        stage: Callable[..., None],
        job: tuple[Any, ...],
        *,
        parameters: tuple[Any, ...] = (types.int64,),
        pieces: int = 0,
    ) -> None:
        self._kind, self._words = pack(job)
        self.job, self.pieces = job, pieces
        self.call = Call(_compiled(stage, self._kind, parameters).address, address_of(self._words))

    def change_job(self, job: tuple[Any, ...]) -> None:
        """For another of the same kind, at the same address, so that programs stay valid."""
        kind, words = pack(job)
        assert kind is self._kind
        self.job, self._words[:] = job, words

    def run(self, packed_thread: Integers, *arguments: int) -> None:
        """Call it from Python, which lets go of the GIL meanwhile."""
        function = _c_type(2 + len(arguments))(self.call.function)
        function(self.call.job, address_of(packed_thread), *arguments)

    def run_alone(self, z: int, *arguments: int) -> None:
        if getattr(_ALONE, "z", 0) < z:
            _ALONE.thread = new_thread(0, 1, z)
            _ALONE.z, _ALONE.packed = z, pack(_ALONE.thread)[1]
        self.run(_ALONE.packed, *arguments)


@functools.cache
def _compiled(stage: Callable[..., None], job: Any, parameters: tuple[Any, ...]) -> Any:
    return c_function(stage, types.void(job, pack(new_thread(0, 1, 1))[0], *parameters))


@functools.cache
def _c_type(words: int) -> Any:
    return ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * words)

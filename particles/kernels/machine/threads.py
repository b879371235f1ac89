"""Run one kernel on several threads that wait for each other between its stages.

Unlike `numba.prange`, this compiles quickly, passes a barrier in under a microsecond, and is safe
under `fork` and Python's own threads.
"""

import ctypes
import functools
import sys
import threading
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from particles.array_types import Integers
from particles.kernels.jit import inline
from particles.kernels.machine.contention import Contention
from particles.kernels.machine.intrinsics import atomic_increment, atomic_read, call_address

# Less work than this in a tick (in rough nanoseconds) does not pay for another thread.
WORK_PER_THREAD = 50_000
WORK_PER_PIECE = 5_000
_SPINS_BEFORE_YIELDING = 2_000
_BY_ANYONE, _BY_OWNER, _BY_HELPERS = range(3)
_CONTENTION = Contention()


class Barrier(NamedTuple):
    arrivals: Integers
    is_broken: Integers  # Set when a thread has failed, and so will never arrive.
    yield_address: int
    # [(thread, 0 or 1), by whom]: of its pieces. One row is cleared while the other is in use.
    taken: Integers
    passed: Integers  # [thread, 0]: how often it has waited


def new_barrier(threads: int) -> Barrier:
    rows = np.zeros((2 + 3 * threads, 16), np.int64)  # A pair of cache lines each.
    return Barrier(rows[0], rows[1], _yield_address(), rows[2:-threads], rows[-threads:])


def threads_worth(threads: int, work: float) -> int:
    """How many of the allowed threads are worth starting for this much work in a tick."""
    return max(1, min(threads, int(work // WORK_PER_THREAD)))


def pieces_of(work: float) -> int:
    """Enough that no thread waits long for the last one, and so few that taking them is free."""
    return 1 + int(work // WORK_PER_PIECE)


def run_threads(most: int, barrier: Barrier, work: Callable[[int, int], object]) -> None:
    """Call `work(number, count)` on up to `most` threads, and raise what any of them raised."""
    count = _CONTENTION.allowed(most)
    barrier.arrivals[0] = barrier.is_broken[0] = barrier.taken[:] = barrier.passed[:] = 0
    clocks: list[tuple[float, float]] = []
    errors: list[BaseException] = []

    def fail(error: BaseException) -> None:
        errors.append(error)
        barrier.is_broken[0] = 1

    def timed(number: int) -> None:
        elapsed, running = time.monotonic(), time.thread_time()
        try:
            work(number, count)
        except BaseException as error:
            fail(error)
        clocks.append((time.monotonic() - elapsed, time.thread_time() - running))

    started = []
    try:
        for number in range(1, count):
            thread = threading.Thread(target=timed, args=(number,), daemon=True)
            thread.start()
            started.append(thread)
    except BaseException as error:  # The system may refuse another thread.
        fail(error)
    else:
        timed(0)
    for thread in started:
        thread.join()
    if errors:
        raise errors[0]
    if count > 1:
        _CONTENTION.note(clocks)


@inline
def take_piece(barrier: Barrier, number: int, owner: int, pieces: int) -> int:
    """Which of the owner's pieces to do next, or −1 if none is left. The owner goes from the first
    and helpers from the last, so that each keeps to one stretch of memory."""
    taken = barrier.taken[2 * owner + (barrier.passed[number, 0] & 1)]
    if atomic_increment(taken[_BY_ANYONE:]) >= pieces:
        return -1
    before: int = atomic_increment(taken[_BY_OWNER if number == owner else _BY_HELPERS :])
    return before if number == owner else pieces - 1 - before


@inline
def wait(barrier: Barrier, number: int, count: int) -> bool:
    """Wait until all `count` threads have come this far. False if one never will."""
    barrier.passed[number, 0] = passed = barrier.passed[number, 0] + 1
    taken = barrier.taken[2 * number + (passed & 1)]
    taken[_BY_ANYONE] = taken[_BY_OWNER] = taken[_BY_HELPERS] = spins = 0
    atomic_increment(barrier.arrivals)
    while atomic_read(barrier.arrivals) < passed * count:
        spins += 1
        if spins > _SPINS_BEFORE_YIELDING:  # The thread we wait for may need this very core.
            if atomic_read(barrier.is_broken):
                return False
            call_address(barrier.yield_address, ())
    return True


@functools.cache
def _yield_address() -> int:
    if sys.platform == "win32":
        function = ctypes.windll.kernel32.SwitchToThread
    else:
        function = ctypes.CDLL(None).sched_yield
    return ctypes.cast(function, ctypes.c_void_p).value or 0

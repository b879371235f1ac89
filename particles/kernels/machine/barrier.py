"""How threads share the pieces of a step, and wait for each other at its end."""

import ctypes
import functools
import sys
from typing import NamedTuple

import numpy as np

from particles.array_types import Integers
from particles.kernels.jit import inline, jit, outlined
from particles.kernels.machine.intrinsics import atomic_increment, atomic_read, call_address, pause

# The thread we wait for may need this very core, so we soon yield it. If that does not help, a
# virtual machine's host may be holding the thread up, and it heeds only a long run of pauses.
_FEWEST_PAUSES, _MOST_PAUSES = 128, 2**14
_BY_ANYONE, _BY_OWNER, _BY_HELPERS = range(3)


class Barrier(NamedTuple):
    batches: Integers  # how many have begun
    arrivals: Integers
    is_broken: Integers  # Set when a thread has failed, and so will never arrive.
    yield_address: int
    # [(thread, 0 or 1), by whom]: of its pieces. One row is cleared while the other is in use.
    taken: Integers
    passed: Integers  # [thread, 0]: how often it has waited


def new_barrier(threads: int) -> Barrier:
    rows = np.zeros((3 + 3 * threads, 16), np.int64)  # A pair of cache lines each.
    return Barrier(rows[0], rows[1], rows[2], _yield_address(), rows[3:-threads], rows[-threads:])


@inline
def take_piece(barrier: Barrier, number: int, owner: int, pieces: int) -> int:
    """Which of the owner's pieces to do next, or −1 if none is left. The owner goes from the first
    and helpers from the last, so that each keeps to one stretch of memory."""
    taken = barrier.taken[2 * owner + (barrier.passed[number, 0] & 1)]
    if atomic_increment(taken[_BY_ANYONE:]) >= pieces:
        return -1
    before: int = atomic_increment(taken[_BY_OWNER if number == owner else _BY_HELPERS :])
    return before if number == owner else pieces - 1 - before


@outlined
def wait(barrier: Barrier, number: int, count: int) -> bool:
    """Wait until all `count` threads have come this far. False if one never will."""
    barrier.passed[number, 0] = passed = barrier.passed[number, 0] + 1
    taken = barrier.taken[2 * number + (passed & 1)]
    taken[_BY_ANYONE] = taken[_BY_OWNER] = taken[_BY_HELPERS] = 0
    atomic_increment(barrier.arrivals)
    pauses, next_yield = 0, _FEWEST_PAUSES
    while atomic_read(barrier.arrivals) < passed * count:
        pause()
        pauses += 1
        if pauses == next_yield:
            if atomic_read(barrier.is_broken):
                return False
            call_address(barrier.yield_address, ())
            next_yield += min(pauses, _MOST_PAUSES)
    return True


@inline
def begin_batch(barrier: Barrier) -> None:
    atomic_increment(barrier.batches)


@jit
def rest(barrier: Barrier, most_yields: int) -> None:
    """Let the first thread's last `wait` end, and then watch a while for the next batch."""
    begun = atomic_read(barrier.batches)
    atomic_increment(barrier.arrivals)
    for _ in range(most_yields):
        if atomic_read(barrier.batches) > begun:
            return
        call_address(barrier.yield_address, ())


@functools.cache
def _yield_address() -> int:
    if sys.platform == "win32":
        function = ctypes.windll.kernel32.SwitchToThread
    else:
        function = ctypes.CDLL(None).sched_yield
    return ctypes.cast(function, ctypes.c_void_p).value or 0

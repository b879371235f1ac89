"""Run one kernel on several threads that meet between its stages.

Every thread runs the same tick loop on its own share of the work. Unlike `numba.prange`, this
compiles quickly, meets in under a microsecond, and is safe under `fork` and Python threads.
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
from particles.kernels.contention import Contention
from particles.kernels.intrinsics import atomic_increment, atomic_read, call_address
from particles.kernels.jit import inline, jit

# Less work than this in a tick (in rough nanoseconds) does not pay for another thread.
WORK_PER_THREAD = 50_000
_SPINS_BEFORE_YIELDING = 2_000
_CONTENTION = Contention()


class Worker(NamedTuple):
    """One thread's place in the crew."""

    number: int
    crew_size: int
    arrivals: Integers
    yield_address: int


def crew_size(threads: int, work: float) -> int:
    """How many of the allowed threads are worth starting for this much work in a tick."""
    return max(1, min(threads, int(work // WORK_PER_THREAD)))


def run_crew(most: int, job: Callable[[Worker], object]) -> None:
    """Call `job` once for each of up to `most` workers, all at once, and wait for them."""
    size, arrivals = _CONTENTION.allowed(most), np.zeros(1, np.int64)
    clocks: list[tuple[float, float]] = []

    def work(number: int) -> None:
        elapsed, running = time.monotonic(), time.thread_time()
        job(Worker(number, size, arrivals, _yield_address()))
        clocks.append((time.monotonic() - elapsed, time.thread_time() - running))

    threads = [threading.Thread(target=work, args=(k,), daemon=True) for k in range(1, size)]
    for thread in threads:
        thread.start()
    work(0)
    for thread in threads:
        thread.join()
    if size > 1:
        _CONTENTION.note(clocks)


@jit
def meet(worker: Worker) -> None:
    """Wait until the whole crew has come this far."""
    if worker.crew_size == 1:
        return
    everyone = (atomic_increment(worker.arrivals) // worker.crew_size + 1) * worker.crew_size
    spins = 0
    while atomic_read(worker.arrivals) < everyone:
        spins += 1
        if spins > _SPINS_BEFORE_YIELDING:  # The thread we wait for may need this very core.
            call_address(worker.yield_address, ())


@inline
def share(worker: Worker, total: int, grain: int) -> tuple[int, int]:
    """This worker's part of `range(total)`, cut at multiples of `grain`."""
    grains = (total + grain - 1) // grain
    start = grains * worker.number // worker.crew_size * grain
    stop = grains * (worker.number + 1) // worker.crew_size * grain
    return min(start, total), min(stop, total)


@functools.cache
def _yield_address() -> int:
    if sys.platform == "win32":
        function = ctypes.windll.kernel32.SwitchToThread
    else:
        function = ctypes.CDLL(None).sched_yield
    return ctypes.cast(function, ctypes.c_void_p).value or 0

"""Run one kernel on several threads that wait for each other between its stages.

Unlike `numba.prange`, this compiles quickly, passes a barrier in under a microsecond, and is safe
under `fork` and Python's own threads.
"""

import os
import queue
import threading
import time
from collections.abc import Callable

from particles.kernels.machine.barrier import new_barrier, rest
from particles.kernels.machine.contention import Contention

# Less work than this in a tick (in rough nanoseconds) does not pay for another thread.
WORK_PER_THREAD = 50_000
WORK_PER_PIECE = 5_000
# A few milliseconds, in which any other program may have the core.
_YIELDS_AT_REST = 10_000
_CONTENTION = Contention()


def threads_worth(threads: int, work: float) -> int:
    """How many of the allowed threads are worth starting for this much work in a tick."""
    return max(1, min(threads, int(work // WORK_PER_THREAD)))


def pieces_of(work: float) -> int:
    """Enough that no thread waits long for the last one, and so few that taking them is free."""
    return 1 + int(work // WORK_PER_PIECE)


class Threads:
    """The threads of one run. The others stay awake for a moment after each batch of ticks.

    A core that has fallen asleep can take milliseconds to wake, above all in a virtual machine. To
    wait for the GIL is to sleep too. So the others run Python only while the caller's thread is in
    compiled code, between its `begin_batch` and its last `wait`.
    """

    def __init__(self, most: int) -> None:
        self._most, self.barrier = most, new_barrier(most)
        self._batch: Callable[[int], None] | None = None
        self._clocks: queue.SimpleQueue[tuple[float, float]] = queue.SimpleQueue()
        # (process, number), as no thread survives a fork. Whoever takes one out decides its fate.
        self._resting: set[tuple[int, int]] = set()
        if most > 1:
            rest(self.barrier, 0)  # This compiles it.

    def run(self, work: Callable[[int, int], object]) -> None:
        """Call `work(number, count)` on each thread, and raise what any of them raised."""
        count, barrier = _CONTENTION.allowed(self._most), self.barrier
        barrier.arrivals[0] = barrier.taken[:] = barrier.passed[:] = 0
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
            self._clocks.put((time.monotonic() - elapsed, time.thread_time() - running))

        self._batch, started = timed, 0
        try:
            for number in range(1, count):
                if not self._take_resting(number):
                    threading.Thread(target=self._serve, args=(number,), daemon=True).start()
                started += 1
        except BaseException as error:  # The system may refuse another thread.
            fail(error)
        else:
            timed(0)
            started += 1
        clocks = [self._clocks.get() for _ in range(started)]
        self._batch = None
        if errors:
            raise errors[0]
        if count > 1:
            _CONTENTION.note(clocks)

    def _serve(self, number: int) -> None:
        while True:
            assert self._batch is not None  # It is set before a thread is started or taken.
            self._batch(number)
            if self.barrier.is_broken[0]:
                return
            self._resting.add((os.getpid(), number))
            rest(self.barrier, _YIELDS_AT_REST)
            if self._take_resting(number):
                return

    def _take_resting(self, number: int) -> bool:
        try:
            self._resting.remove((os.getpid(), number))
        except KeyError:
            return False
        return True

"""Keep a pool busy, without ever holding more than a few tasks and results."""

import collections
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Protocol, TypeVar

Value = TypeVar("Value")
_SECONDS_BETWEEN_LOOKS = 0.5


class WorkerLostError(Exception):
    """The process that had a task died."""


class Pool(Protocol):
    """A task is a function that can be pickled, takes no arguments and catches its own errors."""

    def slots(self) -> int:
        """How many tasks can run at once just now; at least 1."""

    def submit(self, task: Callable[[], Value]) -> Future[Value]: ...

    def collect(self, future: Future[Value]) -> Value:
        """The value of a future that is done. It may raise `WorkerLostError`."""

    def close(self) -> None: ...


def dispatch(
    pool: Pool, tasks: Sequence[Callable[[], Value]], *, in_order: bool
) -> Iterator[tuple[int, Value | WorkerLostError]]:
    """Each task's number and value, as they finish or else in order.

    A task whose worker died may be innocent, so it is tried once more, with the pool to itself.
    """
    waiting = collections.deque(range(len(tasks)))
    running: dict[Future[Value], int] = {}
    suspects: list[int] = []
    finished: dict[int, Value | WorkerLostError] = {}
    given = 0
    while given < len(tasks):
        slots = pool.slots()
        horizon = given + 2 * slots if in_order else len(tasks)
        while waiting and not suspects and len(running) < slots and waiting[0] < horizon:
            running[pool.submit(tasks[waiting[0]])] = waiting[0]
            waiting.popleft()
        if not running:
            number = suspects.pop()
            finished[number] = _alone(pool, tasks[number])
        for future in wait(running, _SECONDS_BETWEEN_LOOKS, FIRST_COMPLETED).done:
            number = running.pop(future)
            try:
                finished[number] = pool.collect(future)
            except WorkerLostError:
                suspects.append(number)
        for number in sorted(finished):
            if number == given or not in_order:
                given += 1
                yield number, finished.pop(number)


def _alone(pool: Pool, task: Callable[[], Value]) -> Value | WorkerLostError:
    future = pool.submit(task)
    while not wait([future], _SECONDS_BETWEEN_LOOKS).done:
        pass
    try:
        return pool.collect(future)
    except WorkerLostError as error:
        return error

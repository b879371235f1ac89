"""Jobs that are done one after another, on a thread that lives only while there are any."""

import threading
from collections.abc import Callable, Hashable

Job = Callable[[], object]


class Worker:
    def __init__(self, on_error: Callable[[Exception], object]) -> None:
        self._on_error = on_error
        self._jobs: dict[Hashable, Job] = {}
        self._changed = threading.Condition()
        self._is_closed = False
        self.is_busy = False

    def submit(self, job: Job, key: Hashable = None) -> None:
        """It replaces any job with its `key` that still waits, so a drag builds no queue."""
        with self._changed:
            if self._is_closed:
                return
            key = object() if key is None else key
            self._jobs.pop(key, None)
            self._jobs[key] = job
            self._changed.notify_all()
            if not self.is_busy:
                self.is_busy = True
                threading.Thread(target=self._work, name="weber view", daemon=True).start()

    def rest(self, seconds: float) -> None:
        """For a job to call: sleep, but only until there is another."""
        with self._changed:
            self._changed.wait_for(lambda: self._jobs or self._is_closed, seconds)

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._jobs.clear()
            self._changed.notify_all()

    def _work(self) -> None:
        while job := self._next():
            try:
                job()
            except Exception as error:
                self._on_error(error)

    def _next(self) -> Job | None:
        with self._changed:
            self.is_busy = bool(self._jobs)
            return self._jobs.pop(next(iter(self._jobs))) if self._jobs else None

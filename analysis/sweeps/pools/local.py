"""A pool of processes on this machine.

They are plain subprocesses on pipes. Unlike those of `multiprocessing` or a Dask `LocalCluster`,
they never import the user's script, open no port, and end with their parent even after kill -9.
loky's do not import the script either, but they outlive a parent that is killed, and when one dies
the tasks of all the others fail too.
"""

import contextlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from analysis.sweeps.pools.dispatch import Value, WorkerLostError

# Ctrl-C reaches every process of a terminal, and it is for the parent to answer.
_PROGRAM = (
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN); "
    "from analysis.sweeps.pools.worker import serve; serve()"
)
_THREAD_SETTINGS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


class LocalPool:
    """Each thread tends one process, which starts when it is first needed."""

    def __init__(self, workers: int) -> None:
        self._workers, self._threads = workers, ThreadPoolExecutor(workers)
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._lock, self._is_closed = threading.Lock(), False
        # A worker that is killed cannot clear away its own copies of the input files.
        self._scratch = tempfile.TemporaryDirectory(prefix="weber-", ignore_cleanup_errors=True)

    def slots(self) -> int:
        return self._workers

    def submit(self, task: Callable[[], Value]) -> Future[Value]:
        return self._threads.submit(self._perform, task)

    def collect(self, future: Future[Value]) -> Value:
        return future.result()

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
        for process in self._processes.values():
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            _end(process)
        self._scratch.cleanup()

    def _perform(self, task: Callable[[], Value]) -> Value:
        process = self._own_process()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            pickle.dump(task, process.stdin)
            process.stdin.flush()
            value: Value = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            status = _end(process)
            cause = f"signal {-status}" if status < 0 else f"exit status {status}"
            raise WorkerLostError(cause) from None
        return value

    def _own_process(self) -> subprocess.Popen[bytes]:
        thread = threading.get_ident()
        with self._lock:
            if self._is_closed:
                raise WorkerLostError("the sweep was stopped")
            if thread in self._processes and self._processes[thread].poll() is not None:
                _end(self._processes.pop(thread))
            if thread not in self._processes:
                self._processes[thread] = _start(self._scratch.name)
            return self._processes[thread]


def _start(scratch: str) -> subprocess.Popen[bytes]:
    """With -P and our own path, an analysis.py in the working folder cannot stand in for ours."""
    settings = dict.fromkeys(_THREAD_SETTINGS, "1") | {"TMPDIR": scratch, "PYTHONUNBUFFERED": "1"}
    settings["PYTHONPATH"] = os.pathsep.join(map(str, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-c", _PROGRAM],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | settings,
    )


def _end(process: subprocess.Popen[bytes]) -> int:
    with contextlib.suppress(OSError), process:  # Leaving closes the pipes, which may be broken.
        process.kill()
    return process.wait()

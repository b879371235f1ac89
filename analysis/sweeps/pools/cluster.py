"""A pool that is someone's Dask cluster."""

import math
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import TYPE_CHECKING

from analysis.sweeps.pools.dispatch import Value, WorkerLostError
from analysis.sweeps.pools.same_code import installed_code, on_same_code
from particles import InputError, SimulationError
from particles.host import import_extra

if TYPE_CHECKING:
    from distributed import Client

_SECONDS_TO_CONNECT = 4
_SECONDS_BETWEEN_COUNTS = 2.0


class ClusterPool:
    def __init__(self, address: str) -> None:
        self._dask = import_extra("distributed", "sweep", "A sweep on a Dask cluster")
        mend = "Give the address that `dask scheduler` prints, such as tcp://HOST:8786"
        if not (isinstance(address, str) and address.strip()):  # Dask would start its own cluster.
            raise InputError(f"scheduler = {address!r} is no address. {mend}")
        try:
            self._client = self._connect(address.strip())
        except (OSError, ValueError, RuntimeError) as error:
            reason = str(error) or "something else is listening there"
            raise InputError(f"No Dask scheduler answers at {address} ({reason}). {mend}") from None
        self._address, self._executor = address, self._client.get_executor(pure=False)
        self._threads: int | None = None
        self._counted_at = -math.inf
        self._check_workers()

    def _connect(self, address: str) -> "Client":
        """On a thread that can be left behind: Dask waits for ever on a port that stays silent."""
        connected: Future[Client] = Future()

        def connect() -> None:
            try:
                options = {"timeout": _SECONDS_TO_CONNECT, "set_as_default": False}
                connected.set_result(self._dask.Client(address, **options))
            except Exception as error:
                connected.set_exception(error)

        threading.Thread(target=connect, daemon=True).start()
        return connected.result(_SECONDS_TO_CONNECT + 1)

    def _check_workers(self) -> None:
        """Before anything is written. Those that join later are checked with each task."""
        for answer in self._client.run(on_same_code(bool), on_error="return").values():
            if isinstance(answer, ImportError):
                self.close()
                raise self._other_code(answer)

    def slots(self) -> int:
        """Workers come and go, so they are counted again every so often."""
        if time.monotonic() - self._counted_at > _SECONDS_BETWEEN_COUNTS:
            self._check_connection()
            try:
                threads = sum(self._client.nthreads().values())
            except OSError:
                raise self._disconnected() from None
            if threads == 0 and self._threads is None:
                message = f"The scheduler at {self._address} has no workers yet. Waiting for one."
                warnings.warn(message, stacklevel=1)
            self._threads, self._counted_at = threads, time.monotonic()
        return self._threads or 1

    def submit(self, task: Callable[[], Value]) -> Future[Value]:
        self._check_connection()
        # Input files go with each task, since data left on a worker is lost with it.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future: Future[Value] = self._executor.submit(on_same_code(task))
        return future

    def collect(self, future: Future[Value]) -> Value:
        try:
            return future.result()
        except self._dask.KilledWorker:
            raise WorkerLostError("Dask gave up on it") from None
        except ImportError as error:
            raise self._other_code(error) from None
        except CancelledError:
            raise self._disconnected() from None
        except Exception as error:  # A task catches its own errors, so this one is the cluster's.
            raise SimulationError(
                f"The cluster at {self._address} could not start a run. "
                f"{type(error).__name__}: {error}"
            ) from error

    def close(self) -> None:
        self._client.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._disconnected()

    def _other_code(self, finding: ImportError) -> SimulationError:
        return SimulationError(
            f"Every worker needs this version of weber-particles, {installed_code()}. {finding}. "
            "Install the same one there, and start the worker again"
        )

    def _disconnected(self) -> SimulationError:
        return SimulationError(f"The connection to the scheduler at {self._address} was lost")

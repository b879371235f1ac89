"""A pool that is someone's Dask cluster."""

import functools
import math
import threading
import time
import warnings
from concurrent.futures import CancelledError, Future
from typing import TYPE_CHECKING

from analysis.sweeps.dispatch import WorkerLostError
from analysis.sweeps.task import Outcome, Task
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

    def submit(self, task: Task) -> Future[Outcome]:
        self._check_connection()
        # Input files go with each task, since data left on a worker is lost with it.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future: Future[Outcome] = self._executor.submit(functools.partial(Task.perform, task))
        return future

    def collect(self, future: Future[Outcome]) -> Outcome:
        try:
            return future.result()
        except self._dask.KilledWorker:
            raise WorkerLostError("Dask gave up on it") from None
        except CancelledError:
            raise self._disconnected() from None
        except Exception as error:  # A task catches its own errors, so this one is the cluster's.
            raise SimulationError(
                f"The cluster at {self._address} could not start a run. Its scheduler and workers "
                f"all need this version of weber-particles. {type(error).__name__}: {error}"
            ) from error

    def close(self) -> None:
        self._client.close()

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise self._disconnected()

    def _disconnected(self) -> SimulationError:
        return SimulationError(f"The connection to the scheduler at {self._address} was lost")

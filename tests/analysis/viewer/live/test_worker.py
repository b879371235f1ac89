import threading

from analysis.viewer.live.worker import Worker
from tests.support.live import wait_for


def test_only_the_last_of_a_drag_is_done_and_a_failure_stops_nothing():
    done, gate = [], threading.Event()
    worker = Worker(lambda error: done.append(type(error)))
    worker.submit(gate.wait)
    worker.submit(lambda: 1 / 0)
    for value in range(100):
        worker.submit(lambda value=value: done.append(value), "slider")
    gate.set()
    wait_for(lambda: not worker.is_busy)
    assert done == [ZeroDivisionError, 99]

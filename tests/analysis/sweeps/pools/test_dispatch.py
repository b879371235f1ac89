"""The order of outcomes, and lost workers, on a pool of threads."""

import collections
import threading
from concurrent.futures import ThreadPoolExecutor

from analysis.sweeps.pools.dispatch import WorkerLostError, dispatch


class Threads:
    def __init__(self, perform):
        self.perform, self.threads, self.submitted = perform, ThreadPoolExecutor(3), []

    def slots(self):
        return 3

    def submit(self, task):
        self.submitted.append(task)
        return self.threads.submit(self.perform, task)

    def collect(self, future):
        return future.result()


def test_outcomes_wait_their_turn_and_few_pile_up():
    overtaken = threading.Event()

    def perform(task):
        if task == 0:
            assert overtaken.wait(60)
        if task == 5:
            overtaken.set()
        return task

    pool, order = Threads(perform), []
    for number, value in dispatch(pool, range(30), in_order=True):
        assert len(pool.submitted) <= number + 6
        order.append(value)
    assert order == list(range(30))


def test_a_bystander_is_tried_again_and_a_killer_is_not_for_ever():
    tries = collections.Counter()

    def perform(task):
        tries[task] += 1
        if task == 1 or (task == 2 and tries[task] == 1):
            raise WorkerLostError("signal 9")
        return task

    outcomes = dict(dispatch(Threads(perform), range(9), in_order=True))
    assert [number for number in range(9) if outcomes[number] != number] == [1]
    assert isinstance(outcomes[1], WorkerLostError)
    assert tries[1] == tries[2] == 2

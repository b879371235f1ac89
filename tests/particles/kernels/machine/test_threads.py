"""No thread may be left waiting: not by one that fails, leaves, or is lost in a fork."""

import contextlib
import itertools
import multiprocessing
import threading
from unittest import mock

import pytest

import particles
from particles.kernels.machine import threads
from particles.kernels.step import Step
from tests.support.build import LAW, assert_same_run, every_thread, small


def failing_on(thread_is_main):
    run = Step.run

    def fail(step, thread, *arguments):
        is_tick = len(arguments) == 4
        if is_tick and (threading.current_thread() is threading.main_thread()) == thread_is_main:
            raise MemoryError("no room")
        run(step, thread, *arguments)

    return mock.patch.object(Step, "run", fail)


def refusing_a_second_thread():
    start, started = threading.Thread.start, []

    def refuse(thread):
        if started:
            raise MemoryError("no room")
        started.append(start(thread))

    return mock.patch.object(threading.Thread, "start", refuse)


@pytest.mark.slow
@pytest.mark.parametrize("senses", ["density", "landscape"])
@pytest.mark.parametrize(
    "fault", [lambda: failing_on(True), lambda: failing_on(False), refusing_a_second_thread]
)
def test_a_failure_on_any_thread_reaches_the_caller(fault, senses):
    with every_thread():
        simulation = particles.Simulation(small(LAW | {"senses": senses}), threads=3)
        with fault(), pytest.raises(MemoryError, match="no room"):
            simulation.advance()
    for going_on in (simulation.advance, simulation.to_run, lambda: simulation.transitions):
        with pytest.raises(particles.SimulationError, match="cannot go on"):
            going_on()


@contextlib.contextmanager
def resting_for(yields):
    """A simulation on three threads, and the threads that it starts."""
    start, started = threading.Thread.start, []

    def note(thread):
        started.append(thread)
        start(thread)

    with (
        every_thread(),
        mock.patch.object(threads, "_YIELDS_AT_REST", yields),
        mock.patch.object(threading.Thread, "start", note),
    ):
        simulation = particles.Simulation(small(LAW), threads=3)
        try:
            yield simulation, started
        finally:
            simulation._world.prepare()._threads.barrier.batches[0] += 1  # Ends an endless rest.
    for thread in started:
        thread.join(60)
        assert not thread.is_alive()


def test_resting_threads_take_the_next_batch():
    with resting_for(2**62) as (simulation, started):
        for _ in range(5):
            simulation.advance(1)
    assert len(started) == 2


def test_threads_leave_when_no_batch_follows():
    with resting_for(threads._YIELDS_AT_REST) as (simulation, started):
        simulation.advance(1)
        for thread in started:
            thread.join(60)
        assert [thread.is_alive() for thread in started] == [False, False]


@pytest.mark.parametrize("yields", [0, 100, 2**62])
def test_threads_may_come_and_go_between_any_two_batches(yields):
    counts = itertools.cycle([3, 3, 2, 3, 1, 2, 2, 1, 3])
    with resting_for(yields) as (simulation, _):
        threads._CONTENTION.allowed = lambda _: next(counts)
        for _ in range(200):
            simulation.advance(1)
    alone = particles.Simulation(small(LAW), threads=1)
    alone.advance(200)
    assert_same_run(simulation.to_run(), alone.to_run())


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork here")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_its_parents_threads():
    def go_on():
        simulation.advance(2)

    with resting_for(2**62) as (simulation, _):
        simulation.advance(1)
        child = multiprocessing.get_context("fork").Process(target=go_on)
        child.start()
        child.join(60)
        child.kill()
    assert child.exitcode == 0

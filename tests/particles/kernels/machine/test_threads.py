"""A thread that fails must not leave the others waiting, or the run looking whole."""

import threading
from unittest import mock

import pytest

import particles
from particles.kernels.step import Step
from tests.support.build import LAW, every_thread, small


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

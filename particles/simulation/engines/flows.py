"""Engines that send an amount along each edge in each tick."""

from functools import cached_property

import numpy as np

from particles.kernels.law import unrolled
from particles.kernels.machine.threads import threads_worth
from particles.kernels.stages.flows import (
    Drawing,
    Flows,
    Sending,
    send_drawn,
    send_expected,
    settle,
)
from particles.kernels.step import Step
from particles.lattice import Lattice
from particles.scenario.engine_traits import ENGINE_TRAITS
from particles.simulation.engines.base import Situation
from particles.simulation.engines.field import FieldEngine


class _FlowEngine(FieldEngine):
    @cached_property
    def _flows(self) -> Flows:
        lattice = self.lattice
        flow = unrolled(np.zeros(lattice.neighbours.shape))
        return Flows(
            self.density, flow, np.asarray(flow).ravel(), lattice.every_cell, lattice.incoming
        )


class Counts(_FlowEngine):
    """One exact multinomial draw for each cell, however many agents it holds."""

    @staticmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        return threads_worth(threads, _work("counts", lattice))

    def steps(self, situation: Situation) -> list[Step]:
        flows, pairs = self._flows, self._pairs(situation, self.lattice.cells)
        rest = self._trials(situation, flows.cells, pairs)
        pieces = self._pieces(pairs, rest, _work("counts", self.lattice))
        job = Drawing(flows, situation.law_step.call, self.keys.moves, pairs, rest)
        return [
            *self._tracer_steps(situation),
            Step(send_drawn, job, pieces=pieces),
            *self._leftover_steps(rest, pieces),
            Step(settle, flows),
        ]


class MeanField(_FlowEngine):
    """C_i p(i→j) flows along each edge: the expectation of one tick of agents."""

    @staticmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        return threads_worth(threads, _work("meanfield", lattice))

    def steps(self, situation: Situation) -> list[Step]:
        sending = Step(send_expected, Sending(self._flows, situation.law_step.call))
        return [*self._tracer_steps(situation), sending, Step(settle, self._flows)]


def _work(engine: str, lattice: Lattice) -> float:
    return lattice.cells * lattice.z * ENGINE_TRAITS[engine].nanoseconds_per_edge

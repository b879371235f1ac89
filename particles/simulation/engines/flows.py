"""Engines that send an amount along each edge in each tick."""

from functools import cached_property

import numpy as np

from particles.kernels.law import unrolled
from particles.kernels.machine.threads import threads_worth
from particles.kernels.stages.flows import Flows, Sending, send_drawn, send_expected, settle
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

    def _sending(self, situation: Situation) -> Sending:
        return Sending(self._flows, situation.law_step.call, self.keys.moves)


class Counts(_FlowEngine):
    """One exact multinomial draw for each cell, however many agents it holds."""

    @staticmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        return _threads_worth("counts", lattice, threads)

    def steps(self, situation: Situation) -> list[Step]:
        flows = self._flows
        trials = self._trials(situation, flows.cells, flows.density, flows.flat_flow)
        return [
            *self._tracer_steps(situation),
            Step(send_drawn, self._sending(situation)),
            *self._tally_steps(trials),
            Step(settle, flows),
        ]


class MeanField(_FlowEngine):
    """C_i p(i→j) flows along each edge: the expectation of one tick of agents."""

    @staticmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        return _threads_worth("meanfield", lattice, threads)

    def steps(self, situation: Situation) -> list[Step]:
        sending = Step(send_expected, self._sending(situation))
        return [*self._tracer_steps(situation), sending, Step(settle, self._flows)]


def _threads_worth(engine: str, lattice: Lattice, threads: int) -> int:
    edges = lattice.cells * lattice.z
    return threads_worth(threads, edges * ENGINE_TRAITS[engine].nanoseconds_per_edge)

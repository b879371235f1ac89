"""Engines that send an amount along each edge in each tick: `counts` and `meanfield`."""

from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from particles.array_types import Cells, Floats
from particles.kernels.bins import tally
from particles.kernels.jit import inline, jit
from particles.kernels.law import BATCH, LawWork, move_probabilities
from particles.kernels.sampling.multinomial import LANES, draw_departures, multinomial_work
from particles.kernels.threads import Worker, crew_size, meet, share
from particles.lattice.base import Lattice
from particles.simulation.engines.base import Stint, Ticks
from particles.simulation.engines.choice import DrawWork, Walkers, draw_work
from particles.simulation.engines.field import FieldEngine, move_tracers

_CELLS_AT_ONCE = min(BATCH, LANES)


class Flows(NamedTuple):
    density: Floats
    flow: Floats  # [cell, edge]
    cells: Cells
    incoming: Cells


class _Draws(NamedTuple):
    key: np.uint64
    work: Floats


class FlowEngine(FieldEngine):
    nanoseconds_per_edge: ClassVar[float]

    @classmethod
    def memory(cls, lattice: Lattice, agents: float, threads: int) -> float:
        return 16 * lattice.cells * lattice.z

    @cached_property
    def _flows(self) -> Flows:
        lattice = self.lattice
        flow = np.zeros((lattice.cells, lattice.z))
        return Flows(self.density, flow, lattice.every_cell, lattice.incoming)

    def advance(self, stint: Stint) -> None:
        flows, ticks = self._flows, stint.for_kernel()
        workers = crew_size(self.threads, self.nanoseconds_per_edge * flows.flow.size)
        law_work = self._work_for(workers)

        def job(worker: Worker) -> None:
            draws = _Draws(self.keys.moves, multinomial_work()) if self.is_stochastic else None
            _run(worker, ticks, flows, draws, self.tracers, law_work[worker.number], draw_work())

        stint.run(workers, job)


@jit
def _run(
    worker: Worker,
    ticks: Ticks,
    flows: Flows,
    draws: _Draws | None,
    tracers: Walkers,
    law_work: LawWork,
    draw_work: DrawWork,
) -> None:
    """Numba compiles this once with draws and once without, each with only its own branches."""
    law, around, (C, flow, cells, _) = ticks.law, ticks.around, flows
    start, stop = share(worker, cells.size, _CELLS_AT_ONCE)
    for tick in range(ticks.start, ticks.stop):
        move_tracers(worker, law, around, tracers, tick, law_work, draw_work)
        for first in range(start, stop, _CELLS_AT_ONCE):
            batch = slice(first, min(first + _CELLS_AT_ONCE, stop))
            move_probabilities(law, around, cells[batch], flow[batch], law_work)
            if draws is None:
                _expect_departures(C[batch], flow[batch])
            else:
                draw_departures(C[batch], flow[batch], draws.key, first, tick, draws.work)
        meet(worker)
        if draws is not None:
            tally(worker, ticks.bins, around, cells, C, flow)
            meet(worker)
        settle(flows, start, stop)
        meet(worker)


@inline
def _expect_departures(C: Floats, p: Floats) -> None:
    """Replace p(i→j) by C_i p(i→j)."""
    for i in range(C.size):
        for edge in range(p.shape[1]):
            p[i, edge] *= C[i]


@jit
def settle(flows: Flows, start: int, stop: int) -> None:
    """C_i += Σ flow(j→i) − Σ flow(i→j), for the cells from `start` to `stop`."""
    flat = flows.flow.reshape(flows.flow.size)
    C, flow, incoming = (
        flows.density[start:stop],
        flows.flow[start:stop],
        flows.incoming[start:stop],
    )
    for i in range(C.size):
        leaving = arriving = 0.0
        for edge in range(flow.shape[1]):
            leaving += flow[i, edge]
            arriving += flat[incoming[i, edge]]
        # When all leave a cell of the mean field, rounding must not take it below zero.
        C[i] = max(C[i] - leaving, 0.0) + arriving

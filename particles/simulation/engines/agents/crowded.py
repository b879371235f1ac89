"""The loop for many agents in each cell."""

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Cells, Floats
from particles.kernels.bins import tally
from particles.kernels.jit import inline, jit
from particles.kernels.law import BATCH, LawWork
from particles.kernels.threads import Worker, meet, share
from particles.simulation.engines.agents.block import (
    Diffusion,
    Thresholds,
    move_block,
    set_thresholds,
)
from particles.simulation.engines.base import Ticks
from particles.simulation.engines.choice import BLOCK, DrawWork
from particles.simulation.engines.flows import Flows, settle


@jit
def run_crowded(
    worker: Worker,
    ticks: Ticks,
    key: np.uint64,
    positions: Cells,
    flows: Flows,
    diffusion: Diffusion,
    thresholds: Thresholds,
    moves: NDArray[np.uint32],
    law_work: LawWork,
    work: DrawWork,
) -> None:
    """Each worker counts moves in its own row of `moves`, so that none waits on another."""
    law, around, (C, flow, cells, _) = ticks.law, ticks.around, flows
    start, stop = share(worker, cells.size, BATCH)
    # Agents are numbered by cell, so a worker's agents mostly stand in its own cells, and few
    # cache lines pass between cores.
    first_agent, last_agent = share(worker, positions.size, BATCH)
    own_moves = moves[worker.number]
    for tick in range(ticks.start, ticks.stop):
        set_thresholds(law, around, cells[start:stop], thresholds, law_work)
        meet(worker)
        for first in range(first_agent, last_agent, BLOCK):
            block = positions[first : min(first + BLOCK, last_agent)]
            move_block(
                block, first, diffusion, thresholds, around.neighbours, own_moves, key, tick, work
            )
        meet(worker)
        _collect(moves, flow, start, stop)
        meet(worker)
        tally(worker, ticks.bins, around, cells, C, flow)
        meet(worker)
        settle(flows, start, stop)
        meet(worker)


@inline
def _collect(moves: NDArray[np.uint32], flow: Floats, start: int, stop: int) -> None:
    """Add up the workers' counts for these cells, and clear them for the next tick."""
    z = flow.shape[1]
    total = flow.reshape(flow.size)[start * z : stop * z]
    for worker in range(moves.shape[0]):
        counted = moves[worker, start * z : stop * z]
        for edge in range(total.size):
            total[edge] = counted[edge] + (total[edge] if worker else 0.0)
            counted[edge] = 0

"""The loop for a fixed landscape, where no agent depends on another."""

import numpy as np

from particles.array_types import Cells, Integers
from particles.kernels.jit import jit
from particles.kernels.law import BATCH
from particles.kernels.threads import Worker, share
from particles.simulation.engines.agents.block import Diffusion, Thresholds, move_block
from particles.simulation.engines.choice import BLOCK, DrawWork


@jit
def run_independent(
    worker: Worker,
    first_tick: int,
    ticks: int,
    key: np.uint64,
    positions: Cells,
    neighbours: Cells,
    diffusion: Diffusion,
    thresholds: Thresholds,
    visits: Integers,
    moves: Integers,
    work: DrawWork,
) -> None:
    """Each block runs all its ticks while it is in the cache, and the workers never meet."""
    start, stop = share(worker, positions.size, BATCH)
    for first in range(start, stop, BLOCK):
        block = positions[first : min(first + BLOCK, stop)]
        for tick in range(first_tick, first_tick + ticks):
            if visits.size:
                for cell in block:
                    visits[cell] += 1
            move_block(block, first, diffusion, thresholds, neighbours, moves, key, tick, work)

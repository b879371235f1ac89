"""A signal T that agents lay, such as a pheromone. C is the count at the tick's start.

T ← (1 − decay) × (T + diffusion × Σ_j (T_j − T_i)) + deposit × C
"""

import sys
from typing import NamedTuple

from particles.array_types import Cells, Floats
from particles.kernels.step import BATCH, Thread, share

# Below this a float is too coarse to decay. It would linger as a false gradient, and a slow one.
_FAINTEST = sys.float_info.min


class Laying(NamedTuple):
    T: Floats
    next_T: Floats
    density: Floats  # [species, cell]
    neighbours: Cells
    deposit: float
    decay: float
    diffusion: float


def lay_signal(job: Laying, thread: Thread, _tick: int) -> None:
    T = job.T
    start, stop = share(thread, T.size, BATCH)
    for i in range(start, stop):
        spread = C = 0.0
        for edge in range(job.neighbours.shape[1]):  # A wall leads back to i, and so adds 0.
            spread += T[job.neighbours[i, edge]] - T[i]
        for species in range(job.density.shape[0]):
            C += job.density[species, i]
        left = (1.0 - job.decay) * (T[i] + job.diffusion * spread)
        job.next_T[i] = (left if left >= _FAINTEST else 0.0) + job.deposit * C


def renew_signal(job: Laying, thread: Thread, _tick: int) -> None:
    start, stop = share(thread, job.T.size, BATCH)
    for i in range(start, stop):
        job.T[i] = job.next_T[i]

"""From counts in cells to a position for each agent, and back."""

import numpy as np

from particles.array_types import Cells, Floats
from particles.kernels.jit import jit


def positions_from(density: Floats) -> Cells:
    """Agents are numbered in the order of their cells, which keeps a block's lookups close."""
    positions = np.empty(int(density.sum()), np.uint32)
    _place(density, positions)
    return positions


@jit
def _place(density: Floats, positions: Cells) -> None:
    first = 0
    for cell in range(density.size):
        here = positions[first : first + int(density[cell])]
        for agent in range(here.size):
            here[agent] = cell
        first += here.size


@jit
def recount(positions: Cells, density: Floats) -> None:
    density[:] = 0.0
    for cell in positions:
        density[cell] += 1.0

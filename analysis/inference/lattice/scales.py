"""The cell size and the frame step.

The defaults look at where each individual goes and how fast, never at who is near whom. So they
know nothing of γ, and favour neither the data nor their time-shifted controls.
"""

import math
from numbers import Integral, Real

import numpy as np
import pandas as pd

from analysis.inference.lattice.arena import MOST_CELLS, mesh_over
from analysis.inference.positions import Positions, spread_over
from particles.array_types import Integers

_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_STEPS = (2, 3, 5, 10, 20, 30, 50, 100, 200, 300, 500, 1000)
_SAMPLED_ROWS = 50_000
_CELLS_WANTED, _FEWEST_CELLS = 25, 9
_FEWEST_FRAMES = 200
SKIPS_TOLERATED = 0.1
_SKIPS_WANTED = 0.05
# More moves than this in a step would bring the fitted law near its cap.
_MOST_MOVING = 0.25


def choose_cell(positions: Positions, cell: float | None, step: int) -> float:
    """By default, about one animal to a cell in use; or larger, until few moves skip a cell."""
    if cell is not None:
        if not (isinstance(cell, Real) and 0 < cell < math.inf):
            raise positions.refusal(
                f"cell is {cell!r}. Give a length above 0, in the tracks' unit."
            )
        return fitting_cell(positions, cell)
    extent = float((positions.high - positions.low).max())
    if positions.is_on_lattice or extent == 0:
        return 1.0
    rows = spread_over(positions.frame.size, _SAMPLED_ROWS)
    present = positions.frame.size / pd.unique(positions.frame).size
    chosen = extent
    for size in _sizes_down_from(extent, positions):
        if mesh_over(positions, size).sizes.prod() > min(positions.frame.size, MOST_CELLS):
            break
        in_use = _cells_in_use(positions, rows, size)
        if in_use > max(present, _CELLS_WANTED):
            break
        if in_use > _FEWEST_CELLS and _shares(positions, rows, size, step)[1] > SKIPS_TOLERATED:
            break
        chosen = size
    return chosen


def fitting_cell(positions: Positions, cell: float) -> float:
    """Whole-number positions need whole cells, or some cells would hold more places than others."""
    return float(max(1, round(cell)) if positions.is_whole else cell)


def checked_step(positions: Positions, step: int) -> int:
    if not (isinstance(step, Integral) and 1 <= step <= positions.frame.max()):
        raise positions.refusal(
            f"step is {step!r}. Give a whole number of frames, from 1 to {positions.frame.max():,}."
        )
    return int(step)


def choose_step(positions: Positions, cell: float) -> int:
    """The longest step at which few moves skip a cell: short ones count jitter on a border."""
    if positions.is_on_lattice and cell == 1:
        return 1
    rows, chosen = spread_over(positions.frame.size, _SAMPLED_ROWS), 1
    followed = positions.followed(rows, 1).mean()
    for step in _STEPS:
        if positions.frame.max() < step * _FEWEST_FRAMES:
            break
        if positions.followed(rows, step).mean() < 0.9 * followed:  # Gaps would cost too much.
            break
        moving, skipping = _shares(positions, rows, cell, step)
        if moving > _MOST_MOVING or skipping > _SKIPS_WANTED:
            break
        chosen = step
    return chosen


def steps_around(step: int) -> list[int]:
    return sorted({max(1, step // 2), step, 2 * step, 4 * step})


def _sizes_down_from(extent: float, positions: Positions) -> list[float]:
    top = math.floor(math.log10(extent))
    sizes = (float(f"{n}e{power}") for power in range(top - 7, top + 1) for n in _ROUND_NUMBERS)
    return sorted({fitting_cell(positions, size) for size in sizes if size > 0}, reverse=True)


def _cells_in_use(positions: Positions, rows: Integers, cell: float) -> float:
    """The number of equally used cells that would make sharing one as likely as it is."""
    cells = mesh_over(positions, cell).cells(positions.place[:, rows])
    return float(1 / ((np.unique(cells, return_counts=True)[1] / rows.size) ** 2).sum())


def _shares(positions: Positions, rows: Integers, cell: float, step: int) -> tuple[float, float]:
    """The share of steps that change cell, and the share of those that end in no neighbour."""
    mesh, rows = mesh_over(positions, cell), rows[positions.followed(rows, step)]
    before, after = (mesh.indices(positions.place[:, at]) for at in (rows, rows + step))
    apart = np.abs(after - before)
    wraps = np.array(positions.periodic)[:, None]
    edges = np.where(wraps, np.minimum(apart, mesh.sizes[:, None] - apart), apart).sum(axis=0)
    moves = int((edges > 0).sum())
    return moves / max(rows.size, 1), int((edges > 1).sum()) / max(moves, 1)

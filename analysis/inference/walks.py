"""Tracks on the lattice: where each individual is, and which edge it takes next."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.inference.arena import MOST_CELLS, Mesh, mesh_over, open_cells
from analysis.inference.positions import Positions
from particles.array_types import Integers
from particles.lattice import Square

# Outcomes 0 to 5 are edges. After a track's end, a gap or a skip, the individual is in no trial,
# though it still counts in its cell.
STAYED, NO_TRIAL = 6, 7
_OUTCOME_BITS = 3
_MOST_CELL_FRAMES = 2**34


@dataclass(frozen=True)
class Walks:
    """A row for each individual in each frame used, sorted by individual and time."""

    mesh: Mesh
    step: int
    lattice: Square
    agent: Integers
    time: Integers  # Counts the frames in which anyone is seen.
    cell: Integers
    outcome: Integers
    skips: int

    @property
    def frames(self) -> int:
        return self.present.size

    @cached_property
    def present(self) -> Integers:
        return np.bincount(self.time)

    @cached_property
    def visits(self) -> Integers:
        return np.bincount(self.cell, minlength=self.lattice.cells)

    @cached_property
    def lengths(self) -> Integers:
        return np.bincount(self.agent)

    @property
    def skipped(self) -> float:
        """The share of changes of cell that went diagonally or past a neighbour."""
        return self.skips / max(self.skips + int((self.outcome < STAYED).sum()), 1)


def walks_of(positions: Positions, cell: float, step: int) -> Walks:
    mesh = mesh_over(positions, cell)
    if mesh.is_too_fine:
        raise positions.refusal(
            f"cells of {cell:g} would number over {MOST_CELLS:,}. Give a larger cell, or remove "
            f"stray positions: they run from {positions.low.min():g} to {positions.high.max():g}."
        )
    box = Square(mesh.shape, positions.periodic)
    rows = np.flatnonzero(positions.frame % step == 0)
    cells = mesh.cells(positions.place[:, rows])
    is_followed = positions.followed(rows, step)
    is_moving = is_followed & (cells != np.roll(cells, -1))
    outcome = np.where(is_followed & ~is_moving, STAYED, NO_TRIAL)
    movers = np.flatnonzero(is_moving)
    for edge in range(box.z):
        outcome[movers[box.neighbours[cells[movers], edge] == cells[movers + 1]]] = edge
    skips = int((outcome[movers] == NO_TRIAL).sum())

    visits = np.bincount(cells, minlength=box.cells)
    move_rate = movers.size / max(int(is_followed.sum()), 1) / box.z
    lattice = Square(box.shape, box.periodic, open_cells(positions, box, visits, move_rate))
    agent = np.cumsum(np.diff(positions.agent[rows], prepend=-1) > 0) - 1
    frames, time = np.unique(positions.frame[rows], return_inverse=True)
    if frames.size * np.count_nonzero(visits) > _MOST_CELL_FRAMES:
        raise positions.refusal(
            f"{frames.size:,} frames of {np.count_nonzero(visits):,} visited cells come to over "
            f"{_MOST_CELL_FRAMES:,}. Give a larger cell or a longer step."
        )
    return Walks(mesh, step, lattice, agent, time, cells, outcome, skips)


class Timeline:
    """The same rows in order of time, with each individual's track turned by any offset.

    A track turns within the frames in which its individual is seen, so every frame keeps its
    number of animals. A row carries its own outcome along, so the seam adds no move.
    """

    def __init__(self, walks: Walks) -> None:
        self.walks = walks
        self.visited = np.flatnonzero(walks.visits)
        self.first_rows = np.r_[0, np.cumsum(walks.present)]
        order = np.argsort(walks.time, kind="stable")
        self.agent, self.time = walks.agent[order], walks.time[order]
        # Each track is stored twice over, so that turning it is an addition.
        self._starts = np.cumsum(walks.lengths) - walks.lengths
        first_copy = np.arange(order.size) + self._starts[walks.agent]
        spots = (np.cumsum(walks.visits > 0) - 1)[walks.cell]
        self._twice = np.empty(2 * order.size, np.int32)
        for copy in (first_copy, first_copy + walks.lengths[walks.agent]):
            self._twice[copy] = spots << _OUTCOME_BITS | walks.outcome
        self._sources = first_copy[order]

    @property
    def unshifted(self) -> Integers:
        return np.zeros_like(self.walks.lengths)

    def random_offsets(self, rng: np.random.Generator) -> Integers:
        return rng.integers(self.walks.lengths)

    def ages(self) -> Integers:
        """How many rows of its own track come before each row."""
        return self._sources - 2 * self._starts[self.agent]

    def rows(self, offsets: Integers, rows: slice | Integers) -> tuple[Integers, Integers]:
        """Each row's spot, which is its cell's index in `visited`, and its outcome."""
        packed = self._twice.take(self._sources[rows] + offsets.take(self.agent[rows]))
        return packed >> _OUTCOME_BITS, packed & (2**_OUTCOME_BITS - 1)

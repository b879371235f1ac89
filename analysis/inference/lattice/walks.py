"""Tracks on the lattice: where each individual is, and which edge it takes next."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.inference.lattice.arena import MOST_CELLS, Mesh, mesh_over, open_cells, whole_cells
from analysis.inference.positions import Positions
from particles.array_types import Flags, Integers
from particles.lattice import Square

# Outcomes 0 to 5 are edges. After a track's end, a gap or a skip, the individual is in no trial,
# though it still counts in its cell.
STAYED, NO_TRIAL = 6, 7
FEWEST_MOVES = 100
_OUTCOME_BITS = 3
_MOST_CELL_FRAMES = 2**34


@dataclass(frozen=True)
class Walks:
    """Of one trial: a row for each individual in each frame used, sorted by individual and time."""

    trial: str
    mesh: Mesh
    step: int
    lattice: Square
    agent: Integers
    time: Integers  # Counts the frames in which anyone is seen.
    cell: Integers
    outcome: Integers
    skips: int
    is_whole: Flags  # For each cell, whether it is open and no wall cuts through it.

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
    def moves_between_whole_cells(self) -> int:
        movers = np.flatnonzero(self.outcome < STAYED)
        start = self.cell[movers]
        end = self.lattice.neighbours[start, self.outcome[movers]]
        return int((self.is_whole[start] & self.is_whole[end]).sum())


def walks_of(positions: Positions, cell: float, step: int, every: int = 1) -> Walks:
    """Of `every` so many steps."""
    mesh = mesh_over(positions, cell)
    if mesh.is_too_fine:
        raise positions.refusal(
            f"cells of {cell:g} would number over {MOST_CELLS:,}. Give a larger cell, or remove "
            f"stray positions: they run from {positions.low.min():g} to {positions.high.max():g}."
        )
    box = Square(mesh.shape, positions.periodic)
    rows = positions.rows_of_every(step * every)
    cells, is_followed = mesh.cells(positions.place[:, rows]), positions.followed(rows, step)
    ends = np.roll(cells, -1)
    if every > 1:
        ends = mesh.cells(positions.place[:, rows + step * is_followed])
    is_moving = is_followed & (cells != ends)
    outcome = np.where(is_followed & ~is_moving, STAYED, NO_TRIAL)
    movers = np.flatnonzero(is_moving)
    for edge in range(box.z):
        outcome[movers[box.neighbours[cells[movers], edge] == ends[movers]]] = edge
    skips = int((outcome[movers] == NO_TRIAL).sum())

    visits = np.bincount(cells, minlength=box.cells)
    move_rate = movers.size / max(int(is_followed.sum()), 1) / box.z
    is_open = open_cells(positions, box, visits, move_rate)
    agent = np.cumsum(np.diff(positions.agent[rows], prepend=-1) > 0) - 1
    frames, time = np.unique(positions.frame[rows], return_inverse=True)
    if frames.size * np.count_nonzero(visits) > _MOST_CELL_FRAMES:
        raise positions.refusal(
            f"{frames.size:,} frames of {np.count_nonzero(visits):,} visited cells come to over "
            f"{_MOST_CELL_FRAMES:,}. Give a larger cell or a longer step."
        )
    lattice, is_whole = (
        Square(box.shape, box.periodic, is_open),
        whole_cells(positions, mesh, is_open),
    )
    return Walks(positions.trial, mesh, step, lattice, agent, time, cells, outcome, skips, is_whole)


class Timeline:
    """The trials one after another, in order of time, with each track turned by any offset.

    A track turns within the frames in which its individual is seen, so every frame keeps its
    number of animals. A row carries its own outcome along, so the seam adds no move.

    A spot is a visited cell of one trial. The last stands for all that are always empty.
    """

    def __init__(self, trials: Sequence[Walks]) -> None:
        self.trials, self.z = trials, trials[0].lattice.z
        self.present = np.concatenate([walks.present for walks in trials])
        self.lengths = np.concatenate([walks.lengths for walks in trials])
        self.frames, self.first_rows = self.present.size, np.r_[0, np.cumsum(self.present)]
        self.first_frames = np.cumsum([0, *(walks.frames for walks in trials)])
        agent = np.repeat(np.arange(self.lengths.size), self.lengths)
        time = np.concatenate([w.time + t for w, t in zip(trials, self.first_frames, strict=False)])
        outcome = np.concatenate([walks.outcome for walks in trials])
        self.trying = np.bincount(time[outcome != NO_TRIAL], minlength=self.frames)
        self.skips, self._moves = sum(walks.skips for walks in trials), (outcome < STAYED).sum()
        # Animals leave a part-filled cell sooner, and for a fuller one, as if by a response.
        self.counts_cut_cells = sum(w.moves_between_whole_cells for w in trials) < FEWEST_MOVES
        spots, self.neighbours = self._spots()

        order = np.argsort(time, kind="stable")
        self.agent, self.time = agent[order], time[order]
        # Each track is stored twice over, so that turning it is an addition.
        self._starts = np.cumsum(self.lengths) - self.lengths
        first_copy = np.arange(order.size) + self._starts[agent]
        self._twice = np.empty(2 * order.size, np.int32)
        for copy in (first_copy, first_copy + self.lengths[agent]):
            self._twice[copy] = spots << _OUTCOME_BITS | outcome
        self._sources = first_copy[order]

    def _spots(self) -> tuple[Integers, Integers]:
        """Each row's spot, and each spot's neighbours. Across an edge not counted lies itself."""
        empty = sum(np.count_nonzero(walks.visits) for walks in self.trials)
        spots, neighbours, first = [], [], 0
        for walks in self.trials:
            visited = np.flatnonzero(walks.visits)
            spot = np.full(walks.lattice.cells, empty)
            spot[visited] = np.arange(first, first := first + visited.size)
            beside = walks.lattice.neighbours[visited]
            is_counted = walks.is_whole[visited, None] & walks.is_whole[beside]
            is_counted |= self.counts_cut_cells
            spots.append(spot[walks.cell])
            neighbours.append(np.where(is_counted, spot[beside], spot[visited, None]))
        return np.concatenate(spots), np.vstack([*neighbours, np.full(self.z, empty)])

    @property
    def skipped(self) -> float:
        """The share of changes of cell that went diagonally or past a neighbour."""
        return self.skips / max(self.skips + int(self._moves), 1)

    @property
    def unshifted(self) -> Integers:
        return np.zeros_like(self.lengths)

    def random_offsets(self, rng: np.random.Generator) -> Integers:
        return rng.integers(self.lengths)

    def ages(self) -> Integers:
        """How many rows of its own track come before each row."""
        return np.asarray(self._sources - 2 * self._starts[self.agent])

    def rows(self, offsets: Integers, rows: slice | Integers) -> tuple[Integers, Integers]:
        """Each row's spot, and its outcome."""
        packed = self._twice.take(self._sources[rows] + offsets.take(self.agent[rows]))
        return packed >> _OUTCOME_BITS, packed & (2**_OUTCOME_BITS - 1)

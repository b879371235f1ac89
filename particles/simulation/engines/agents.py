"""The `agents` engine: a position for each agent, and a draw for each agent in each tick.

It has three programs, which give the same moves and differ only in speed:

- `crowded`, for many agents in a cell, works out the law once for each cell;
- `sparse`, for few, looks it up in a table, or else works it out for each agent;
- `independent`, where the law stands still, works it out once for the whole phase.
"""

from functools import cached_property

import numpy as np

from particles.array_types import Cells, Floats, Positions, State
from particles.kernels.block import Thresholds, Walk, new_positions, new_thresholds, set_thresholds
from particles.kernels.choice import blind_rate, diffusion_of
from particles.kernels.exits import by_exit
from particles.kernels.machine.threads import pieces_of, threads_worth
from particles.kernels.stages import crowded, independent, sparse
from particles.kernels.step import BLOCK, LIST_ROOM, Step, aligned_zeros, zeros_apart_from
from particles.lattice import Lattice
from particles.scenario.engine_traits import SPARSE_BELOW, most_agent_threads
from particles.simulation.engines.base import Engine, Keys, Situation
from particles.simulation.statistics import new_edge_counts

_SPARSE_BELOW_WITHOUT_TABLE = 1


class Agents(Engine):
    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        # Agents are numbered in the order of their cells, which keeps a block's lookups close.
        self._per_cell = float(density.sum()) / lattice.cells
        is_crowded = self._per_cell >= SPARSE_BELOW
        self.positions = new_positions(density.astype(np.int64), is_crowded=is_crowded)
        agents = self.positions.size
        self._most_occupied = min(agents, lattice.cells)
        generator = np.random.Generator(np.random.Philox(key=int(keys.following)))
        self.followed = np.sort(generator.choice(agents, min(tracks, agents), replace=False))

    @staticmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        work = 2 * agents + 8 * min(agents, lattice.cells)
        return most_agent_threads(lattice, agents, threads_worth(threads, work))

    def state(self) -> State:
        return super().state() | {"positions": self.positions}

    def steps(self, situation: Situation) -> list[Step]:
        if situation.is_fixed:
            return self._independent_steps(situation)
        if self._per_cell < SPARSE_BELOW:
            pairs = self._pairs(situation, self._most_occupied, sparse.COPIES)
            is_thin = self._per_cell < _SPARSE_BELOW_WITHOUT_TABLE
            if is_thin or self._looks_up_the_law(situation, pairs):
                return self._walker_steps(situation, self.keys.moves, self.density, pairs)
        return self._crowded_steps(situation)

    def longest_leap(self, situation: Situation) -> int:
        return independent.longest_leap(self.positions.size)[0] if situation.is_fixed else 1

    def _crowded_steps(self, situation: Situation) -> list[Step]:
        walk, cells = self._walk(situation, self._thresholds), self.lattice.every_cell
        pairs = self._pairs(situation, self._most_occupied)
        rest, edges = self._trials(situation, cells, pairs), self.lattice.neighbours.size
        pieces = self._pieces(pairs, rest, 2 * edges)
        moving = crowded.Moving(walk, self._moves)
        counting = crowded.Counting(self._moves, self._changes, pairs, rest)
        return [
            Step(set_thresholds, walk, pieces=pieces_of(edges)),
            Step(crowded.move_agents, moving, pieces=pieces_of(self.positions.size)),
            Step(crowded.count_moves, counting, pieces=pieces),
            *self._leftover_steps(rest, pieces),
            Step(crowded.apply_changes, self._changes),
        ]

    def _independent_steps(self, situation: Situation) -> list[Step]:
        lattice, phase, S = self.lattice, situation.phase, situation.around.S
        walk = self._walk(situation, new_thresholds(lattice.cells, self._targets.size))
        Step(set_thresholds, walk).run_alone(lattice.z, 0)
        if situation.statistics is None:
            counts = new_edge_counts(phase, S, lattice.neighbours, self.threads)
        else:
            counts = situation.statistics.edge_counts(phase, S)
        _, shift = independent.longest_leap(self.positions.size)
        packed = np.zeros((self.threads, self._targets.size), np.int64)
        blocks_each = -(-self.positions.size // (BLOCK * self.threads))
        job = independent.Leaping(walk, shift, packed, self._changes, counts.visits, counts.moves)
        return [
            Step(independent.leap, job, pieces=blocks_each * self.threads),
            Step(independent.count_leap, job),
            Step(crowded.apply_changes, self._changes),
        ]

    def _walk(self, situation: Situation, thresholds: Thresholds) -> Walk:
        origins = aligned_zeros(self.threads * LIST_ROOM, self.positions.dtype.type)
        return Walk(
            positions=self.positions,
            key=self.keys.moves,
            law=situation.law_step.call,
            diffusion=diffusion_of(blind_rate(situation.law), self.lattice.z),
            thresholds=thresholds,
            cells=self.lattice.every_cell,
            neighbours=situation.around.unrolled().neighbours,
            targets=self._targets,
            origins=origins.reshape(self.threads, -1),
        )

    @cached_property
    def _targets(self) -> Positions:
        return by_exit(self.lattice.neighbours, self.positions.dtype)

    @cached_property
    def _thresholds(self) -> Thresholds:
        return new_thresholds(self.lattice.cells, self._targets.size)

    @cached_property
    def _moves(self) -> Cells:
        targets = self._targets
        counts = zeros_apart_from(targets, self.threads * targets.size, np.uint32)
        return counts.reshape(self.threads, -1)

    @cached_property
    def _changes(self) -> crowded.Changes:
        gains = np.zeros((self.threads, self.lattice.cells), np.uint32)
        return crowded.Changes(self.density, gains)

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
from particles.kernels.machine.threads import threads_worth
from particles.kernels.pairs import NO_PAIRS, Pairs, new_pairs
from particles.kernels.stages import crowded, independent, sparse
from particles.kernels.step import LIST_ROOM, Step, aligned_zeros, for_each_thread, zeros_apart_from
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
        generator = np.random.Generator(np.random.Philox(key=int(keys.following)))
        self.followed = np.sort(generator.choice(agents, min(tracks, agents), replace=False))
        self._rooms: dict[int, tuple[Floats, Floats]] = {}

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
            pairs = self._pairs(situation, sparse.COPIES)
            is_thin = self._per_cell < _SPARSE_BELOW_WITHOUT_TABLE
            if is_thin or self._looks_up_the_law(situation, pairs):
                rest = self._trials(situation, self._sites, *self._room(self.positions.size), pairs)
                return self._walker_steps(situation, self.keys.moves, self.density, pairs, rest)
        return self._crowded_steps(situation)

    def longest_leap(self, situation: Situation) -> int:
        return independent.longest_leap(self.positions.size)[0] if situation.is_fixed else 1

    def _crowded_steps(self, situation: Situation) -> list[Step]:
        walk, cells = self._walk(situation, self._thresholds), self.lattice.every_cell
        pairs = self._pairs(situation, copies=1)
        rest = self._trials(situation, cells, *self._room(cells.size), pairs)
        is_tallied = situation.statistics is not None
        taken = for_each_thread(self.threads, 0)
        counting = crowded.Counting(self._moves, taken, self._changes, is_tallied, pairs, rest)
        return [
            Step(set_thresholds, walk),
            Step(crowded.move_agents, crowded.Moving(walk, self._moves, taken)),
            Step(crowded.count_moves, counting),
            *self._leftover_steps(rest),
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
        job = independent.Leaping(walk, shift, packed, self._changes, counts.visits, counts.moves)
        return [
            Step(independent.leap, job),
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

    def _pairs(self, situation: Situation, copies: int) -> Pairs:
        """A table of pairs, if they are whole numbers and it would pay for its upkeep."""
        usual, sites = situation.usual_whole_value, min(self.positions.size, self.lattice.cells)
        if situation.statistics is None or usual is None or sites * situation.ticks < 4 * usual**2:
            return NO_PAIRS
        return new_pairs(usual, self.threads, copies)

    def _room(self, sites: int) -> tuple[Floats, Floats]:
        """For the agents and the moves of each site that wait for the tally. Phases share it."""
        if sites not in self._rooms:
            self._rooms[sites] = np.zeros(sites), np.zeros(sites * self.lattice.z)
        return self._rooms[sites]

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

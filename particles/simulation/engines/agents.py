"""The `agents` engine: a position for each agent, and a draw for each agent in each tick.

It has three programs, which give the same moves and differ only in speed:

- `crowded`, where agents outnumber cells, works out the law once for each cell;
- `sparse`, where they do not, works it out for each agent;
- `independent`, where the law stands still, works it out once for the whole phase.
"""

from functools import cached_property

import numpy as np

from particles.array_types import Cells, Floats, State
from particles.kernels.block import Thresholds, Walk, diffusion_of, new_thresholds, set_thresholds
from particles.kernels.choice import blind_rate
from particles.kernels.machine.threads import threads_worth
from particles.kernels.stages import crowded, independent, sparse
from particles.kernels.step import Step
from particles.lattice import Lattice
from particles.scenario.engine_traits import SPARSE_BELOW, most_agent_threads
from particles.simulation.engines.base import Engine, Keys, Situation
from particles.simulation.statistics import new_edge_counts


class Agents(Engine):
    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        # Agents are numbered in the order of their cells, which keeps a block's lookups close.
        self.positions = np.repeat(lattice.every_cell, density.astype(np.int64))
        agents = self.positions.size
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
        if self.positions.size < SPARSE_BELOW * self.lattice.cells:
            return self._sparse_steps(situation)
        return self._crowded_steps(situation)

    def longest_leap(self, situation: Situation) -> int:
        return independent.longest_leap(self.positions.size)[0] if situation.is_fixed else 1

    def _crowded_steps(self, situation: Situation) -> list[Step]:
        walk, cells = self._walk(situation, self._thresholds), self.lattice.every_cell
        room = self._room_for(cells.size)
        pairs, rest = self._tallies(situation, cells, *room, self._worth_a_table(situation))
        is_tallied = situation.statistics is not None
        counting = crowded.Counting(self._moves, self._changes, is_tallied, pairs, rest)
        return [
            Step(set_thresholds, walk),
            Step(crowded.move_agents, crowded.Moving(walk, self._moves)),
            Step(crowded.count_moves, counting),
            *self._tally_steps(situation, rest),
            Step(crowded.apply_changes, self._changes),
        ]

    def _sparse_steps(self, situation: Situation) -> list[Step]:
        positions, targets = self.positions, self.positions.copy()
        room = self._room_for(positions.size)
        pairs, rest = self._tallies(situation, positions, *room, self._worth_a_table(situation))
        return [
            self._choosing_step(situation, self.keys.moves, targets, pairs, rest),
            *self._tally_steps(situation, rest),
            Step(sparse.arrive, sparse.Arriving(positions, targets, self.density)),
        ]

    def _independent_steps(self, situation: Situation) -> list[Step]:
        lattice, phase, S = self.lattice, situation.phase, situation.around.S
        walk = self._walk(situation, new_thresholds(lattice.cells, lattice.z))
        Step(set_thresholds, walk).run_alone(lattice.z, 0)
        if situation.statistics is None:
            counts = new_edge_counts(phase, S, lattice.neighbours, self.threads)
        else:
            counts = situation.statistics.edge_counts(phase, S)
        _, shift = independent.longest_leap(self.positions.size)
        packed = np.zeros((self.threads, lattice.neighbours.size), np.int64)
        job = independent.Leaping(walk, shift, packed, self._changes, counts.visits, counts.moves)
        return [
            Step(independent.leap, job),
            Step(independent.count_leap, job),
            Step(crowded.apply_changes, self._changes),
        ]

    def _walk(self, situation: Situation, thresholds: Thresholds) -> Walk:
        return Walk(
            positions=self.positions,
            key=self.keys.moves,
            law=situation.law_step.call,
            diffusion=diffusion_of(blind_rate(situation.law), self.lattice.z),
            thresholds=thresholds,
            cells=self.lattice.every_cell,
            neighbours=situation.around.unrolled().neighbours,
            targets=self.lattice.neighbours.ravel(),
        )

    def _worth_a_table(self, situation: Situation) -> float | None:
        """The usual sensed value, if it is whole and a table of pairs would pay for its upkeep."""
        usual, sites = situation.usual_whole_value, min(self.positions.size, self.lattice.cells)
        return None if usual is None or sites * situation.ticks < 4 * usual**2 else usual

    def _room_for(self, sites: int) -> tuple[Floats, Floats]:
        """For the agents and moves of each site that wait for the tally. All phases share it."""
        return self._room[:sites], self._room[sites:]

    @cached_property
    def _room(self) -> Floats:
        is_sparse = self.positions.size < SPARSE_BELOW * self.lattice.cells
        return np.zeros(
            (self.positions.size if is_sparse else self.lattice.cells) * (1 + self.lattice.z)
        )

    @cached_property
    def _thresholds(self) -> Thresholds:
        return new_thresholds(self.lattice.cells, self.lattice.z)

    @cached_property
    def _moves(self) -> Cells:
        return np.zeros((self.threads, self.lattice.neighbours.size), np.uint32)

    @cached_property
    def _changes(self) -> crowded.Changes:
        gains = np.zeros((self.threads, self.lattice.cells), np.uint32)
        return crowded.Changes(self.density, gains)

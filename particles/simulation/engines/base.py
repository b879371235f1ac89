"""What an engine is: the state of one population, and the steps that move it on."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from particles.array_types import Cells, Flags, Floats, Integers, Positions, State
from particles.kernels.bins import NO_BINS, Trials, tally
from particles.kernels.choice import blind_rate, diffusion_of
from particles.kernels.law import Law, Surroundings, law_step
from particles.kernels.machine.packed import Unrolled
from particles.kernels.machine.threads import pieces_of
from particles.kernels.pairs import NO_PAIR_LAW, NO_PAIRS, Pairs, law_by_pairs, new_pairs
from particles.kernels.stages.sparse import (
    ByCell,
    Choosing,
    Journeys,
    arrive,
    choose_targets,
    look_up_cells,
)
from particles.kernels.step import BATCH, Step, for_each_thread
from particles.lattice import Lattice
from particles.simulation.alterations import Walkers
from particles.simulation.statistics import MoveStatistics

_MOST_EDGES_IN_TABLE = 2**22


class Keys(NamedTuple):
    """A population's Philox keys."""

    moves: np.uint64
    following: np.uint64
    tracers: np.uint64


@dataclass(frozen=True)
class Situation:
    """One population in one phase."""

    phase: int
    ticks: int  # that the scenario spends in it
    law: Law
    around: Surroundings
    is_fixed: bool
    # Whether p follows from S_i and S_j alone, and may be asked of pairs that never occur.
    depends_on_pair: bool
    usual_whole_value: float | None
    statistics: MoveStatistics | None
    response_failed: Flags

    @cached_property
    def law_step(self) -> Step:
        return law_step(self.law, self.around, self.response_failed)


class Engine(ABC):
    """`density` is the population's row of the world's, and `threads` the most that will run."""

    positions: Positions  # of agents or tracers
    followed: Integers  # those among them whose tracks are recorded

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        self.lattice, self.density, self.keys, self.threads = lattice, density, keys, threads
        self._rooms: dict[int, tuple[Floats, Floats]] = {}

    @staticmethod
    @abstractmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        """How many of the allowed threads pay for themselves."""

    @abstractmethod
    def steps(self, situation: Situation) -> list[Step]:
        """Its part of a tick."""

    def take_over(self, walkers: Walkers) -> None:
        """Make room for those of a run that was changed by hand. Its state will place them."""
        if walkers.number != self.positions.size:  # Only tracers can differ from the density.
            self.positions = np.zeros(walkers.number, np.uint32)
        self.followed = walkers.followed

    def longest_leap(self, situation: Situation) -> int:
        """The most ticks that those steps can take at once."""
        return 1

    def begin_batch(self, tick: int) -> None:
        """Called before compiled ticks, for an engine that keeps the density in another form."""
        return

    def closing_steps(self) -> list[Step]:
        """For such an engine, the steps that bring `density` up to date."""
        return []

    def overflow_tick(self) -> int | None:
        return None

    def state(self) -> State:
        """The arrays that decide the future. Writing into them restores a checkpoint."""
        return {"density": self.density}

    def warnings(self) -> list[str]:
        return []

    @property
    def _sites(self) -> Cells:
        """`positions`, for the loops that go one by one. Only a crowd's may be narrower."""
        assert self.positions.dtype == np.uint32
        return cast(Cells, self.positions)

    def _pairs(self, situation: Situation, sites: int, copies: int = 1) -> Pairs:
        """A table of pairs, if they are whole numbers and it would pay for its upkeep."""
        usual = situation.usual_whole_value
        if situation.statistics is None or usual is None or sites * situation.ticks < 4 * usual**2:
            return NO_PAIRS
        return new_pairs(usual, int(self.density.sum()), self.lattice.z, self.threads, copies)

    def _trials(self, situation: Situation, sites: Cells, pairs: Pairs) -> Trials:
        """Open the phase's bins, with room for what must wait to be tallied. Phases share that."""
        bins, room = NO_BINS, 0
        if situation.statistics is not None:
            bins, room = situation.statistics.open(situation.phase, pairs, sites.size), sites.size
        if room not in self._rooms:
            self._rooms[room] = np.zeros(room), np.zeros(room * self.lattice.z)
        is_waiting = np.zeros(len(bins.sums), np.bool_)
        return Trials(bins, situation.around.unrolled(), sites, *self._rooms[room], is_waiting)

    def _pieces(self, pairs: Pairs, rest: Trials, work: float) -> int:
        """For a stage that tallies. Pairs are counted in any order, but bins in whole parts."""
        if pairs.side or rest.bins is NO_BINS:
            return pieces_of(work)
        return len(rest.bins.sums) if len(rest.bins.sums) > self.threads else 0

    def _leftover_steps(self, rest: Trials, pieces: int = 0) -> list[Step]:
        """For what `tally_or_leave` leaves, on any number of threads that may run."""
        parts = len(rest.bins.sums)
        is_any_left = any(parts % (pieces or count) for count in range(2, self.threads + 1))
        return [Step(tally, rest)] if is_any_left and rest.bins is not NO_BINS else []

    def _walker_steps(
        self, situation: Situation, key: np.uint64, density: Floats, pairs: Pairs
    ) -> list[Step]:
        """For `positions` that go one by one, and take `density` with them. Tracers have none."""
        walkers, z = self.positions.size, self.lattice.z
        tallied = situation if density.size else replace(situation, statistics=None)
        rest = self._trials(tallied, self._sites, pairs)
        listed, ends = np.zeros((walkers, 2), np.uint32), for_each_thread(self.threads, 0)
        journeys = Journeys(self._sites, density, listed.view(Unrolled), ends)
        is_looked_up = self._looks_up_the_law(situation, pairs)
        is_by_cell = is_looked_up and walkers >= self.lattice.cells
        cells = self.lattice.every_cell[: None if is_by_cell else 0]
        job = Choosing(
            journeys=journeys,
            key=key,
            law=situation.law_step.call,
            diffusion=diffusion_of(blind_rate(situation.law), z),
            ones=np.ones(BATCH),
            pairs=pairs,
            pair_law=law_by_pairs(pairs, situation.law, z) if is_looked_up else NO_PAIR_LAW,
            by_cell=ByCell(cells, np.zeros(cells.size, np.int32)),
            rest=rest,
        )
        steps = [Step(choose_targets, job), *self._leftover_steps(rest), Step(arrive, journeys)]
        return [Step(look_up_cells, job), *steps] if cells.size else steps

    def _looks_up_the_law(self, situation: Situation, pairs: Pairs) -> bool:
        """A table has side² sites to work out, which a short run would not repay."""
        most_sites = min(
            self.positions.size * situation.ticks, _MOST_EDGES_IN_TABLE / self.lattice.z
        )
        return situation.depends_on_pair and 0 < pairs.side**2 < most_sites

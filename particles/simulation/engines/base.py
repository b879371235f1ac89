"""What an engine is: the state of one population, and the steps that move it on."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from particles.array_types import Cells, Flags, Floats, Integers, State
from particles.kernels.bins import NO_BINS, Bins, Trials, new_waiting, tally
from particles.kernels.choice import blind_rate
from particles.kernels.law import Law, Surroundings, law_step
from particles.kernels.pairs import Pairs, new_pairs
from particles.kernels.stages.sparse import Choosing, choose_targets
from particles.kernels.step import BATCH, Step
from particles.lattice import Lattice
from particles.simulation.statistics import MoveStatistics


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
    usual_whole_value: float | None
    statistics: MoveStatistics | None
    response_failed: Flags

    @cached_property
    def law_step(self) -> Step:
        return law_step(self.law, self.around, self.response_failed)


class Engine(ABC):
    """`density` is the population's row of the world's, and `threads` the most that will run."""

    positions: Cells  # of agents or tracers
    followed: Integers  # those among them whose tracks are recorded

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        self.lattice, self.density, self.keys, self.threads = lattice, density, keys, threads

    @staticmethod
    @abstractmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        """How many of the allowed threads pay for themselves."""

    @abstractmethod
    def steps(self, situation: Situation) -> list[Step]:
        """Its part of a tick."""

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

    def _tallies(
        self, situation: Situation, sites: Cells, agents: Floats, moves: Floats, whole: float | None
    ) -> tuple[Pairs, Trials]:
        bins: Bins = NO_BINS
        pairs = new_pairs(None, self.threads)
        if situation.statistics is not None:
            bins, pairs = situation.statistics.open(situation.phase, whole)
        around, waiting = situation.around.unrolled(), new_waiting(self.threads)
        return pairs, Trials(bins, around, sites, agents, moves, waiting)

    def _tally_steps(self, situation: Situation, trials: Trials) -> list[Step]:
        return [] if situation.statistics is None else [Step(tally, trials)]

    def _choosing_step(
        self, situation: Situation, key: np.uint64, targets: Cells, pairs: Pairs, rest: Trials
    ) -> Step:
        law, D, is_tallied = (
            situation.law_step.call,
            blind_rate(situation.law),
            rest.bins is not NO_BINS,
        )
        job = Choosing(key, law, D, targets, is_tallied, np.ones(BATCH), pairs, rest)
        return Step(choose_targets, job)

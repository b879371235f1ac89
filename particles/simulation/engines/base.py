"""What an engine is: the state of one population, and a way to move it on."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from particles import limits
from particles.array_types import Cells, Floats, State
from particles.errors import SimulationError
from particles.kernels.bins import NO_BINS, Bins
from particles.kernels.law import Law, LawWork, Surroundings, law_work
from particles.kernels.threads import Worker, run_crew
from particles.lattice.base import Lattice
from particles.scenario.schedule import Schedule
from particles.simulation.statistics import Ledger


class Keys(NamedTuple):
    """A population's Philox keys."""

    moves: np.uint64
    following: np.uint64
    tracers: np.uint64


class Ticks(NamedTuple):
    """A stint, as compiled loops take it."""

    start: int
    stop: int
    law: Law
    around: Surroundings
    bins: Bins


@dataclass(frozen=True)
class Stint:
    """Some ticks for an engine to run without coming back to Python."""

    tick: int
    ticks: int
    phase: int
    laws: Sequence[Law]
    schedule: Schedule
    # Where S and C are the engine's own density, they change as it runs.
    around: Surroundings
    is_fixed: bool
    ledger: Ledger | None

    @property
    def law(self) -> Law:
        return self.laws[self.phase]

    def run(self, most_workers: int, job: Callable[[Worker], object]) -> None:
        """A stint of no ticks only compiles, which takes one thread and may be interrupted."""
        run_crew(most_workers if self.ticks else 1, job)

    def for_kernel(self) -> Ticks:
        bins = NO_BINS if self.ledger is None else self.ledger.bins(self.phase)
        return Ticks(self.tick, self.tick + self.ticks, self.law, self.around, bins)


class Engine(ABC):
    is_stochastic: ClassVar[bool]
    most_agents: ClassVar[float] = limits.COUNTED_AGENTS
    # Whether a stint may run on past the end of its first phase.
    crosses_phases: ClassVar[bool] = False
    meaningless_keys: ClassVar[tuple[str, ...]] = ()
    meaningless_tables: ClassVar[tuple[str, ...]] = ()

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        self.lattice, self.density, self.keys, self.threads = lattice, density, keys, threads
        self.tracks = tracks
        self._law_work: list[LawWork] = []

    @classmethod
    @abstractmethod
    def memory(cls, lattice: Lattice, agents: float, threads: int) -> float:
        """The most bytes that one population needs."""

    @abstractmethod
    def advance(self, stint: Stint) -> None:
        """Run the stint. One of no ticks only compiles what it would need."""

    @abstractmethod
    def followed(self) -> Cells:
        """The cell of each agent or tracer whose track is recorded."""

    def state(self) -> State:
        """The arrays that decide the future. Writing into them restores a checkpoint."""
        return {"density": self.density}

    def warnings(self) -> list[str]:
        return []

    def _work_for(self, workers: int) -> list[LawWork]:
        self._law_work += [law_work(self.lattice.z) for _ in range(workers - len(self._law_work))]
        return self._law_work

    def check_response(self, stint: Stint) -> None:
        if any(work.failed[0] for work in self._law_work):
            raise SimulationError(
                f"The response function failed, or gave a negative number or NaN, between ticks "
                f"{stint.tick:,} and {stint.tick + stint.ticks:,}. It must give 0 or more wherever "
                "S_j > S_i, even at S_i = 0."
            )

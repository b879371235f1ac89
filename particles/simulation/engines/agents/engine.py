"""The agents' state, and the choice of loop."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from particles import limits
from particles.array_types import Cells, Floats, State
from particles.kernels.threads import Worker, crew_size
from particles.lattice.base import Lattice
from particles.simulation.engines.agents.block import (
    Thresholds,
    diffusion_of,
    new_thresholds,
    set_thresholds,
)
from particles.simulation.engines.agents.crowded import run_crowded
from particles.simulation.engines.agents.independent import run_independent
from particles.simulation.engines.agents.positions import positions_from, recount
from particles.simulation.engines.agents.sparse import run_sparse
from particles.simulation.engines.base import Engine, Keys, Stint
from particles.simulation.engines.choice import Walkers, draw_work, new_walkers
from particles.simulation.engines.flows import Flows

# Below this many agents in a cell, on average, the sparse loop is the faster.
SPARSE_BELOW = 0.5


class Agents(Engine):
    is_stochastic = True
    most_agents = limits.AGENTS

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        self.positions = positions_from(density)
        agents = self.positions.size
        generator = np.random.Generator(np.random.Philox(key=int(keys.following)))
        self._followed = np.sort(generator.choice(agents, min(tracks, agents), replace=False))
        self._fixed_phase: int | None = None

    @classmethod
    def memory(cls, lattice: Lattice, agents: float, threads: int) -> float:
        edges = lattice.cells * lattice.z
        sparse = agents * (12 + 8 * lattice.z) * (agents < SPARSE_BELOW * lattice.cells)
        return 4 * agents + sparse + edges * (18 + 12 * _most_workers(lattice, agents, threads))

    def followed(self) -> Cells:
        return self.positions[self._followed]

    def state(self) -> State:
        return super().state() | {"positions": self.positions}

    def advance(self, stint: Stint) -> None:
        if stint.is_fixed:
            self._advance_independent(stint)
        elif self.positions.size < SPARSE_BELOW * self.lattice.cells:
            self._advance_sparse(stint)
        else:
            self._advance_crowded(stint)

    def _advance_crowded(self, stint: Stint) -> None:
        self._fixed_phase = None
        lattice, thresholds, work = self.lattice, self._thresholds, self._work_for(self._workers)
        # Once all have drawn, p is spent, so flows take its memory, which is still in the cache.
        flows = Flows(self.density, thresholds.p, lattice.every_cell, lattice.incoming)
        state = stint.for_kernel(), self.keys.moves, self.positions, flows
        tables = diffusion_of(stint.law, lattice.z), thresholds, self._moves
        stint.run(
            self._workers, lambda w: run_crowded(w, *state, *tables, work[w.number], draw_work())
        )

    def _advance_sparse(self, stint: Stint) -> None:
        workers = crew_size(self.threads, 8 * self.positions.size)
        work = self._work_for(workers)
        state = stint.for_kernel(), self._walkers, self._ones, self.density
        stint.run(workers, lambda w: run_sparse(w, *state, work[w.number], draw_work()))

    def _advance_independent(self, stint: Stint) -> None:
        lattice, thresholds = self.lattice, self._thresholds
        if self._fixed_phase != stint.phase:
            work = self._work_for(1)[0]
            set_thresholds(stint.law, stint.around, lattice.every_cell, thresholds, work)
            self._fixed_phase = stint.phase
        if stint.ledger is None:
            visits = np.zeros((self._workers, 0), np.int64)
            moves = np.zeros((self._workers, thresholds.p.size), np.int64)
        else:
            counts = stint.ledger.edge_counts(stint.phase, stint.around.S, self._workers)
            visits, moves = counts.visits, counts.moves

        tables = lattice.neighbours, diffusion_of(stint.law, lattice.z), thresholds

        def job(worker: Worker) -> None:
            step = stint.tick, stint.ticks, self.keys.moves
            own = visits[worker.number], moves[worker.number], draw_work()
            run_independent(worker, *step, self.positions, *tables, *own)

        stint.run(self._workers, job)
        recount(self.positions, self.density)

    @cached_property
    def _workers(self) -> int:
        return _most_workers(self.lattice, self.positions.size, self.threads)

    @cached_property
    def _thresholds(self) -> Thresholds:
        return new_thresholds(self.lattice.cells, self.lattice.z)

    @cached_property
    def _moves(self) -> NDArray[np.uint32]:
        return np.zeros((self._workers, self.lattice.cells * self.lattice.z), np.uint32)

    @cached_property
    def _walkers(self) -> Walkers:
        return new_walkers(self.positions, self.lattice.z, self.keys.moves)

    @cached_property
    def _ones(self) -> Floats:
        return np.ones(self.positions.size)


def _most_workers(lattice: Lattice, agents: float, threads: int) -> int:
    """Each worker brings a count for every edge, which must not outweigh its share of agents."""
    return min(crew_size(threads, 2 * agents), max(4, int(agents // lattice.cells)))

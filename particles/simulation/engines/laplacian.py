"""The `laplacian` engine: the paper's equations as printed.

    C += (D − γ) ΔC,    or with a capacity K,    C += (D − γ c (1 − c)) ΔC  where c = C / K

It can go negative, and with a capacity it does not conserve mass.
"""

from dataclasses import replace

import numpy as np

from particles.array_types import Floats, State
from particles.errors import SimulationError
from particles.kernels.threads import crew_size, run_crew
from particles.lattice import Lattice
from particles.simulation.engines.base import Keys, Stint
from particles.simulation.engines.choice import draw_work
from particles.simulation.engines.field import FieldEngine, move_tracers
from particles.simulation.engines.stencil import NEVER, aligned_field, run_stencil, stencil_of

_CELLS_PER_THREAD = 8192


class Laplacian(FieldEngine):
    is_stochastic = False
    most_agents = 1e300
    crosses_phases = True
    meaningless_keys = (
        *("senses", "rule", "response", "exponent", "power"),
        *("threshold", "ceiling", "radius", "delay"),
    )
    meaningless_tables = ("species", "attractor")

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        self._stencil = stencil_of(lattice)
        self._buffers = (
            aligned_field(density.size),
            aligned_field(density.size),
        )
        self._negative_at = np.array([NEVER])

    @classmethod
    def memory(cls, lattice: Lattice, agents: float, threads: int) -> float:
        return lattice.cells * (24 + 8 * lattice.z)

    def advance(self, stint: Stint) -> None:
        if not self.tracers.positions.size:
            self._advance_field(stint)
            return
        for tick in range(stint.tick, stint.tick + stint.ticks):
            step = replace(stint, tick=tick, ticks=1, phase=stint.schedule.at(tick)[0])
            self._advance_tracers(step)
            self._advance_field(step)

    def _advance_tracers(self, step: Stint) -> None:
        # The move law knows no negative densities.
        seen = np.maximum(self.density, 0.0, out=self._buffers[0])
        around = step.around._replace(S=seen, C=seen)
        scratch = self._work_for(1)[0], draw_work()
        run_crew(1, lambda w: move_tracers(w, step.law, around, self.tracers, step.tick, *scratch))

    def _advance_field(self, stint: Stint) -> None:
        laws = np.array([(law.D, law.gamma, law.capacity) for law in stint.laws])
        phases = stint.schedule.phases(stint.tick, stint.ticks)
        worth_starting = crew_size(self.threads, self.lattice.cells * stint.ticks / 20)
        workers = min(worth_starting, max(1, self.lattice.cells // _CELLS_PER_THREAD))
        mishaps = np.tile([self._negative_at[0], NEVER], (workers, 1))
        C, after = self._buffers
        C[:] = self.density
        step = C, after, self._stencil, laws, phases, stint.tick
        run_crew(workers, lambda worker: run_stencil(worker, *step, mishaps[worker.number]))
        self.density[:] = after if stint.ticks % 2 else C
        self._negative_at[0], overflow_at = mishaps.min(axis=0).tolist()
        if overflow_at != NEVER:
            law = stint.laws[stint.schedule.at(overflow_at - 1)[0]]
            raise SimulationError(
                f"The laplacian engine overflowed at tick {overflow_at:,}. With D = {law.D:g} and "
                f"gamma = {law.gamma:g}, anti-diffusion grows the finest ripples without bound. "
                'Use fewer ticks, a smaller gamma, or engine = "meanfield", which stays bounded.'
            )

    def state(self) -> State:
        return super().state() | {"negative_at": self._negative_at}

    def warnings(self) -> list[str]:
        if self._negative_at[0] == NEVER:
            return []
        return [
            f"The density went negative at tick {self._negative_at[0]:,}. The paper's equations "
            'allow that; engine = "meanfield" does not.'
        ]

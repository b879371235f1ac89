"""The `laplacian` engine: the paper's equations as printed.

    C += (D − γ) ΔC,    or with a capacity K,    C += (D − γ c (1 − c)) ΔC  where c = C / K

It can go negative, and with a capacity it does not conserve mass.
"""

import math

import numpy as np

from particles.array_types import Floats, Integers, State
from particles.kernels.stages import laplacian
from particles.kernels.stages.laplacian import NEGATIVE, NEVER, OVERFLOW
from particles.kernels.stencil import stencil_of
from particles.kernels.step import Step, aligned_zeros, for_each_thread
from particles.lattice import Lattice
from particles.simulation.engines.base import Keys, Situation
from particles.simulation.engines.field import FieldEngine

_CELLS_PER_THREAD = 8192
_MOST_CELLS_KEPT_TWICE = 2**17
# Rows a whole number of pages apart would fight for the same sets of the cache.
_ROW_GAP = 264


class Laplacian(FieldEngine):
    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        middle = np.ravel_multi_index([n // 2 for n in lattice.shape], lattice.shape)
        self._stencil = stencil_of(lattice.neighbours, int(middle))
        row = density.size + -density.size % 8 + _ROW_GAP
        fields = 4 if threads > 1 and lattice.cells <= _MOST_CELLS_KEPT_TWICE else 2
        self._fields = aligned_zeros(fields * row, np.float64).reshape(fields, row)
        self._mishaps = for_each_thread(threads, NEVER)

    @staticmethod
    def threads_worth(lattice: Lattice, agents: float, threads: int) -> int:
        return max(1, min(threads, lattice.cells // _CELLS_PER_THREAD))

    def steps(self, situation: Situation) -> list[Step]:
        law, cells = situation.law, self.lattice.cells
        rates = law.D, law.gamma, 1 / law.capacity if law.capacity else 0.0
        job = laplacian.Sweeping(self._fields, cells, self._stencil, *rates, self._mishaps)
        if not self.positions.size:
            return [Step(laplacian.sweep, job)]
        # The move law knows no negative densities. `density` is free until the closing steps.
        clip = Step(laplacian.read_field, laplacian.Reading(self._fields, 0.0, self.density))
        return [clip, *self._tracer_steps(situation), Step(laplacian.sweep, job)]

    def begin_batch(self, tick: int) -> None:
        self._fields[tick % 2 :: 2, : self.density.size] = self.density

    def closing_steps(self) -> list[Step]:
        return [
            Step(laplacian.read_field, laplacian.Reading(self._fields, -math.inf, self.density))
        ]

    def overflow_tick(self) -> int | None:
        tick = int(self._mishaps[:, OVERFLOW].min())
        return None if tick == NEVER else tick

    def state(self) -> State:
        return super().state() | {"negative_at": self._negative_at()}

    def warnings(self) -> list[str]:
        if (tick := self._negative_at()[0]) == NEVER:
            return []
        return [
            f"The density went negative at tick {tick:,}. The paper's equations allow that; "
            'engine = "meanfield" does not.'
        ]

    def _negative_at(self) -> Integers:
        """The earliest of all threads, kept in the first one's place."""
        self._mishaps[0, NEGATIVE] = self._mishaps[:, NEGATIVE].min()
        return self._mishaps[:1, NEGATIVE]

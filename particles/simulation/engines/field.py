"""What the engines that hold a number for each cell share: tracers."""

import numpy as np

from particles.array_types import Floats, State
from particles.kernels.pairs import NO_PAIRS
from particles.kernels.sampling.philox import uniforms
from particles.kernels.step import Step
from particles.lattice import Lattice
from particles.simulation.engines.base import Engine, Keys, Situation


class FieldEngine(Engine):
    """Its tracks are tracers, which draw from the same p as agents but leave the field alone."""

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        self.positions = np.zeros(0, np.uint32)
        if tracks and density.any():
            running = np.cumsum(density)
            draws = uniforms(keys.following, tracks) * running[-1]
            self.positions = np.searchsorted(running, draws).astype(np.uint32)
        self.followed = np.arange(self.positions.size)

    def state(self) -> State:
        return super().state() | {"tracers": self.positions}

    def _tracer_steps(self, situation: Situation) -> list[Step]:
        if not self.positions.size:
            return []
        return self._walker_steps(situation, self.keys.tracers, np.zeros(0), NO_PAIRS)

"""What the engines that hold a number for each cell share: tracers."""

import numpy as np

from particles.array_types import Cells, Floats, State
from particles.kernels.jit import jit
from particles.kernels.law import BATCH, Law, LawWork, Surroundings
from particles.kernels.sampling.philox import uniforms
from particles.kernels.threads import Worker, share
from particles.lattice.base import Lattice
from particles.simulation.engines.base import Engine, Keys
from particles.simulation.engines.choice import DrawWork, Walkers, choose_targets, new_walkers


class FieldEngine(Engine):
    """Its tracks are tracers, which draw from the same p as agents but leave the field alone."""

    def __init__(
        self, lattice: Lattice, density: Floats, keys: Keys, tracks: int, threads: int
    ) -> None:
        super().__init__(lattice, density, keys, tracks, threads)
        starts = np.zeros(0, np.uint32)
        if tracks and density.any():
            running = np.cumsum(density)
            draws = uniforms(keys.following, tracks) * running[-1]
            starts = np.searchsorted(running, draws).astype(np.uint32)
        self.tracers = new_walkers(starts, lattice.z, keys.tracers)

    def followed(self) -> Cells:
        return self.tracers.positions

    def state(self) -> State:
        return super().state() | {"tracers": self.tracers.positions}


@jit
def move_tracers(
    worker: Worker,
    law: Law,
    around: Surroundings,
    tracers: Walkers,
    tick: int,
    law_work: LawWork,
    work: DrawWork,
) -> None:
    choose_targets(worker, law, around, tracers, tick, law_work, work)
    start, stop = share(worker, tracers.positions.size, BATCH)
    for tracer in range(start, stop):
        tracers.positions[tracer] = tracers.targets[tracer]

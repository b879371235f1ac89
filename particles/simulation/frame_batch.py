"""Room for the frames of one batch of ticks, and the steps that fill it."""

from functools import cached_property

import numpy as np

from particles.array_types import Floats
from particles.kernels.stages.frames import Framing, copy_frame
from particles.kernels.step import Step
from particles.simulation.engines.base import Engine
from particles.simulation.recorders import Snapshots

# Enough to make the return to Python rare, and few enough to be handed on from the cache.
_BYTES_IN_BATCH = 2**20


class FrameBatch:
    def __init__(self, engines: list[Engine], signal: Floats, *, are_counts: bool) -> None:
        self._engines, self._cells, self._signal = engines, engines[0].density.size, signal
        width, tracks = len(engines) * self._cells, sum(e.followed.size for e in engines)
        # A small group is often recorded in every tick, where its frames cost more than its moves.
        is_small = are_counts and max(width, *(e.density.sum() for e in engines)) < 2**16
        places = np.dtype(np.uint16 if is_small else np.int64)
        counts = places if are_counts else np.dtype(np.float64)
        parts = (width, counts), (tracks, places), (signal.size, signal.dtype)
        self.capacity = max(1, _BYTES_IN_BATCH // sum(n * kind.itemsize for n, kind in parts))
        self._densities, self._tracks, self._signals = (
            np.empty((self.capacity, n), kind) for n, kind in parts
        )
        self._when = np.zeros(2, np.int64)

    @cached_property
    def steps(self) -> list[Step]:
        steps, first_track = [], 0
        for k, engine in enumerate(self._engines):
            job = Framing(
                batch=self._when,
                density=engine.density,
                first_cell=k * self._cells,
                densities=self._densities,
                positions=engine.positions,
                followed=engine.followed,
                first_track=first_track,
                tracks=self._tracks,
            )
            steps.append(Step(copy_frame, job))
            first_track += engine.followed.size
        if self._signal.size:
            job = job._replace(density=self._signal, densities=self._signals, first_cell=0)
            steps.append(Step(copy_frame, job._replace(followed=job.followed[:0])))
        return steps

    def begin(self, first_frame: int, every: int) -> None:
        self._when[:] = first_frame, every

    def taken_until(self, tick: int) -> Snapshots:
        ticks = np.arange(self._when[0], tick + 1, self._when[1])
        shape = ticks.size, len(self._engines), self._cells
        density = self._densities[: ticks.size].reshape(shape)
        return Snapshots(ticks, density, self._tracks[: ticks.size], self._signals[: ticks.size])

    def take_now(self, tick: int) -> Snapshots:
        self.begin(tick, 1)
        for step in self.steps:
            step.run_alone(1, tick)
        return self.taken_until(tick)

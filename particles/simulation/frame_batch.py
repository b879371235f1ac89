"""Room for the frames of one batch of ticks, and the steps that fill it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats
from particles.kernels.stages.frames import Framing, copy_frame
from particles.kernels.step import Step
from particles.simulation.engines.base import Engine
from particles.simulation.recorders import Snapshots

# For each series by its name, memory in which its next frames may be written.
Rooms = Mapping[str, NDArray[Any]]
# Enough to make the return to Python rare, and few enough to be handed on from the cache.
_BYTES_IN_BATCH = 2**20
_PIECES = 8


class FrameBatch:
    def __init__(self, engines: list[Engine], signal: Floats, *, are_counts: bool) -> None:
        self._engines, self._cells, self._signal = engines, engines[0].density.size, signal
        width, tracks = len(engines) * self._cells, sum(e.followed.size for e in engines)
        # A small group is often recorded in every tick, where its frames cost more than its moves.
        is_small = are_counts and max(width, *(e.density.sum() for e in engines)) < 2**16
        places = np.dtype(np.uint16 if is_small else np.int64)
        self._own = self._rooms = {
            "density": _new_room(width, places if are_counts else np.dtype(np.float64)),
            "tracks": _new_room(tracks, places),
            "signal": _new_room(signal.size, signal.dtype),
        }
        self._when = np.zeros(2, np.int64)

    @cached_property
    def steps(self) -> list[Step]:
        return [Step(copy_frame, job, pieces=_PIECES) for job in self._jobs(self._own)]

    def begin(self, first_frame: int, every: int, offered: Rooms) -> int:
        """Return the tick of the last frame that there is room for.

        Large frames go straight to their series, as a second copy would take one thread alone.
        """
        self._when[:] = first_frame, every
        taken = {
            name: offered[name].reshape(-1, own.shape[1])
            for name, own in self._own.items()
            if len(offered.get(name, ())) > len(own) and offered[name].dtype == own.dtype
        }
        if taken or self._rooms is not self._own:
            rooms = self._own | taken if taken else self._own
            for step, job in zip(self.steps, self._jobs(rooms), strict=True):
                step.change_job(job)
            self._rooms = rooms  # Last, so that a change cut short by Ctrl-C is made again.
        return first_frame + (min(map(len, self._rooms.values())) - 1) * every

    def taken_until(self, tick: int) -> Snapshots:
        ticks = np.arange(self._when[0], tick + 1, self._when[1])
        density, tracks, signal = (room[: ticks.size] for room in self._rooms.values())
        return Snapshots(
            ticks, density.reshape(-1, len(self._engines), self._cells), tracks, signal
        )

    def take_now(self, tick: int) -> Snapshots:
        self.begin(tick, 1, {})
        for step in self.steps:
            step.run_alone(1, tick)
        return self.taken_until(tick)

    def _jobs(self, rooms: Rooms) -> Iterator[Framing]:
        first_track = 0
        for k, engine in enumerate(self._engines):
            job = Framing(
                batch=self._when,
                density=engine.density,
                first_cell=k * self._cells,
                densities=rooms["density"],
                positions=engine.positions,
                followed=engine.followed,
                first_track=first_track,
                tracks=rooms["tracks"],
            )
            yield job
            first_track += engine.followed.size
        if self._signal.size:
            job = job._replace(density=self._signal, densities=rooms["signal"], first_cell=0)
            yield job._replace(followed=job.followed[:0])


def _new_room(width: int, kind: np.dtype[Any]) -> NDArray[Any]:
    return np.empty((max(1, _BYTES_IN_BATCH // max(1, width * kind.itemsize)), width), kind)

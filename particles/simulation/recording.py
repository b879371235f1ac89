"""When frames fall: a world, together with the series that record it."""

from collections.abc import Callable, Iterator
from typing import Generic, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Integers
from particles.host import interrupts_held
from particles.scenario.frames import frame_interval
from particles.simulation.recorders import RECORDERS, Labels, Snapshots
from particles.simulation.world import World


class Series(Protocol):
    def extend(self, ticks: Integers, observations: NDArray[np.generic]) -> None:
        """Keep a copy of one observation for each tick."""

    def room(self) -> NDArray[np.generic]:
        """Where the next observations will be kept. Any that are made there need no copy."""


AnySeries = TypeVar("AnySeries", bound=Series)


class Recording(Generic[AnySeries]):
    """A world that is past tick 0 comes with series that already hold its frames so far."""

    def __init__(self, world: World, new_series: Callable[[str, Labels], AnySeries]) -> None:
        self.world, self._every, now = world, frame_interval(world.scenario), world.snapshot()
        labels = {name: recorder.labels(world.setup, now) for name, recorder in RECORDERS.items()}
        self.series = {
            name: new_series(name, dims) for name, dims in labels.items() if dims is not None
        }
        self._last_frame = world.tick // self._every * self._every
        if world.tick == 0:
            self._record(now)

    def advance_to(self, tick: int) -> Iterator[int]:
        """Yield the tick reached, several times a second, at moments fit for a checkpoint."""
        world = self.world
        world.refresh_response()
        while world.tick < tick:
            world.prepare()
            rooms = {name: series.room() for name, series in self.series.items()}
            with interrupts_held():
                self._record(world.run_batch(tick, self._every, rooms))
            if world.failure is None:
                yield world.tick

    def record_now(self) -> None:
        """Make the present a frame, if it is not one already."""
        if self._last_frame != self.world.tick and self.world.failure is None:
            with interrupts_held():
                self._record(self.world.snapshot())

    def set_interval(self, every: int) -> None:
        """Go on as if the scenario had asked for these frames. The caller drops any others."""
        world = self.world
        record = world.scenario.record.model_copy(update={"every": every})
        world.setup = world.setup.with_scenario(
            world.scenario.model_copy(update={"record": record})
        )
        self._every, self._last_frame = every, world.tick // every * every

    def go_on_with(self, world: World) -> None:
        """After an intervention. A frame of this very tick is taken again, and replaces the old."""
        with interrupts_held():
            self.world = world
            if self._last_frame == world.tick:
                self._record(world.snapshot())

    def _record(self, snapshots: Snapshots) -> None:
        if snapshots.ticks.size:
            for name, series in self.series.items():
                series.extend(snapshots.ticks, RECORDERS[name].observe(self.world.setup, snapshots))
            self._last_frame = int(snapshots.ticks[-1])

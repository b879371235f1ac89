"""A simulation for watching: it may run without end, and keeps its mean field in step."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from particles.kernels.responses.custom import ResponseFunction
from particles.runs.shelf import Shelf
from particles.runs.stepping import Simulation
from particles.runs.tables import transitions_table
from particles.scenario.frames import frame_interval
from particles.scenario.keys import Record
from particles.scenario.model import Scenario
from particles.scenario.setup import Setup
from particles.simulation import Snapshots, World, with_more_agents

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike

_BYTES_OF_FRAMES = 2**26
_FEWEST_FRAMES, _MOST_FRAMES = 4, 128


class WatchedSimulation(Simulation):
    """Its memory stays level: frames thin out as it goes, and past phases' moves go to the disk.

    The mean field starts from the agents' own first frame, and meets the same changes and the same
    newcomers. An engine without agents has none.
    """

    def __init__(
        self, scenario: Scenario, *, threads: int | None, response: ResponseFunction | None
    ) -> None:
        super().__init__(scenario, threads=threads, response=response)
        frame_bytes = 8 * sum(part.size for part in self._world.snapshot())
        self._most_frames = min(_MOST_FRAMES, max(_FEWEST_FRAMES, _BYTES_OF_FRAMES // frame_bytes))
        self._shelf, self._phases_shelved = Shelf(), 0
        self._mean_field: World | None = None
        if self.setup.engine.is_stochastic:
            setup = self.setup.with_scenario(self._as_mean_field())
            self._mean_field = World(setup, 1, response, density=self._world.density)

    @property
    def setup(self) -> Setup:
        return self._world.setup

    def snapshots(self) -> list[Snapshots]:
        """The present, and that of any mean field. Their memory is used again by the next tick."""
        return [world.snapshot() for world in (self._world, self._mean_field) if world]

    def transitions_in(self, phase: int, species: int) -> pd.DataFrame | None:
        """None if moves are not counted."""
        sums = self._world.move_sums([phase])[species : species + 1]
        return transitions_table(sums, [], self.setup.lattice.z) if sums else None

    def advance(self, ticks: int | None = None, *, progress: bool = False) -> None:
        end = self.scenario.ticks if ticks is None else self.tick + ticks
        while end >= self._most_frames * (every := frame_interval(self.scenario)):
            self._recording.set_interval(2 * every)
            for series in self._recording.series.values():
                series.thin(2 * every)
        super().advance(ticks, progress=progress)
        if self._mean_field:
            self._mean_field.refresh_response()
            self._mean_field.advance_to(self.tick)

    def change(self, **keys: Any) -> None:
        super().change(**keys)
        # The phase that has just ended may not be packed until the next has begun.
        while self._phases_shelved < len(self.scenario.phase) - 2:
            for statistics in self._world.statistics:
                statistics.shelve(self._phases_shelved, self._shelf.put)
            self._phases_shelved += 1
        if self._mean_field:
            self._mean_field.set_phases(self._as_mean_field())

    def add_agents(
        self, agents: ArrayLike, *, at: ArrayLike | None = None, species: str | None = None
    ) -> None:
        super().add_agents(agents, at=at, species=species)
        if self._mean_field:
            self._mean_field = with_more_agents(self._mean_field, agents, at, species)

    def _as_mean_field(self) -> Scenario:
        return self.scenario.model_copy(update={"engine": "meanfield", "record": Record()})

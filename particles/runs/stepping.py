"""A simulation that is stepped from Python."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from particles import limits
from particles.errors import InputError
from particles.host import follow
from particles.kernels.responses.custom import ResponseFunction
from particles.runs.memory_series import MemorySeries
from particles.runs.results import data_arrays, run_of
from particles.runs.run import Run
from particles.runs.tables import transitions_of
from particles.scenario.frames import frame_count
from particles.scenario.history import changed_at
from particles.scenario.model import Scenario
from particles.simulation import RECORDERS, Recording, World, density_labels, new_world

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


def record_in_memory(world: World) -> Recording[MemorySeries]:
    frames = frame_count(world.scenario)
    return Recording(world, lambda _name, labels: MemorySeries(labels, frames))


class Simulation:
    """Advance some ticks, look at the state, change a parameter, go on.

    However the ticks are split between calls, the result has the same bits as `simulate`.
    """

    def __init__(
        self,
        scenario: Scenario,
        *,
        threads: int | None = None,
        response: ResponseFunction | None = None,
    ) -> None:
        self._world = new_world(scenario, threads, response, out=None)
        self._recording = record_in_memory(self._world)

    @property
    def scenario(self) -> Scenario:
        """The resolved scenario, with any changes."""
        return self._world.scenario

    @property
    def tick(self) -> int:
        return self._world.tick

    @property
    def density(self) -> xr.DataArray:
        """A copy of the density now."""
        setup, snapshot = self._world.setup, self._world.snapshot()
        now = MemorySeries(density_labels(setup), 1)
        now.extend(snapshot.ticks, RECORDERS["density"].observe(setup, snapshot))
        return data_arrays({"density": now.frames()}, setup.lattice)["density"].isel(tick=0)

    @property
    def transitions(self) -> pd.DataFrame:
        """The move statistics so far."""
        return transitions_of(self._world)

    def advance(self, ticks: int | None = None, *, progress: bool = False) -> None:
        """Run `ticks` more ticks; by default, to the end of the scenario.

        Past the end, the last phase goes on, or with `repeat` the phases keep cycling.
        """
        if ticks is None:
            ticks = max(0, self.scenario.ticks - self.tick)
        if not 0 <= ticks <= limits.TICKS or ticks != int(ticks):
            raise InputError(f"ticks should be a whole number from 0 up, not {ticks!r}")
        end = self.tick + int(ticks)
        follow(self._recording.advance_to(end), "Ticks", end, visibly=progress)

    def change(self, **keys: Any) -> None:
        """Start a new phase now, like the one in force but for `keys`. It replaces any to come."""
        self._world.set_phases(changed_at(self.scenario, self.tick, keys))

    def to_run(self) -> Run:
        """All that was recorded so far, with the present as its last frame."""
        return run_of(self._recording, copy=True)

"""A simulation that is stepped from Python."""

from __future__ import annotations

import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from particles import limits
from particles.errors import InputError
from particles.host import follow
from particles.kernels.responses.custom import ResponseFunction
from particles.runs.memory_series import MemorySeries
from particles.runs.results import data_arrays, run_of
from particles.runs.run import Run
from particles.runs.saving import save
from particles.runs.tables import transitions_of
from particles.scenario.frames import frame_count
from particles.scenario.history import changed_at, unheeded
from particles.scenario.model import Scenario
from particles.simulation import (
    RECORDERS,
    Recording,
    World,
    new_world,
    with_attractor,
    with_fewer_agents,
    with_more_agents,
)

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from numpy.typing import ArrayLike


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
        self._recording = record_in_memory(new_world(scenario, threads, response, out=None))

    @property
    def _world(self) -> World:
        return self._recording.world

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
        return self._now("density")

    @property
    def signal(self) -> xr.DataArray | None:
        """A copy of the signal now, if the scenario has one."""
        return self._now("signal") if self.scenario.signal else None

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
        """Start a new phase now, like the one in force but for `keys`. It replaces any to come.

        A species' own rates come before the phase's: change them with
        `species={"name": {"gamma": 0}}`, and the attractor's with `attractor={"weight": 2}`.
        """
        scenario = changed_at(self._world.setup, self.tick, keys)
        for message in unheeded(self._world.setup.with_scenario(scenario), keys):
            warnings.warn(message, stacklevel=2)
        self._world.set_phases(scenario)

    def set_attractor(self, field: ArrayLike) -> None:
        """Replace the attractor's field by an array of the lattice's shape. Its weights stay."""
        self._recording.go_on_with(with_attractor(self._world, field))

    def add_agents(
        self, agents: ArrayLike, *, at: ArrayLike | None = None, species: str | None = None
    ) -> None:
        """Add agents, which are not followed.

        Args:
            agents: how many; or an array, with the number for each cell.
            at: a cell, as in (y, x), or a site's name; or a mask or field, in proportion to which
                they are scattered. By default, anywhere.
            species: its name, if there are several.
        """
        self._recording.go_on_with(with_more_agents(self._world, agents, at, species))

    def remove_agents(
        self,
        agents: ArrayLike | None = None,
        *,
        at: ArrayLike | None = None,
        species: str | None = None,
    ) -> None:
        """Remove agents, drawn by lot from those who are there. The track of a followed one ends.

        Args:
            agents: how many; or an array, with the number for each cell. By default, all.
            at: a cell, a site's name or a mask. By default, everywhere.
            species: its name. By default, any.
        """
        self._recording.go_on_with(with_fewer_agents(self._world, agents, at, species))

    def to_run(self) -> Run:
        """All that was recorded so far, with the present as its last frame."""
        return run_of(self._recording, copy=True)

    def save(self, out: str | os.PathLike[str], *, force: bool = False) -> Run:
        """Write all that was run so far as an ordinary run folder. The simulation can go on.

        `force` replaces a run that is already in `out`.
        """
        return save(self._recording, Path(out), force=force)

    def _now(self, name: str) -> xr.DataArray:
        setup, snapshot, recorder = self._world.setup, self._world.snapshot(), RECORDERS[name]
        now = MemorySeries(recorder.labels(setup, snapshot) or {}, 1)
        now.extend(snapshot.ticks, recorder.observe(setup, snapshot))
        return data_arrays({name: now.frames()}, setup.lattice)[name].isel(tick=0)

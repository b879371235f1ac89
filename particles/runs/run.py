"""The result of a simulation."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

from particles.kernels.responses.custom import ResponseFunction
from particles.scenario.model import Scenario
from particles.scenario.setup import Setup, setup_of

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

Value = TypeVar("Value")


class Deferred(Generic[Value]):
    """A dataclass field that is given a value, or a function that makes it on first use."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: Any = None) -> Value:
        if instance is None:
            raise AttributeError(self._name)  # This tells a dataclass that there is no default.
        fields = vars(instance)
        if callable(held := fields[self._name]):
            fields[self._name] = held()
        return cast(Value, fields[self._name])

    def __set__(self, instance: object, value: Value | Callable[[], Value]) -> None:
        vars(instance)[self._name] = value


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Run:
    """What `simulate`, `resume` and `open_run` return.

    Attributes:
        scenario: resolved, with its seed; `simulate(run.scenario)` gives the same run again.
        recorded: each recorder's frames, by its name. `density` is always among them.
        transitions: phase, c_i, c_j, trials, moves; c_i and c_j are trial-weighted means.
        tracks: agent, tick, x[, y[, z]], at each frame.
        complete: False for a stored run that was cut short.
        warnings: what the engine has to say of this run.
        provenance: the versions that made it, and the name of any response function.
        folder: where it is stored, if it is.
        response: the user's own response function, where this process has it.
        interventions: the tick of each change by hand, and what was done. A run with any cannot be
            replayed from its scenario alone.
    """

    scenario: Scenario
    # Importing pandas and xarray takes longer than a small run, so each waits until it is needed.
    recorded: Deferred[Mapping[str, xr.DataArray]] = Deferred()
    transitions: Deferred[pd.DataFrame] = Deferred()
    tracks: Deferred[pd.DataFrame] = Deferred()
    complete: bool
    warnings: tuple[str, ...]
    provenance: Mapping[str, str]
    folder: Path | None = None
    response: ResponseFunction | None = None
    interventions: tuple[tuple[int, str], ...] = ()
    _setup: Setup | None = None

    @cached_property
    def setup(self) -> Setup:
        """The lattice, populations and schedule, for our own analysis. It is not public."""
        is_own = self._setup is not None and self._setup.scenario is self.scenario
        return self._setup if self._setup and is_own else setup_of(self.scenario)

    @property
    def density(self) -> xr.DataArray:
        """The frames, with dims (tick, x), (tick, y, x) or (tick, z, y, x); lazy when on disk."""
        return self.recorded["density"]

    @property
    def signal(self) -> xr.DataArray | None:
        """The frames of the signal, if the scenario has one."""
        return self.recorded.get("signal")

    def __repr__(self) -> str:
        shown = ("scenario", "complete", "warnings", "folder")
        return f"Run({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

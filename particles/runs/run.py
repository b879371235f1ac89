"""The result of a simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import pandas as pd
import xarray as xr

from particles.kernels.responses.custom import ResponseFunction
from particles.scenario.model import Scenario
from particles.scenario.setup import Setup, setup_of


@dataclass(frozen=True, eq=False, kw_only=True)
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
    """

    scenario: Scenario
    recorded: Mapping[str, xr.DataArray] = field(repr=False)
    transitions: pd.DataFrame = field(repr=False)
    tracks: pd.DataFrame = field(repr=False)
    complete: bool
    warnings: tuple[str, ...]
    provenance: Mapping[str, str] = field(repr=False)
    folder: Path | None = None
    response: ResponseFunction | None = field(default=None, repr=False)
    _setup: Setup | None = field(default=None, repr=False)

    @cached_property
    def setup(self) -> Setup:
        """The lattice, populations and schedule, for our own analysis. It is not public."""
        is_own = self._setup is not None and self._setup.scenario is self.scenario
        return self._setup if self._setup and is_own else setup_of(self.scenario)

    @property
    def density(self) -> xr.DataArray:
        """The frames, with dims (tick, x), (tick, y, x) or (tick, z, y, x); lazy when on disk."""
        return self.recorded["density"]

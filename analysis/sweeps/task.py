"""One run, as a worker performs it."""

import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from analysis.sweeps.measures import Measures, measure
from analysis.sweeps.plan import Parcel
from particles import InputError, Run, Simulation, SimulationError
from particles.scenario import validate, write_inputs


@dataclass(frozen=True)
class Outcome:
    """`is_final` is False for a failure that another try, or another machine, might not have."""

    measures: Measures = field(default_factory=dict)
    error: str = ""
    is_final: bool = True
    density: xr.DataArray | None = None


@dataclass(frozen=True)
class Task:
    parcel: Parcel
    seed: int
    keeps_frames: bool

    def perform(self) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="weber-") as folder:
            try:
                run = self._run(Path(folder))
                return Outcome(measure(run), density=run.density if self.keeps_frames else None)
            except Exception as error:  # Whatever it is, the other runs go on.
                is_ours = isinstance(error, InputError | SimulationError)
                cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
                return Outcome(
                    error=cause.replace(folder, "."), is_final=isinstance(error, SimulationError)
                )

    def _run(self, folder: Path) -> Run:
        write_inputs(folder, self.parcel.files)
        data = json.loads(self.parcel.scenario)
        # What is recorded changes no move, and the measures need only the first and last frames.
        changes = {"seed": self.seed, "record.tracks": 0}
        if not self.keeps_frames:
            changes["record.every"] = data["repeat"] * sum(one["ticks"] for one in data["phase"])
        simulation = Simulation(
            validate(data, changes, origin="scenario", folder=folder), threads=1
        )
        simulation.advance()
        return simulation.to_run()

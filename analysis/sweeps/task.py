"""One run, as a worker performs it."""

import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

from analysis.sweeps.planning.packed import PackedScenario
from analysis.sweeps.results.measures import measure
from analysis.sweeps.results.outcome import Outcome
from particles import InputError, Run, Simulation, SimulationError
from particles.scenario import validate, write_inputs


@dataclass(frozen=True)
class Task:
    scenario: PackedScenario
    seed: int
    keeps_frames: bool

    def __call__(self) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="weber-") as folder:
            try:
                run = self._run(Path(folder))
                density = run.density.reset_coords(drop=True) if self.keeps_frames else None
                return Outcome(measure(run), density=density)
            except Exception as error:  # Whatever it is, the other runs go on.
                is_ours = isinstance(error, InputError | SimulationError)
                cause = str(error) if is_ours else f"{type(error).__name__}: {error}"
                return Outcome(
                    error=cause.replace(folder, "."), is_final=isinstance(error, SimulationError)
                )

    def _run(self, folder: Path) -> Run:
        write_inputs(folder, self.scenario.files)
        data = json.loads(self.scenario.keys)
        # What is recorded changes no move, and the measures need only the first and last frames.
        changes = {"seed": self.seed, "record.tracks": 0}
        if not self.keeps_frames:
            changes["record.every"] = data["repeat"] * sum(one["ticks"] for one in data["phase"])
        simulation = Simulation(
            validate(data, changes, origin="scenario", folder=folder), threads=1
        )
        simulation.advance()
        return simulation.to_run()

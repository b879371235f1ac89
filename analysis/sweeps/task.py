"""One run, as a worker performs it."""

import functools
import json
import tempfile
from dataclasses import dataclass
from pathlib import Path

from analysis.sweeps.planning.functions import PackedFunction
from analysis.sweeps.planning.packed import PackedScenario
from analysis.sweeps.results.measures import measure
from analysis.sweeps.results.outcome import Outcome, cause_of
from analysis.sweeps.results.own import take
from particles import Simulation, SimulationError
from particles.scenario import validate, write_inputs

# Each copy of a response would be compiled anew, so a worker keeps the one that it has.
_loaded_once = functools.lru_cache(maxsize=4)(PackedFunction.load)


@dataclass(frozen=True)
class Task:
    """`keys` are the varied ones, whose columns no measure may take."""

    scenario: PackedScenario
    seed: int
    keeps_frames: bool
    response: PackedFunction | None
    measures: tuple[PackedFunction, ...]
    keys: list[str]

    def __call__(self) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="weber-") as folder:
            try:
                simulation = self._simulation(Path(folder))
                simulation.advance()
                own, own_error = take(self.measures, simulation.to_run, self.keys)
                run = simulation.to_run()
                density = run.density.reset_coords(drop=True) if self.keeps_frames else None
                return Outcome(measure(run), density=density, own=own, own_error=own_error)
            except Exception as error:  # Whatever it is, the other runs go on.
                cause = cause_of(error).replace(folder, ".")
                return Outcome(error=cause, is_final=isinstance(error, SimulationError))

    def _simulation(self, folder: Path) -> Simulation:
        write_inputs(folder, self.scenario.files)
        data = json.loads(self.scenario.keys)
        # What is recorded changes no move, and built-in measures need only two frames.
        changes = {"seed": self.seed} | ({} if self.measures else {"record.tracks": 0})
        if not (self.keeps_frames or self.measures):
            changes["record.every"] = data["repeat"] * sum(one["ticks"] for one in data["phase"])
        scenario = validate(data, changes, origin="scenario", folder=folder)
        response = None if self.response is None else _loaded_once(self.response)
        return Simulation(scenario, threads=1, response=response)

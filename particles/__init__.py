"""Lattice agents that diffuse and climb density gradients by Weber's law."""

from particles.errors import InputError, SimulationError
from particles.runs.reader import open_run
from particles.runs.run import Run
from particles.runs.stepping import Simulation
from particles.runs.verbs import resume, simulate
from particles.scenario.load import load_scenario
from particles.scenario.model import Scenario

__all__ = [
    "InputError",
    "Run",
    "Scenario",
    "Simulation",
    "SimulationError",
    "load_scenario",
    "open_run",
    "resume",
    "simulate",
]

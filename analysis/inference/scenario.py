"""A scenario with the fitted values, to simulate beside the data."""

import math
from pathlib import Path

import numpy as np

from analysis.fitting.result import WeberFit
from analysis.inference.walks import Walks
from particles import Scenario
from particles.folders import INPUTS, replacing
from particles.scenario import to_toml

SCENARIO = "scenario.toml"
_MOST_TICKS = 10_000
# The simulated run records every tick, and so is kept to this many values in all.
_MOST_RECORDED = 10**7


def write_scenario(fit: WeberFit, walks: Walks, seed: int, folder: Path) -> str:
    """Write the file and its inputs, and return its text. D must be known."""
    lattice, agents = walks.lattice, max(1, round(float(walks.present.mean())))
    (folder / INPUTS).mkdir(exist_ok=True)

    def saved(name: str, field: np.ndarray) -> Path:
        np.save(path := (folder / INPUTS / name).absolute(), field.reshape(lattice.shape))
        return path

    walls = {} if lattice.is_open.all() else {"mask": saved("arena.npy", lattice.is_open * 1.0)}
    boundary = ["periodic" if wraps else "reflecting" for wraps in lattice.periodic]
    occupancy = saved("occupancy.npy", walks.visits / walks.frames)
    ticks = min(walks.frames - 1, _MOST_TICKS, _MOST_RECORDED // max(agents, lattice.cells))
    phase = {
        "ticks": max(ticks, 1),
        "D": min(float(f"{fit.D.value:.4g}"), 1 / lattice.z),
        "gamma": float(f"{fit.gamma.value:.4g}") if fit.gamma.value > 0 else 0.0,
    }
    scenario = {
        "title": "The law fitted to the tracks",
        "seed": seed % 2**63,
        "lattice": {"shape": lattice.shape, "boundary": boundary, **walls},
        "initial": {"kind": "file", "path": occupancy, "agents": agents},
        "phase": [phase],
        "record": {"every": 1, "tracks": agents},
    }
    comments = "".join(f"# {line}\n" for line in _comments(fit, walks))
    text = f"{comments}\n{to_toml(Scenario.model_validate(scenario))}"
    with replacing(folder / SCENARIO) as file:
        file.write(text.encode())
    return text


def _comments(fit: WeberFit, walks: Walks) -> list[str]:
    lines = [
        f"A cell is {walks.mesh.cell:g} wide in the tracks' unit; a tick is {walks.step} frame(s).",
        "Agents start from the mean occupancy, and then sense only each other.",
    ]
    if math.isnan(fit.gamma.value):
        lines.append("The tracks cannot tell gamma, so it is left out: this is diffusion alone.")
    elif fit.gamma.value < 0:
        lines.append(f"The fitted gamma is {fit.gamma.value:.4g}. The simulator has no avoidance,")
        lines.append("so it is left out: this is diffusion alone.")
    if fit.shape != "uphill":
        lines.append("The fit was two-sided, but the simulator's law is the uphill one.")
    return lines

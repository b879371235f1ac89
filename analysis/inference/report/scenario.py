"""Scenarios with the fitted values, to simulate beside the data."""

import io
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from analysis.inference.continuous.response import Response
from analysis.inference.findings import Workings
from analysis.inference.lattice.arena import mesh_over
from analysis.inference.lattice.fit import LatticeFit
from analysis.inference.positions import Positions, spread_over
from particles import Scenario
from particles.array_types import Flags, Floats
from particles.folders import INPUTS, replace_files, replacing
from particles.scenario import to_toml

SCENARIO, LAW = "scenario.toml", "fitted-law.toml"
_MOST_TICKS = 10_000
# The simulated run records every tick, and so is kept to this many values in all.
_MOST_RECORDED = 10**7
_CELLS_IN_A_RADIUS, _MOST_FINE_CELLS = 4, 2**14
_SHARE_MOVING = 0.3


@dataclass(frozen=True)
class _Draft:
    title: str
    comments: list[str]
    prefix: str  # Of its files in inputs/.
    occupancy: Floats  # The mean count, in the lattice's shape.
    is_open: Flags
    periodic: tuple[bool, ...]
    ticks: int
    law: dict[str, float]

    @property
    def inputs(self) -> dict[str, Floats]:
        walls = (
            {}
            if self.is_open.all()
            else {f"{self.prefix}arena.npy": self.is_open.astype(np.float64)}
        )
        return walls | {f"{self.prefix}occupancy.npy": self.occupancy}


def write_scenarios(made: Workings, folder: Path) -> dict[str, str]:
    """Write those that the data allow, with their inputs, and return the text of each."""
    drafts = {}
    if made.response and not math.isnan(made.response.gain):
        drafts[LAW] = _fitted_law(made.response, made.tracks.largest)
    if not math.isnan(made.lattice.fit.D.value):
        drafts[SCENARIO] = _lattice_fit(made.lattice)
    fields = {name: _npy(one) for draft in drafts.values() for name, one in draft.inputs.items()}
    paths = replace_files(folder, INPUTS, fields)
    texts = {name: _text(draft, paths, made.seed) for name, draft in drafts.items()}
    for name, text in texts.items():
        with replacing(folder / name) as file:
            file.write(text.encode())
    return texts


def _lattice_fit(found: LatticeFit) -> _Draft:
    fit, walks = found.fit, found.largest
    lattice, gamma = walks.lattice, fit.gamma.value
    comments = [
        f"A cell is {found.cell:g} wide in the tracks' unit; a tick is {found.step} frame(s).",
        "Agents start from the mean occupancy, and then sense only each other.",
    ]
    if math.isnan(gamma):
        comments.append("The tracks cannot tell gamma, so it is left out: this is diffusion alone.")
    if fit.shape != "uphill":
        comments.append("The fit was two-sided, but the simulator's law is the uphill one.")
    return _Draft(
        title="The law fitted to the tracks",
        comments=comments,
        prefix="",
        occupancy=(walks.visits / walks.frames).reshape(lattice.shape),
        is_open=lattice.is_open.reshape(lattice.shape),
        periodic=lattice.periodic,
        ticks=(walks.frames - 1) * found.every,
        law={
            "D": min(_short(fit.D.value), 1 / lattice.z),
            "gamma": 0 if math.isnan(gamma) else _short(gamma),
        },
    )


def _fitted_law(found: Response, trial: Positions) -> _Draft:
    """On cells well within the radius, agents drift as the animals do."""
    axes, extent = len(trial.place), trial.high - trial.low
    finest = extent.max() / _MOST_FINE_CELLS ** (1 / axes)
    mesh = mesh_over(trial, max(found.radius.value / _CELLS_IN_A_RADIUS, finest))
    cells = mesh.cells(trial.place[:, spread_over(trial.frame.size, 200_000)])
    use = np.bincount(cells, minlength=math.prod(mesh.shape)) / cells.size
    centres = mesh.origin[:, None] + mesh.cell * (np.indices(mesh.shape).reshape(axes, -1) + 0.5)
    is_open = (use > 0) | (trial.outline.nearest(centres)[0] >= 0) | all(trial.periodic)

    D, radius = _SHARE_MOVING / (2 * axes), found.radius.value / mesh.cell
    frames_a_tick = D * mesh.cell**2 / found.diffusion
    # An agent senses peak × (1 + C): it counts itself, and the blur's weights sum to 1.
    peak, C, power = (
        (2 * math.pi * radius**2) ** (-axes / 2),
        found.typical_density,
        found.exponent.value,
    )
    sensed, shown = peak * (1 + C), max(power, 0.0)
    gamma = D * found.gain / (found.floor + C) ** power * sensed**shown / peak
    # Its own bump falls away on every side, and hides the rises that are smaller than that fall.
    fall, rise = -math.expm1(-0.5 / radius**2), mesh.cell * found.typical_gradient
    gamma /= max(math.erfc(fall / rise / math.sqrt(2)), 0.1)
    return _Draft(
        title="The law fitted to the animals' own positions",
        comments=[
            f"A cell is {mesh.cell:.4g} wide in the tracks' unit.",
            f"A tick is {frames_a_tick:.3g} frame(s).",
            "Agents have no bodies and no momentum. They count themselves in the density, so",
            "gamma is set to match the animals' response at their median density.",
            *["No chance of a step is below 0, so they avoid each other less."] * (gamma < 0),
        ],
        prefix="law-",
        occupancy=use.reshape(mesh.shape) * trial.frame.size / trial.frames,
        is_open=is_open.reshape(mesh.shape),
        periodic=trial.periodic,
        ticks=round(trial.frames / frames_a_tick),
        law={"D": D, "gamma": _short(gamma), "exponent": _short(shown), "radius": _short(radius)},
    )


def _text(draft: _Draft, paths: dict[str, Path], seed: int) -> str:
    *mask, occupancy = (paths[name].absolute() for name in draft.inputs)
    agents = max(1, round(float(draft.occupancy.sum())))
    ticks = min(draft.ticks, _MOST_TICKS, _MOST_RECORDED // max(agents, draft.occupancy.size))
    boundary = ["periodic" if wraps else "reflecting" for wraps in draft.periodic]
    lattice: dict[str, Any] = {"shape": draft.occupancy.shape, "boundary": boundary}
    scenario = {
        "title": draft.title,
        "seed": seed % 2**63,
        "lattice": lattice | ({"mask": mask[0]} if mask else {}),
        "initial": {"kind": "file", "path": occupancy, "agents": agents},
        "phase": [{"ticks": max(ticks, 1), **draft.law}],
        "record": {"every": 1, "tracks": agents},
    }
    comments = "".join(f"# {line}\n" for line in draft.comments)
    return f"{comments}\n{to_toml(Scenario.model_validate(scenario))}"


def _npy(field: Floats) -> bytes:
    np.save(buffer := io.BytesIO(), field)
    return buffer.getvalue()


def _short(value: float) -> float:
    return float(f"{value:.4g}")

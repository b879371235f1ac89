"""The tracks of a simulated run, in memory or in its folder."""

from pathlib import Path

import numpy as np

import particles
from analysis.readers.observations import Observations, Request
from analysis.readers.sheets import FrameSheet
from analysis.readers.tidy import read_as
from particles.lattice import ROW_HEIGHT


def recognises(path: Path) -> bool:
    return (path / "run.json").is_file()


def read(path: Path, request: Request) -> Observations:
    return read_run(particles.open_run(path), request)


def read_run(run: particles.Run, request: Request) -> Observations:
    if not isinstance(run, particles.Run):
        raise request.refusal("tracks are read from a path, a DataFrame or a run. Give one.")
    request.refuse_columns("a run")
    lattice, tracks = run.scenario.lattice, run.tracks
    if lattice.geometry == "network":
        raise request.refusal("the sites of a network have no positions. Use run.transitions.")
    if tracks.empty:
        raise request.refusal("the run has no tracks. Set record.tracks, and run it again.")
    seen = read_as("run", FrameSheet(tracks, request.source), request, {})
    seen.unit = "cell"
    if lattice.geometry == "square":
        # A field from a file gives the shape, which the scenario then need not state.
        shape = list(lattice.shape or run.density.shape[-seen.position.shape[1] :])
        boundary = lattice.boundary
        boundaries = [boundary] * len(shape) if isinstance(boundary, str) else boundary
        seen.lattice = {"shape": shape, "periodic": [name == "periodic" for name in boundaries]}
        if lattice.mask is not None or lattice.disc is not None:
            seen.lattice["masked"] = True
    elif lattice.geometry == "hexagonal":
        column, row = seen.position.T
        seen.position = np.column_stack([column + row % 2 / 2, row * ROW_HEIGHT])
        seen.notes.append("Positions are the hexagons' centres; crossing an edge shows as a jump.")
    return seen

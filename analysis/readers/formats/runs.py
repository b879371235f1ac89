"""The tracks of a simulated run, in memory or in its folder."""

from pathlib import Path

import numpy as np

import particles
from analysis.readers.observations import Observations
from analysis.readers.request import Request
from analysis.readers.sheets import tidy
from analysis.readers.sheets.frame_sheet import FrameSheet
from analysis.readers.sheets.layouts import Layout
from particles.lattice import ROW_HEIGHT, Grid, Hexagonal


def recognises(path: Path) -> bool:
    return (path / "run.json").is_file()


def read(path: Path, request: Request) -> Observations:
    return read_run(particles.open_run(path), request)


def read_run(run: particles.Run, request: Request) -> Observations:
    request.refuse_columns("a run")
    lattice = run.setup.lattice
    if not isinstance(lattice, Grid):
        raise request.refusal("the sites of a network have no positions. Use run.transitions.")
    if run.tracks.empty:
        raise request.refusal("the run has no tracks. Set record.tracks, and run it again.")
    seen = tidy.read(FrameSheet(run.tracks, request), request, Layout("run"))
    seen.unit, seen.is_one_of_a_group = "cell", False
    if isinstance(lattice, Hexagonal):
        column, row = seen.position.T
        seen.position = np.column_stack([column + row % 2 / 2, row * ROW_HEIGHT])
        seen.notes.append("Positions are the hexagons' centres; crossing an edge shows as a jump.")
    else:
        seen.lattice = {"shape": list(lattice.shape), "periodic": list(lattice.periodic)}
        if not lattice.is_open.all():
            seen.lattice["masked"] = True
    return seen

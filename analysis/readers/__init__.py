"""Tracking files, recognised by content and read into one kind of table.

`folders` finds the recordings, `formats` and `sheets` read each as it stands, `cleaning` puts its
rows in order and on a clock, and `assembly` makes the table.
"""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, Union

import pandas as pd

from analysis.readers.assembly import assemble
from analysis.readers.folders import Recordings, read_paths
from analysis.readers.formats.movement import read_dataset
from analysis.readers.formats.runs import read_run
from analysis.readers.observations import AXES
from analysis.readers.request import Request, TracksWarning
from analysis.readers.sheets import read_sheet
from analysis.readers.sheets.frame_sheet import FrameSheet
from particles import Run

if TYPE_CHECKING:
    import xarray as xr

__all__ = ["AXES", "Source", "TracksWarning", "read_tracks"]

_Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Union[_Path, Sequence[_Path], pd.DataFrame, Run, "xr.Dataset"]


def read_tracks(
    source: Source,
    *,
    columns: Mapping[str, str | int] | None = None,
    interval: float | None = None,
    bodypart: str | None = None,
    min_likelihood: float = 0.6,
    dates: str | None = None,
) -> pd.DataFrame:
    """Read tracks from a tracker's files, a DataFrame, a `movement` dataset or a simulated run.

    Args:
        source: What to read. Its format is told from its content. Several paths, or a folder of
            folders, are separate trials.
        columns: The columns of a table that hold "agent", "frame", "x", "y", "z", "date" and
            "trial", by name or by position from 0; or "none" where no column does. Only those
            that cannot be recognised are needed.
        interval: Take the position nearest to each multiple of this time, in the unit of the time
            column (seconds for dates). By default the recording's own step is found.
        bodypart: The point to follow in pose files. By default, the one seen most often.
        min_likelihood: DeepLabCut points below this likelihood are missing.
        dates: "day-first" or "month-first", for dates such as 01/02/2024 that could be either.

    Returns:
        The observed rows, with columns [trial,] agent, frame, x[, y[, z]], sorted in that order.
        `trial` is there only if there are several, and each has its own identities and frames.
        Consecutive frames differ by 1. `attrs` holds "source", "format", "columns", "unit" and
        "notes"; "warnings" if there are any; and for a run on a square lattice "lattice".
    """
    paths = _paths_of(source)
    name = ", ".join(map(str, paths)) or type(source).__name__
    order = None if dates is None else str(dates).lower()
    request = Request(name, dict(columns or {}), interval, bodypart, min_likelihood, order)
    tracks = assemble(_recordings(source, paths, request), request)
    for doubt in tracks.attrs.get("warnings", ()):
        warnings.warn(f"{name}: {doubt}", TracksWarning, stacklevel=2)
    return tracks


def _paths_of(source: object) -> list[_Path]:
    given = list(source) if isinstance(source, list | tuple | Iterator) else [source]
    paths = [path for path in given if isinstance(path, str | os.PathLike)]
    return paths if len(paths) == len(given) else []


def _recordings(source: Source, paths: list[_Path], request: Request) -> Recordings:
    if paths:
        return read_paths([Path(path) for path in paths], request)
    if isinstance(source, Run):
        return {"": read_run(source, request)}
    if not isinstance(source, pd.DataFrame):
        return {"": read_dataset(source, request)}
    seen = read_sheet(FrameSheet(source, request), request)
    seen.unit = source.attrs.get("unit", seen.unit)
    seen.lattice = source.attrs.get("lattice")
    return {"": seen}

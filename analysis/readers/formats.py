"""The formats that are known, and how a path or a table finds its reader."""

from pathlib import Path
from typing import Protocol

import pandas as pd
import pyarrow as pa

from analysis.readers import (
    deeplabcut,
    idtrackerai,
    movebank,
    petrack,
    runs,
    sleap,
    tidy,
    trackmate,
    trex,
    wide,
)
from analysis.readers.hdf5 import HDF5_MARK
from analysis.readers.observations import Observations, Request
from analysis.readers.sheets import FrameSheet, Sheet, TextSheet
from particles import InputError
from particles.files import first_bytes, pickle_refusal


class FileFormat(Protocol):
    def recognises(self, path: Path) -> bool: ...
    def read(self, path: Path, request: Request) -> Observations: ...


class TableFormat(Protocol):
    def recognises(self, sheet: Sheet, request: Request) -> bool: ...
    def read(self, sheet: Sheet, request: Request) -> Observations: ...


# Tried in order. A table that none of these recognises is read as a tidy one.
FILE_FORMATS: tuple[FileFormat, ...] = (runs, trex, sleap, idtrackerai)
TABLE_FORMATS: tuple[TableFormat, ...] = (deeplabcut, trackmate, movebank, petrack, wide)

_PICKLE_MARKS = (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05")
_TRACK_SUFFIXES = {".csv", ".tsv", ".txt", ".dat", ".parquet", ".npy", ".h5", ".hdf5"}


def read_path(path: Path, request: Request) -> Observations:
    for format in FILE_FORMATS:
        if format.recognises(path):
            return format.read(path, request)
    if path.is_dir():
        file = _only_file(path)
        seen = read_path(file, request)
        seen.notes.insert(0, f"Read {file.name} in the folder.")
        return seen
    return read_sheet(_open_sheet(path, request), request)


def read_sheet(sheet: Sheet, request: Request) -> Observations:
    for format in TABLE_FORMATS:
        if format.recognises(sheet, request):
            return format.read(sheet, request)
    return tidy.read(sheet, request)


def _open_sheet(path: Path, request: Request) -> Sheet:
    start = first_bytes(path)
    if start.startswith(_PICKLE_MARKS) or path.suffix.lower() in (".pkl", ".pickle"):
        raise pickle_refusal(path, idtrackerai.INSTEAD_OF_PICKLE)
    if start.startswith(HDF5_MARK):
        raise InputError(
            f"{path} is HDF5, but neither a SLEAP analysis file nor idtracker.ai trajectories. "
            "From SLEAP, export the analysis HDF5; from DeepLabCut or elsewhere, export CSV."
        )
    if path.suffix.lower() == ".npz":
        raise InputError(f"{path} is not named as TRex names its files, such as video_id0.npz.")
    if not start.startswith(b"PAR1"):
        return TextSheet(path, request)
    try:
        return FrameSheet(pd.read_parquet(path), str(path))
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is damaged Parquet ({error}). Export it again.") from error


def _only_file(folder: Path) -> Path:
    files = [
        file
        for file in sorted(folder.glob("*"))
        if file.suffix.lower() in _TRACK_SUFFIXES
        and file.is_file()
        and not file.name.lower().startswith((".", "readme", "licen"))
    ]
    if len(files) != 1:
        found = ", ".join(file.name for file in files[:10]) or "no tracking file"
        raise InputError(f"{folder} holds {found}. Name the one file to read.")
    return files[0]

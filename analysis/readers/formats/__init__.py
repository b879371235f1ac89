"""How a file finds its reader."""

from pathlib import Path
from typing import Protocol

import pandas as pd
import pyarrow as pa

from analysis.readers.formats import foreign, idtrackerai, matrices, movement, sleap, trex
from analysis.readers.observations import Observations
from analysis.readers.request import Request
from analysis.readers.sheets import read_sheet
from analysis.readers.sheets.frame_sheet import FrameSheet
from analysis.readers.sheets.text_sheet import TextSheet
from particles import InputError
from particles.files import first_bytes


class FileFormat(Protocol):
    def recognises(self, path: Path, request: Request) -> bool: ...
    def read(self, path: Path, request: Request) -> Observations: ...


# Tried in order. A file that none of these recognises is read as a sheet.
FILE_FORMATS: tuple[FileFormat, ...] = (trex, matrices, sleap, idtrackerai, movement)


def read_file(path: Path, request: Request) -> Observations:
    foreign.refuse_known(path)
    for format in FILE_FORMATS:
        if format.recognises(path, request):
            return format.read(path, request)
    foreign.refuse_container(path)
    if not first_bytes(path).startswith(b"PAR1"):
        return read_sheet(TextSheet(path, request), request)
    try:
        frame = pd.read_parquet(path)
    except (OSError, pa.ArrowException) as error:
        raise InputError(f"{path} is damaged Parquet ({error}). Export it again.") from error
    return read_sheet(FrameSheet(frame, request), request)

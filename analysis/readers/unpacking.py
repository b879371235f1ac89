"""Zip files and workbooks, which are read as the folders that they amount to."""

import csv
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from particles import InputError
from particles.files import first_bytes
from particles.host import import_extra

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_ZIP_MARK = b"PK\x03\x04"
_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_NOT_IN_NAMES = str.maketrans(dict.fromkeys('/\\:*?"<>|', "_"))


def is_workbook(path: Path) -> bool:
    """ImageJ, for one, saves text as .xls."""
    packed = first_bytes(path).startswith((_ZIP_MARK, _OLD_EXCEL_MARK))
    return packed and path.suffix.lower() in WORKBOOK_SUFFIXES


def is_zip(path: Path) -> bool:
    return first_bytes(path).startswith(_ZIP_MARK) and path.suffix.lower() != ".npz"


@contextmanager
def unzipped(path: Path, suffixes: tuple[str, ...]) -> Iterator[Path]:
    """A folder with those of an archive's files that have one of some suffixes."""
    with _stand_in_for(path) as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                files = [f for f in archive.infolist() if f.filename.lower().endswith(suffixes)]
                if sum(file.file_size for file in files) > shutil.disk_usage(folder).free / 2:
                    raise InputError(f"{path} is too large to unpack here. Unpack it yourself.")
                archive.extractall(folder, files)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            raise InputError(f"{path} is damaged or locked ({error}). Unpack it.") from error
        yield folder


@contextmanager
def sheets_as_files(path: Path) -> Iterator[Path]:
    """A folder with a CSV file for each sheet, in which a line is a row of the sheet."""
    calamine = import_extra("python_calamine", "excel", f"Reading {path}")
    with _stand_in_for(path) as folder:
        try:
            with calamine.CalamineWorkbook.from_path(path) as workbook:
                for name in workbook.sheet_names:
                    rows = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
                    if rows:
                        _write_rows(rows, folder / f"{name.translate(_NOT_IN_NAMES)}.csv")
        except calamine.CalamineError as error:
            raise InputError(f"{path} is damaged or locked ({error}). Save it as CSV.") from error
        yield folder


def _write_rows(rows: list[list[object]], path: Path) -> None:
    """Empty columns on the left are dropped, so that the first column of a table comes first."""
    used = (any(cell != "" for cell in column) for column in zip(*rows, strict=True))
    margin = next((column for column, is_used in enumerate(used) if is_used), 0)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream).writerows([_as_text(cell) for cell in row[margin:]] for row in rows)


def _as_text(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else " ".join(str(cell).split())


@contextmanager
def _stand_in_for(path: Path) -> Iterator[Path]:
    """A temporary folder, which messages call by the name of the file that it stands for."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as parent:
        folder = Path(parent) / path.name
        folder.mkdir()
        try:
            yield folder
        except InputError as error:
            raise type(error)(str(error).replace(str(folder), str(path))) from error

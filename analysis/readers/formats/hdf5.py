"""Opening HDF5 files, which several trackers write."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from particles import InputError
from particles.files import first_bytes
from particles.host import import_extra

if TYPE_CHECKING:
    import h5py

HDF5_MARK = b"\x89HDF\r\n\x1a\n"


@contextmanager
def open_hdf5(path: Path) -> Iterator["h5py.File"]:
    library = import_extra("h5py", "hdf5", f"Reading {path}")
    try:
        with library.File(path, "r") as file:
            yield file
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged or incomplete ({error}). Export it again.") from error


def has_datasets(path: Path, *names: str) -> bool:
    if not first_bytes(path).startswith(HDF5_MARK):
        return False
    with open_hdf5(path) as file:
        return all(name in file for name in names)

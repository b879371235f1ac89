"""Notice that a stored file is not what was written, and name it."""

import contextlib
import hashlib
import json
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.errors import InputError
from particles.folders.atomic import replacing

_NAMES = "names of arrays"


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def data_checksum(data: object) -> str:
    """Of JSON data, however it is laid out in its file."""
    return checksum(json.dumps(data, sort_keys=True).encode())


def damaged(folder: Path, what: str, cause: object) -> InputError:
    reason = str(cause).strip().split("\n")[0]
    return InputError(f"{folder} is damaged: {what} ({reason}). Restore a copy, or run it again")


@contextlib.contextmanager
def reading(folder: Path, name: str) -> Iterator[None]:
    """Blame this file for whatever goes wrong: a parser given damaged bytes may raise anything."""
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise damaged(folder, f"{name} cannot be read", "it is missing") from None
    except PermissionError:
        raise InputError(f"{folder / name} cannot be read: permission denied") from None
    except Exception as error:
        raise damaged(folder, f"{name} cannot be read", error) from error


def read_checked(folder: Path, name: str, expected: str | None) -> bytes:
    """`expected` is the file's checksum, or None in a folder too old to have one."""
    with reading(folder, name):
        content = (folder / name).read_bytes()
    if expected not in (None, checksum(content)):
        raise damaged(folder, f"{name} has changed since it was written", "its checksum differs")
    return content


def write_arrays(path: Path, arrays: dict[str, Any]) -> None:
    """An .npz file that lists its own arrays first, since a zip's index has no checksum."""
    listed: dict[str, Any] = {_NAMES: list(arrays)} | arrays
    with replacing(path) as file:
        np.savez(file, **listed)


def read_arrays(folder: Path, name: str, *wanted: str) -> dict[str, NDArray[Any]]:
    """The arrays `wanted` of an .npz file, or else all of them."""
    with reading(folder, name), zipfile.ZipFile(folder / name) as archive:
        names = [member.removesuffix(".npy") for member in archive.namelist()]
        if _NAMES in names:
            names.remove(_NAMES)
            if names != _read_array(archive, _NAMES).tolist():
                raise ValueError("some of its arrays are missing")
        return {one: _read_array(archive, one) for one in wanted or names}


def _read_array(archive: zipfile.ZipFile, name: str) -> NDArray[Any]:
    with archive.open(f"{name}.npy") as file:
        array: NDArray[Any] = np.lib.format.read_array(file, allow_pickle=False)
        if file.read(1):  # The checksum is compared only at the end.
            raise ValueError(f"{name} has the wrong size")
    return array

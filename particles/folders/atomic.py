"""Write a file so that a crash or a power cut leaves the old one or the new one, never a part."""

import contextlib
import json
import math
import os
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

PARTIAL = ".partial"
# About five seconds in all.
_PAUSES = tuple(0.01 * 2**k for k in range(9))


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A file to write. When the block ends, it is on the disk under `path`."""
    with _synced_and_renamed(path) as file:
        yield file
    _sync_folder(path.parent)


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Like `replacing` for each in turn, in a folder that is made if need be."""
    make_folder(folder)
    for name, content in files.items():
        with _synced_and_renamed(folder / name) as file:
            file.write(content)
    _sync_folder(folder)


def write_json(path: Path, data: object) -> None:
    """Strict JSON, in which NaN and infinity become null."""
    with replacing(path) as file:
        file.write(json.dumps(_plain(data), indent=2, allow_nan=False).encode() + b"\n")


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        _sync_folder(folder.parent)


def rename(source: Path, target: Path) -> None:
    """Windows refuses while a virus scanner, a sync client or a reader has either file open."""
    for pause in _PAUSES:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    try:
        source.replace(target)
    except PermissionError as error:
        mend = "Close any program that has it open"
        raise PermissionError(f"{target} cannot be replaced: {error.strerror}. {mend}") from error


@contextlib.contextmanager
def _synced_and_renamed(path: Path) -> Iterator[BinaryIO]:
    partial = path.with_name(path.name + PARTIAL)
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        rename(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def _sync_folder(folder: Path) -> None:
    """A new name is safe only once its folder is synced. Windows and some network disks cannot."""
    with contextlib.suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value

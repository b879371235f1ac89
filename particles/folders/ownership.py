"""Output folders: one writer at a time, and nothing replaced that is not ours."""

import contextlib
import json
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import filelock

from particles.errors import InputError
from particles.folders.atomic import PARTIAL

_LOCK = ".weber-lock"


@dataclass(frozen=True)
class FolderKind:
    """A folder is of this kind if its `marker` is a JSON object whose "format" is `format`."""

    name: str
    marker: str
    entries: tuple[str, ...]

    @property
    def format(self) -> str:
        return f"weber-particles {self.name}"

    def marks(self, folder: Path) -> bool:
        try:
            return bool(json.loads((folder / self.marker).read_bytes())["format"] == self.format)
        except (OSError, ValueError, KeyError, TypeError):
            return False


@contextlib.contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Be the folder's only writer. The system frees the lock when a process dies."""
    lock = filelock.FileLock(folder / _LOCK)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"{folder} is being written by another process: wait for it") from None
    except PermissionError:
        raise InputError(f"{folder} cannot be written: permission denied") from None
    try:
        yield
    finally:
        lock.release()


@contextlib.contextmanager
def claimed(folder: Path, kind: FolderKind, *, force: bool) -> Iterator[None]:
    """Lock a folder for new output. `force` clears what we wrote there before, and only that."""
    check_claim(folder, kind, force=force)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}") from None
    with locked(folder):
        check_claim(folder, kind, force=force)  # Another process may have come and gone.
        for name in (kind.marker, *kind.entries):
            remove(folder / name)
            remove(folder / (name + PARTIAL))
        yield


def check_claim(folder: Path, kind: FolderKind, *, force: bool) -> None:
    """Raise what `claimed` would, without touching anything."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is a file: choose a folder for the output")
    found = {path.name.removesuffix(PARTIAL) for path in folder.iterdir()}
    if found <= {_LOCK}:
        return
    # A writer that died before its marker leaves only the lock to show whose folder this is.
    is_begun = _LOCK in found and found <= {_LOCK, kind.marker, *kind.entries}
    if not (kind.marks(folder) or is_begun):
        raise InputError(
            f"{folder} is not empty and holds no {kind.format}, so it is left alone, even with "
            "--force. Choose another folder"
        )
    if not force:
        raise InputError(
            f"{folder} already exists and holds a {kind.format}. Choose another folder, or "
            "replace it with --force (force=True in Python)"
        )


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)

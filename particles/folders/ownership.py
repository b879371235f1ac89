"""Output folders: which are ours, and how one is cleared without harm to the user's files."""

import contextlib
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from particles.errors import InputError
from particles.folders.atomic import PARTIAL, make_folder
from particles.folders.locks import LOCK, locked
from particles.folders.names import FIGURES, INPUTS
from particles.folders.own_files import FILE_LIST, read_file_list, replace_files

# All that we put in a Zarr store or a checkpoint.
_STORE_FILE = re.compile(
    r"\.z(array|attrs|group|metadata)|zarr\.json|[\d.]+|state\.npz|.*\.partial"
)


@dataclass(frozen=True)
class FolderKind:
    """A folder is of this kind if its `marker` is a JSON object whose "format" is `format`.

    `entries` names all else that we write at its top.
    """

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
def fresh_output(folder: Path, kind: FolderKind, *, force: bool) -> Iterator[None]:
    """Lock a folder for new output. `force` clears what we wrote there before, and only that."""
    check_output(folder, kind, force=force)
    try:
        make_folder(folder)
    except OSError as error:
        raise InputError(f"{folder} cannot be made: {error.strerror}") from None
    with locked(folder):
        check_output(folder, kind, force=force)  # Another process may have come and gone.
        read_file_list(folder).model_copy(update={"format": kind.format}).write(folder)
        remove_entries(folder, kind.marker, *kind.entries)
        yield


def check_output(folder: Path, kind: FolderKind, *, force: bool) -> None:
    """Raise what `fresh_output` would, without touching anything."""
    if not folder.exists():
        return
    if not folder.is_dir():
        raise InputError(f"{folder} is a file: choose a folder for the output")
    found = {path.name.removesuffix(PARTIAL) for path in folder.iterdir()}
    if found <= {LOCK, FILE_LIST}:
        return
    if not (kind.marks(folder) or _was_begun(folder, kind, found)):
        doubt = f" ({kind.marker} is damaged, or is not ours)" if kind.marker in found else ""
        raise InputError(
            f"{folder} is not empty and holds no {kind.format}{doubt}, so it is left alone, even "
            "with --force. Choose another folder"
        )
    if not force:
        raise InputError(
            f"{folder} already exists and holds a {kind.format}. Choose another folder, or "
            "replace it with --force (force=True in Python)"
        )


def _was_begun(folder: Path, kind: FolderKind, found: set[str]) -> bool:
    """A writer that died before its marker left the list, or in release 0.1.0 only the lock."""
    if begun := read_file_list(folder).format:
        return begun == kind.format
    return LOCK in found and found <= {LOCK, FILE_LIST, kind.marker, *kind.entries}


def remove_entries(folder: Path, *names: str) -> None:
    """Remove what we wrote under these names. A subfolder stays if it holds anything else."""
    for subfolder in {FIGURES, INPUTS}.intersection(names):
        if (folder / subfolder).is_dir():
            replace_files(folder, subfolder, {})
    for name in names:
        if name not in (FIGURES, INPUTS):
            _remove(folder / name)
            _remove(folder / (name + PARTIAL))


def _remove(path: Path) -> None:
    if not _is_folder(path):
        path.unlink(missing_ok=True)
        return
    for inner in list(path.iterdir()):
        if _is_folder(inner) or _STORE_FILE.fullmatch(inner.name):
            _remove(inner)
    if not any(path.iterdir()):
        path.rmdir()


def _is_folder(path: Path) -> bool:
    return path.is_dir() and not path.is_symlink()

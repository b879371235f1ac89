"""Tell our files from the user's in `figures/` and `inputs/`, where both may lie.

A file there is ours only while it has the checksum that the folder's list gives it.
"""

import itertools
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from particles.folders.atomic import PARTIAL, write_files, write_json
from particles.folders.damage import checksum
from particles.folders.names import INPUTS
from particles.folders.unlisted import files_of_first_release

FILE_LIST = ".weber-files.json"


class FileList(BaseModel):
    """`format` is that of the folder, which it tells even before the folder's marker is written."""

    format: str | None = None
    files: dict[str, str] = {}

    def write(self, folder: Path) -> None:
        write_json(folder / FILE_LIST, self.model_dump())


def read_file_list(folder: Path) -> FileList:
    try:
        return FileList.model_validate(json.loads((folder / FILE_LIST).read_bytes()))
    except (OSError, ValueError):
        paths = files_of_first_release(folder)
        return FileList(files={_key(path): checksum(path.read_bytes()) for path in paths})


def replace_files(folder: Path, subfolder: str, files: Mapping[str, bytes]) -> dict[str, Path]:
    """Put these files in place of all that we wrote in `subfolder`, and return their paths.

    Where a file of the user's has the name, ours gets a number: density-2.png.
    """
    listed, place = read_file_list(folder), folder / subfolder
    for path in list(place.glob("*")):
        is_cut_short = path.suffix == PARTIAL and _key(path.with_suffix("")) in listed.files
        if is_cut_short or (_key(path) in listed.files and _has(path, listed.files[_key(path)])):
            path.unlink()
    paths: dict[str, Path] = {}
    for name, content in files.items():
        taken = {place / other for other in files if other != name} | {*paths.values()}
        paths[name] = _free_path(place / name, content, taken)
    new = {path: files[name] for name, path in paths.items() if not path.exists()}
    kept = {key: value for key, value in listed.files.items() if Path(key).parent.name != subfolder}
    listed.files = kept | {_key(path): checksum(content) for path, content in new.items()}
    listed.write(folder)  # First, so that a crash leaves none of ours unlisted.
    if new:
        write_files(place, {path.name: content for path, content in new.items()})
    elif place.is_dir() and not place.is_symlink() and not any(place.iterdir()):
        place.rmdir()
    return paths


def store_inputs(
    folder: Path, scenario: dict[str, Any], files: Mapping[str, bytes]
) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Write a packed scenario's files. Return both again, with the paths that the files got."""
    paths = replace_files(folder, INPUTS, {Path(name).name: one for name, one in files.items()})
    moved = {name: _key(paths[Path(name).name]) for name in files}

    def updated(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: updated(inner) for key, inner in value.items()}
        if isinstance(value, list):
            return [updated(inner) for inner in value]
        return moved.get(value, value)

    return updated(scenario), {moved[name]: content for name, content in files.items()}


def _free_path(path: Path, content: bytes, taken: set[Path]) -> Path:
    """A user's file with the very same content serves, and stays the user's."""
    stem, dot, suffixes = path.name.partition(".")
    numbered = (path.with_name(f"{stem}-{n}{dot}{suffixes}") for n in itertools.count(2))
    return next(
        one
        for one in itertools.chain([path], numbered)
        if one not in taken and (not os.path.lexists(one) or _has(one, checksum(content)))
    )


def _has(path: Path, expected: str) -> bool:
    return path.is_file() and checksum(path.read_bytes()) == expected


def _key(path: Path) -> str:
    return f"{path.parent.name}/{path.name}"

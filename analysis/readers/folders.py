"""From paths to recordings: which files belong together, and which are trials of their own."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from analysis.readers.formats import matrices, read_file, runs
from analysis.readers.joining import can_join, join_animals
from analysis.readers.listing import SUFFIXES, files_in, subfolders_of, trackers_own
from analysis.readers.observations import Observations
from analysis.readers.request import (
    EmptyFile,
    ForeignFormat,
    NoTracks,
    Request,
    UnreadableText,
    stem_of,
)
from analysis.readers.unpacking import is_workbook, is_zip, sheets_as_files, unzipped
from particles import InputError

# Recordings by name, which is empty where there is only one.
Recordings = dict[str, Observations]

_DEEPEST = 5


def read_paths(paths: Sequence[Path], request: Request) -> Recordings:
    """Each path is a trial, unless it is a further file of a recording that was read."""
    found: dict[Path, Recordings] = {}
    for path in paths:
        if not any(_covers(*earlier, path) for earlier in found.items()):
            found[path] = read_path(path, replace(request, source=str(path)))
    named = _name(found)
    # EthoVision's files say which trial their animal was in.
    if len(named) > 1 and all(seen.trials for seen in named.values()) and can_join(named):
        return {"": join_animals(named, request)}
    return named


def read_path(path: Path, request: Request, depth: int = 0) -> Recordings:
    if depth > _DEEPEST:
        raise NoTracks(f"{path} lies too deep among folders. Name a folder nearer to it.")
    if runs.recognises(path):
        return {"": runs.read(path, request)}
    if path.is_dir():
        return _read_folder(path, request, depth)
    if is_workbook(path):
        with sheets_as_files(path) as folder:
            sheets = sorted(folder.iterdir())
            return _read_files(folder, sheets, request, depth, are_trials=True)
    if is_zip(path):
        with unzipped(path, SUFFIXES) as folder:
            return read_path(folder, request, depth + 1)
    return {"": read_file(path, request)}


def _read_folder(folder: Path, request: Request, depth: int) -> Recordings:
    if own := trackers_own(folder):
        return _read_files(folder, own, request, depth, are_trials=True)
    subfolders = subfolders_of(folder)
    try:
        found = _read_files(folder, files_in(folder), request, depth)
    except (NoTracks, ForeignFormat) as error:
        return _read_subfolders(subfolders, request, depth, error)
    if unread := [subfolder.name for subfolder in subfolders if files_in(subfolder)]:
        _note(found, f"Did not look in {_listed(unread)}, as the folder has tracks of its own.")
    return found


def _read_subfolders(
    subfolders: list[Path], request: Request, depth: int, failure: InputError
) -> Recordings:
    found, passed = {}, {}
    for folder in subfolders:
        try:
            found[folder] = read_path(folder, replace(request, source=str(folder)), depth + 1)
        except NoTracks as error:
            if files_in(folder):
                passed[folder.name] = error
    if not found:
        raise next(iter(passed.values())) if isinstance(failure, EmptyFile) and passed else failure
    recordings = _name(found)
    for seen in recordings.values():
        for name, error_there in passed.items():
            seen.warn(f"Passed over the folder {name}, with no tracks to read. {error_there}")
    return recordings


def _read_files(
    folder: Path, files: list[Path], request: Request, depth: int, *, are_trials: bool = False
) -> Recordings:
    found: dict[Path, Recordings] = {}
    passed: dict[Path, InputError] = {}
    for file in files:
        if not any(_covers(*earlier, file) for earlier in found.items()):
            own = replace(request, source=str(file), among_files=len(files) > 1)
            try:
                found[file] = read_path(file, own, depth + 1)
            except (NoTracks, ForeignFormat) as error:
                passed[file] = error
    passed = {f: e for f, e in passed.items() if not any(_covers(*r, f) for r in found.items())}
    _refuse_failures(folder, found, passed)
    recordings = _name(found)
    if len(found) == 1:
        if not next(iter(recordings.values())).files:
            _note(recordings, f"Read {next(iter(found)).relative_to(folder).as_posix()}.")
    elif can_join(recordings):
        recordings = {"": join_animals(recordings, request)}
    elif not (are_trials or all(map(_is_a_trial, recordings.values()))):
        raise InputError(
            f"{folder} holds several videos or recordings: {_listed([f.name for f in found])}. "
            "Name one, or name several to read them as trials."
        )
    if passed:
        _note(
            recordings, f"Passed over {_listed([f.name for f in passed])}, with no tracks to read."
        )
    return recordings


def _is_a_trial(seen: Observations) -> bool:
    """Other files side by side could be one video, as two trackers saw it."""
    return seen.trials is not None or seen.format == matrices.FORMAT


def _refuse_failures(
    folder: Path, found: dict[Path, Recordings], passed: dict[Path, InputError]
) -> None:
    if not found:
        # The most telling error: a known format, then a file with something in it.
        errors = sorted(
            passed.values(), key=lambda e: (isinstance(e, NoTracks), isinstance(e, EmptyFile))
        )
        raise errors[0] if errors else EmptyFile(f"{folder} holds no tracking file. Name one.")
    # Beside fly1.csv, an unreadable fly2.csv is a fault and not something else.
    series = {re.sub(r"\d+", "0", file.name) for file in found}
    for file, error in passed.items():
        in_series = re.sub(r"\d+", "0", file.name) in series and not isinstance(error, EmptyFile)
        alike = file.suffix in {other.suffix for other in found}
        if in_series or (alike and isinstance(error, UnreadableText)):
            raise InputError(str(error)) from error


def _covers(earlier: Path, recordings: Recordings, path: Path) -> bool:
    files = [earlier, *(file for seen in recordings.values() for file in seen.files)]
    return any(file.name == path.name and file.resolve() == path.resolve() for file in files)


def _name(found: dict[Path, Recordings]) -> Recordings:
    """Call each recording after its path: by the last part, if that tells them apart."""
    if len(found) == 1:
        return next(iter(found.values()))
    names = [_title(path, own) for path, own in found.items()]
    if len(set(names)) < len(names):
        paths = [path.resolve() for path in found]
        shared = os.path.commonpath(paths) if len({path.anchor for path in paths}) == 1 else None
        names = [(path.relative_to(shared) if shared else path).as_posix() for path in paths]
    return {
        f"{name}/{inner}" if inner else name: seen
        for name, own in zip(names, found.values(), strict=True)
        for inner, seen in own.items()
    }


def _title(path: Path, recordings: Recordings) -> str:
    first = next(iter(recordings.values()))
    return first.title if first.title and path in first.files else stem_of(path)


def _note(recordings: Recordings, note: str) -> None:
    for seen in recordings.values():
        seen.notes.insert(0, note)


def _listed(names: list[str]) -> str:
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")

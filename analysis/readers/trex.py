"""TRex exports: one .npz or .csv for each individual, named VIDEO_id7 or VIDEO_fish7."""

import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from analysis.readers.names import candidates, matching
from analysis.readers.observations import Floats, Observations, Request
from analysis.readers.sheets import TextSheet
from particles import InputError

_FILE = re.compile(r"(?P<video>[^.].*)_[a-z]+(?P<number>\d+)\.(?P<kind>npz|csv)", re.IGNORECASE)
_OTHER_EXPORTS = re.compile(r"_(posture|recognition|visual_field|tracklet_images.*)$")
# Centres of the body first. Plain X is the head.
_POINTS = ("#wcentroid", "#centroid", "#pcentroid", "#head", "")


def recognises(path: Path) -> bool:
    files = _exports(path)
    if not files or files[0].suffix.lower() == ".npz":
        return bool(files)
    names = TextSheet(files[0], Request(str(files[0]))).names
    own_fields = matching(names, "missing|x[wp]?centroid") and matching(names, "frame")
    return bool(own_fields) and not candidates(names, "agent")


def read(path: Path, request: Request) -> Observations:
    request.refuse_columns("a TRex export")
    files = _exports(path)
    matches = [match for file in files if (match := _FILE.fullmatch(file.name))]
    if len(videos := sorted({match["video"] for match in matches})) > 1:
        raise request.refusal(
            f"the folder holds several videos ({', '.join(videos)}). Name any one file of a video."
        )
    names = [str(int(match["number"])) for match in matches]
    if len(set(names)) < len(names):
        raise request.refusal("two files have one individual's number. Keep a single export.")
    fields, tables = zip(*map(_read_individual, files), strict=True)
    if len(set(fields)) > 1:
        raise request.refusal("the files hold different body points. Export them all again.")
    rows = np.concatenate(tables)
    agent = np.repeat(np.arange(len(files), dtype=np.int32), [len(table) for table in tables])
    taken = dict(zip(("agent", "frame", "x", "y"), ("file name", *fields[0]), strict=True))
    seen = Observations("TRex", names, agent, rows[:, 0], rows[:, 1:], taken, unit="cm")
    seen.notes.append(f"Read {len(files)} file(s) of the video {videos[0]!r}, one an individual.")
    return seen


def _exports(path: Path) -> list[Path]:
    """The individuals' files in a folder, or those of the same video as a file."""
    if path.is_dir():
        found = _in_folder(path) or _in_folder(path / "data")
    elif path.is_file() and (own := _FILE.fullmatch(path.name)):
        return [
            file
            for file, match in _in_folder(path.parent)
            if match.group("video", "kind") == own.group("video", "kind")
        ]
    else:
        return []
    arrays = [file for file, match in found if match["kind"].lower() == "npz"]
    return arrays or [file for file, _ in found]


def _in_folder(folder: Path) -> list[tuple[Path, re.Match[str]]]:
    return [
        (file, match)
        for file in sorted(folder.glob("*"))
        if (match := _FILE.fullmatch(file.name)) and not _OTHER_EXPORTS.search(match["video"])
    ]


def _read_individual(path: Path) -> tuple[tuple[str, ...], Floats]:
    if path.suffix.lower() == ".csv":
        sheet = TextSheet(path, Request(str(path)))
        return _observed(path, sheet.names, lambda columns: sheet.read([], None, columns).numbers)
    try:
        with path.open("rb") as stream, np.lib.npyio.NpzFile(stream, allow_pickle=False) as archive:
            names = archive.files

            def fetch(columns: list[int]) -> Floats:
                return np.column_stack([archive[names[i]] for i in columns]).astype(np.float64)

            return _observed(path, names, fetch)
    except InputError:
        raise
    except (OSError, ValueError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"{path} is damaged or holds a pickle ({error}). Export it from TRex again."
        ) from error


def _observed(
    path: Path, names: Sequence[str], fetch: Callable[[list[int]], Floats]
) -> tuple[tuple[str, ...], Floats]:
    """The names of the frame, x and y fields, and their values."""
    for point in _POINTS:
        wanted = ("frame", f"x{point[1:]}", f"y{point[1:]}")
        if all(found := [matching(names, field) for field in wanted]):
            columns = [options[0] for options in found]
            values = fetch(columns + matching(names, "missing"))
            # TRex may interpolate a position where it also says that the animal is missing.
            values[(values[:, 3:] == 1).any(axis=1), 1:] = np.nan
            return tuple(names[column] for column in columns), values[:, :3]
    raise InputError(f"{path} lacks frame, X or Y. Add them to TRex's output_fields and export.")

"""TRex exports: one .npz or .csv for each individual, named VIDEO_id7, VIDEO_fish7 or VIDEO_ann."""

import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from analysis.readers.observations import Observations
from analysis.readers.request import EmptyFile, NoTracks, Request, stem_of
from analysis.readers.sheets.names import candidates, matching
from analysis.readers.sheets.text_sheet import TextSheet
from particles import InputError
from particles.array_types import Floats

_NUMBERED = re.compile(r"(?P<video>.+)_(?P<prefix>[a-z]+)(?P<number>\d+)", re.IGNORECASE)
_OTHER_EXPORTS = re.compile(
    r"_(posture|recognition|visual_field|tracklet_images|statistics|memory|heatmap)(_|$)"
)
_OF_THE_VIDEO = {"id", "cm_per_pixel", "frame_rate", "video_size"}
_KINDS = (".npz", ".csv", ".csv.gz")
# Centres of the body first. Plain X is the head.
_POINTS = ("wcentroid", "centroid", "pcentroid", "head", "")


class _Individual(NamedTuple):
    fields: tuple[str, ...]  # the names of frame, x and y
    rows: Floats
    cm_per_pixel: float | None = None


def recognises(path: Path, request: Request) -> bool:
    if not _is_export(path):
        return False
    if _kind(path) == ".npz":
        return True
    names = TextSheet(path, request).names
    own_fields = matching(names, "missing|x[wp]centroid") or "X#centroid" in "".join(names)
    if _NUMBERED.fullmatch(stem_of(path)):
        own_fields = own_fields or matching(names, "xcentroid")
    return bool(own_fields and matching(names, "frame")) and not candidates(names, "agent")


def read(path: Path, request: Request) -> Observations:
    request.refuse_columns("a TRex export")
    video, files = _video_of(path)
    found, empty = {}, []
    for name, file in files.items():
        try:
            found[name] = _read_individual(file)
        except NoTracks as error:
            is_individual = file == path or _NUMBERED.fullmatch(stem_of(file))
            if is_individual and not isinstance(error, EmptyFile):
                raise
            empty.append(file.name)
    if not found:
        raise request.refusal(f"no file of the video {video!r} has any rows.", EmptyFile)
    fields, tables, scales = zip(*found.values(), strict=True)
    if len(set(fields)) > 1 or len(set(scales)) > 1:
        raise request.refusal("the files differ in body point or scale. Export them all again.")
    rows = np.concatenate(tables)
    agent = np.repeat(np.arange(len(found), dtype=np.int32), [len(table) for table in tables])
    taken = dict(zip(("agent", "frame", "x", "y"), ("file name", *fields[0]), strict=True))
    seen = Observations("TRex", list(found), agent, rows[:, 0], rows[:, 1:], taken)
    seen.files, seen.title = list(files.values()), video
    seen.notes.append(f"Read {len(found)} file(s) of the video {video!r}, one an individual.")
    if empty:
        seen.notes.append(f"Passed over {', '.join(empty)}, with no positions.")
    # TRex says "cm" whether or not it was calibrated, and its scale is 1 until it is.
    if scales[0] is None:
        seen.notes.append("The files do not give cm_per_pixel, so the unit of length is unknown.")
    else:
        seen.unit = "px" if scales[0] == 1 else "cm"
    return seen


def _kind(path: Path) -> str:
    return path.name.removeprefix(stem_of(path)).lower()


def _is_export(path: Path) -> bool:
    stem = stem_of(path)
    is_named = "_" in stem.strip("_") and not stem.startswith(".")
    return is_named and _kind(path) in _KINDS and not _OTHER_EXPORTS.search(stem)


def _video_of(path: Path) -> tuple[str, dict[str, Path]]:
    """The name of a file's video, and each individual's file."""
    files = [f for f in sorted(path.parent.iterdir()) if _is_export(f) and _kind(f) == _kind(path)]
    numbered = [match for file in files if (match := _NUMBERED.fullmatch(stem_of(file)))]
    # A name of the user's may have underscores too, so the videos with usual names come first.
    usual = {m["video"] for m in numbered if m["prefix"].lower() in ("id", "fish")}

    def video_of(file: Path) -> str:
        stem = stem_of(file)
        known = [video for video in usual if stem.startswith(f"{video}_")]
        return max(known, key=len, default=stem.rpartition("_")[0])

    video = video_of(path)
    own = {stem_of(f).removeprefix(f"{video}_"): f for f in files if video_of(f) == video}
    numbers = {name: re.fullmatch(r"([a-z]+)(\d+)", name, re.IGNORECASE) for name in own}
    prefixes = {match[1].lower() for match in numbers.values() if match}
    counting = prefixes if len(prefixes) == 1 else {"id", "fish"}
    named = {
        str(int(match[2])) if match and match[1].lower() in counting else name: own[name]
        for name, match in numbers.items()
    }
    if len(named) < len(own):
        raise InputError(f"{path.parent}: two files have one individual's number. Keep one export.")
    return video, named


def _read_individual(path: Path) -> _Individual:
    if _kind(path) != ".npz":
        sheet = TextSheet(path, Request(str(path)))
        return _observed(path, sheet.names, lambda columns: sheet.read(columns).numbers)
    if not path.stat().st_size:
        raise EmptyFile(f"{path} is empty. Export it from TRex again.")
    try:
        with path.open("rb") as stream, np.lib.npyio.NpzFile(stream, allow_pickle=False) as archive:
            names = archive.files
            if set(names) <= _OF_THE_VIDEO or ("frame" in names and not archive["frame"].size):
                raise EmptyFile(f"{path} has no frames. Export it from TRex again.")

            def fetch(columns: list[int]) -> Floats:
                return np.column_stack([archive[names[i]] for i in columns]).astype(np.float64)

            scale = float(archive["cm_per_pixel"].item(0)) if "cm_per_pixel" in names else None
            return _observed(path, names, fetch)._replace(cm_per_pixel=scale)
    except InputError:
        raise
    except (OSError, ValueError, IndexError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(
            f"{path} is damaged or holds a pickle ({error}). Export it from TRex again."
        ) from error


def _observed(
    path: Path, names: Sequence[str], fetch: Callable[[list[int]], Floats]
) -> _Individual:
    for point in _POINTS:
        if all(found := [matching(names, field) for field in ("frame", f"x{point}", f"y{point}")]):
            columns = [options[0] for options in found]
            values = fetch(columns + matching(names, "missing"))
            # TRex may interpolate a position where it also says that the animal is missing.
            values[(values[:, 3:] == 1).any(axis=1), 1:] = np.nan
            return _Individual(tuple(names[column] for column in columns), values[:, :3])
    raise NoTracks(f"{path} lacks frame, X or Y. Add them to TRex's output_fields and export.")

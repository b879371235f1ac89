"""`run.json`, and the names of all else in a run folder; see docs/run-folder.md."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from particles.errors import InputError
from particles.folders.atomic import write_json
from particles.folders.ownership import FolderKind

FORMAT_VERSION = 1
MANIFEST = "run.json"
INPUTS = "inputs"
CHECKPOINT = "checkpoint"
TRANSITIONS, TRACKS = "transitions.parquet", "tracks.parquet"
SUMMARY, REPORT, FIGURES = "summary.json", "report.html", "figures"
RUN_FOLDER = FolderKind(
    "run",
    MANIFEST,
    (INPUTS, "density.zarr", TRANSITIONS, TRACKS, CHECKPOINT, SUMMARY, REPORT, FIGURES),
)


class Manifest(BaseModel):
    format: str = RUN_FOLDER.format
    format_version: int = FORMAT_VERSION
    complete: bool
    seed: int
    scenario: dict[str, Any]
    versions: dict[str, str]
    response: str | None = None
    warnings: list[str] = []
    # The bytes of frames in each finished series, by which a cut-off copy shows at once.
    series: dict[str, int] = {}

    def write(self, folder: Path) -> None:
        write_json(folder / MANIFEST, self.model_dump())


def damaged(folder: Path, what: str, cause: object) -> InputError:
    reason = str(cause).strip().split("\n")[0]
    return InputError(f"{folder} is damaged: {what} ({reason}). Restore a copy, or run it again")


def read_manifest(folder: Path) -> Manifest:
    if not (folder / MANIFEST).is_file():
        problem = f"it has no {MANIFEST}" if folder.is_dir() else "no such folder"
        raise InputError(f"{folder} is not a run folder: {problem}")
    try:
        data = json.loads((folder / MANIFEST).read_bytes())
        version = data["format_version"]
        if version > FORMAT_VERSION:
            raise InputError(
                f"{folder} has format version {version}, from a newer weber-particles. This one "
                f"reads up to version {FORMAT_VERSION}: upgrade it"
            )
        return Manifest.model_validate(data)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, ValidationError) as error:
        raise damaged(folder, f"{MANIFEST} cannot be read", error) from None

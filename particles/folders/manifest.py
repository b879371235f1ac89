"""`run.json`, and the names of all else in a run folder; see docs/run-folder.md."""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from particles.errors import InputError
from particles.folders.atomic import write_json
from particles.folders.damage import damaged, data_checksum, read_checked, reading
from particles.folders.names import FIGURES, INPUTS, REPORT, SUMMARY, TRANSITIONS
from particles.folders.ownership import FolderKind

FORMAT_VERSION = 1
MANIFEST, CHECKPOINT, TRACKS = "run.json", "checkpoint", "tracks.parquet"
_SERIES = "density.zarr", "signal.zarr"
RUN_FOLDER = FolderKind(
    "run",
    MANIFEST,
    (INPUTS, *_SERIES, TRANSITIONS, TRACKS, CHECKPOINT, SUMMARY, REPORT, FIGURES),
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
    interventions: tuple[tuple[int, str], ...] = ()
    # The bytes of frames in each finished series, by which a cut-off copy shows at once.
    series: dict[str, int] = {}
    # Of the inputs and tables by their paths, and of this file. Release 0.1.0 kept none.
    checksums: dict[str, str] = {}

    @property
    def own_checksum(self) -> str:
        others = {name: value for name, value in self.checksums.items() if name != MANIFEST}
        return data_checksum([self.seed, self.scenario, self.response, self.series, others])

    def write(self, folder: Path) -> None:
        checksums = self.checksums | {MANIFEST: self.own_checksum}
        write_json(folder / MANIFEST, self.model_dump() | {"checksums": checksums})

    def check_inputs(self, folder: Path) -> None:
        for name, expected in self.checksums.items():
            if name.startswith(f"{INPUTS}/"):
                read_checked(folder, name, expected)


def read_manifest(folder: Path) -> Manifest:
    if not (folder / MANIFEST).is_file():
        problem = f"it has no {MANIFEST}" if folder.is_dir() else "no such folder"
        raise InputError(f"{folder} is not a run folder: {problem}")
    with reading(folder, MANIFEST):
        data = json.loads((folder / MANIFEST).read_bytes())
        if (version := data["format_version"]) > FORMAT_VERSION:
            raise InputError(
                f"{folder / MANIFEST} has format version {version}, from a newer weber-particles. "
                f"This one reads up to version {FORMAT_VERSION}: upgrade it"
            )
        manifest = Manifest.model_validate(data)
    if manifest.checksums and manifest.checksums.get(MANIFEST) != manifest.own_checksum:
        raise damaged(
            folder, f"{MANIFEST} has changed since it was written", "its checksum differs"
        )
    return manifest

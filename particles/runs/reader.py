"""Open a run folder, finished or not."""

from __future__ import annotations

import io
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from particles.folders import TRANSITIONS, damaged, read_checked, reading
from particles.folders.manifest import MANIFEST, TRACKS, Manifest, read_manifest
from particles.kernels.responses.custom import ResponseFunction
from particles.runs.checkpoint import STATE, read_checkpoint
from particles.runs.frames import Frames
from particles.runs.results import data_arrays
from particles.runs.run import Run
from particles.runs.tables import tracks_table, transitions_table
from particles.runs.zarr_series import StoredSeries, is_published, store_of
from particles.scenario.load import stored_scenario
from particles.scenario.setup import Setup, setup_of
from particles.simulation import Labels, density_labels

if TYPE_CHECKING:
    import pandas as pd


class Contents(NamedTuple):
    frames: dict[str, Frames]
    transitions: pd.DataFrame
    tracks: pd.DataFrame | Callable[[], pd.DataFrame]
    warnings: list[str]


def open_run(folder: str | os.PathLike[str]) -> Run:
    """Open a stored run. One that was cut short holds what it had at its last checkpoint."""
    return stored_run(Path(folder), read_manifest(Path(folder)))


def stored_run(
    folder: Path,
    manifest: Manifest,
    contents: Contents | None = None,
    response: ResponseFunction | None = None,
) -> Run:
    """Whoever has just written the folder passes its `contents`, so that they are not read back."""
    folder = folder.absolute()
    setup = setup_of(stored_scenario(folder, manifest))
    if contents is None:
        contents = _finished(folder, manifest) if manifest.complete else _unfinished(folder, setup)
    used = {"response": manifest.response} if manifest.response else {}
    return Run(
        scenario=setup.scenario,
        recorded=partial(data_arrays, contents.frames, setup.lattice),
        transitions=contents.transitions,
        tracks=contents.tracks,
        complete=manifest.complete,
        warnings=tuple(contents.warnings),
        provenance=manifest.versions | used,
        folder=folder,
        response=response,
        interventions=manifest.interventions,
        _setup=setup,
    )


def finished_series(folder: Path, manifest: Manifest) -> dict[str, StoredSeries]:
    if "density" not in manifest.series:
        raise damaged(folder, f"{MANIFEST} cannot be read", "it lists no density")
    series = {name: StoredSeries.open(folder, name) for name in manifest.series}
    for name, stored in series.items():
        if (found := stored.stored_bytes()) != manifest.series[name]:
            stored.check_chunks()  # It names the damaged one.
            cause = f"the frames have {found} bytes, not {manifest.series[name]}"
            raise damaged(folder, f"{store_of(name)} is not as {MANIFEST} describes it", cause)
    return series


def _finished(folder: Path, manifest: Manifest) -> Contents:
    frames = {name: one.as_frames() for name, one in finished_series(folder, manifest).items()}
    transitions, tracks = (
        _table(folder, name, read_checked(folder, name, manifest.checksums.get(name)))
        for name in (TRANSITIONS, TRACKS)
    )
    return Contents(frames, transitions, tracks, manifest.warnings)


def _unfinished(folder: Path, setup: Setup) -> Contents:
    """Before its first checkpoint, a run has at most its first frame."""
    state = read_checkpoint(folder, "frames", "transitions", "warnings")
    count = 1 if state is None else int(state["frames"])
    frames = {
        name: StoredSeries.open(folder, name, count).as_frames()
        for name in ("density", "signal", "tracks")
        if is_published(folder, name) or (state is not None and _records(setup, name))
    }
    tracks = frames.pop("tracks", None)
    table = partial(tracks_table, tracks and tracks.in_memory(), setup)
    if state is None:
        no_moves = transitions_table([], setup.species, setup.lattice.z)
        empty = {"density": _no_frames(density_labels(setup))}
        if setup.scenario.signal is not None:
            empty["signal"] = _no_frames(setup.lattice.labels())
        return Contents(empty | frames, no_moves, table, [])
    transitions = _table(folder, STATE, state["transitions"].tobytes())
    return Contents(frames, transitions, table, state["warnings"].tolist())


def _records(setup: Setup, name: str) -> bool:
    if name == "tracks":
        return setup.scenario.record.tracks > 0 and sum(setup.start.totals) > 0
    return name == "density" or setup.scenario.signal is not None


def _table(folder: Path, name: str, parquet: bytes) -> pd.DataFrame:
    import pandas as pd

    with reading(folder, name):
        return pd.read_parquet(io.BytesIO(parquet))


def _no_frames(dims: Labels) -> Frames:
    labels = {"tick": np.zeros(0, np.int64)} | dims
    return Frames(labels, np.zeros([len(values) for values in labels.values()]))

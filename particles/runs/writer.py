"""Run a world into its folder, which is ready to be opened or resumed at every moment."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from particles.folders import (
    CHECKPOINT,
    TRANSITIONS,
    checksum,
    make_folder,
    remove_entries,
    store_inputs,
    write_files,
)
from particles.folders.manifest import TRACKS, Manifest
from particles.host import follow
from particles.runs.checkpoint import restore_checkpoint, write_checkpoint
from particles.runs.reader import Contents, stored_run
from particles.runs.run import Run
from particles.runs.tables import tracks_table, transitions_of
from particles.runs.versions import provenance
from particles.runs.zarr_series import SeriesWriter, StoredSeries
from particles.simulation import Recording, World

# Checkpoints come this often, unless that would take more than this share of the time.
SECONDS_BETWEEN_CHECKPOINTS = 1.0
CHECKPOINT_SHARE = 0.05


def begin_folder(
    folder: Path, world: World, scenario: dict[str, Any], inputs: dict[str, bytes]
) -> Manifest:
    # The inputs come first, so that a folder with a manifest can always be resumed.
    scenario, inputs = store_inputs(folder, scenario, inputs)
    versions = provenance(world.response)
    manifest = Manifest(
        complete=False,
        seed=world.scenario.seed or 0,
        scenario=scenario,
        response=versions.pop("response", None),
        versions=versions,
        checksums={name: checksum(content) for name, content in inputs.items()},
    )
    manifest.write(folder)
    return manifest


def run_into(folder: Path, manifest: Manifest, world: World, *, progress: bool) -> Run:
    """Go on from the folder's checkpoint, if any, to the end. The caller holds the lock."""
    folder = folder.absolute()  # Its frames are read later, perhaps from another working folder.
    make_folder(folder / CHECKPOINT)
    count = restore_checkpoint(folder, world)
    recording = Recording(world, lambda name, labels: SeriesWriter(folder, name, labels, count))
    follow(_advance(folder, recording), "Ticks", world.scenario.ticks, visibly=progress)
    recording.record_now()
    return finish_folder(folder, manifest, world, recording.series)


def _advance(folder: Path, recording: Recording[SeriesWriter]) -> Iterator[int]:
    world = recording.world
    _publish(recording.series)
    due, last_cost = time.monotonic() + SECONDS_BETWEEN_CHECKPOINTS, 0.0
    for tick in recording.advance_to(world.scenario.ticks):
        if (began := time.monotonic()) >= due and tick < world.scenario.ticks:
            # Frames first, so that a checkpoint never counts one that is not on the disk.
            count = _publish(recording.series)["density"].frames.shape[0]
            write_checkpoint(folder, world, count)
            cost = time.monotonic() - began
            usual = min(cost, last_cost)  # One slow write, such as the first, delays no other.
            due = began + max(cost + SECONDS_BETWEEN_CHECKPOINTS, usual / CHECKPOINT_SHARE)
            last_cost = cost
        yield tick


def _publish(writers: dict[str, SeriesWriter]) -> dict[str, StoredSeries]:
    return {name: writer.publish() for name, writer in writers.items()}


def finish_folder(
    folder: Path, manifest: Manifest, world: World, writers: dict[str, SeriesWriter]
) -> Run:
    """Once the writers have been given the last frame."""
    series = _publish(writers)
    followed = series.pop("tracks").as_frames().in_memory() if "tracks" in series else None
    tracks = tracks_table(followed, world.setup)
    transitions = transitions_of(world)
    files = {
        TRANSITIONS: transitions.to_parquet(index=False),
        TRACKS: tracks.to_parquet(index=False),
    }
    write_files(folder, files)
    done = {
        "complete": True,
        "warnings": world.warnings(),
        "interventions": world.log,
        "series": {name: stored.stored_bytes() for name, stored in series.items()},
        "checksums": manifest.checksums | {name: checksum(one) for name, one in files.items()},
    }
    manifest = manifest.model_copy(update=done)
    manifest.write(folder)
    remove_entries(folder, CHECKPOINT)
    frames = {name: stored.as_frames() for name, stored in series.items()}
    contents = Contents(frames, transitions, tracks, manifest.warnings)
    return stored_run(folder, manifest, contents, world.response)

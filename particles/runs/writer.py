"""Run a world into its folder, which is ready to be opened or resumed at every moment."""

import time
from collections.abc import Iterator
from pathlib import Path

from particles.folders.atomic import replacing
from particles.folders.manifest import CHECKPOINT, TRACKS, TRANSITIONS, Manifest, read_manifest
from particles.folders.ownership import remove
from particles.runs.checkpoint import restore_checkpoint, write_checkpoint
from particles.runs.results import run_of
from particles.runs.run import Run
from particles.runs.versions import provenance
from particles.runs.zarr_series import ZarrSeries, chunk_bytes
from particles.scenario.packing import write_inputs
from particles.simulation.recorders import Labels
from particles.simulation.recording import Recording
from particles.simulation.world import World

# Checkpoints come this often, unless that would take more than this share of the time.
SECONDS_BETWEEN_CHECKPOINTS = 1.0
CHECKPOINT_SHARE = 0.05


def begin_folder(
    folder: Path, world: World, data: dict[str, object], inputs: dict[str, bytes]
) -> None:
    write_inputs(folder, inputs)  # First, so that a folder with a manifest can always be resumed.
    versions = provenance(world.response)
    response, seed = versions.pop("response", None), world.scenario.seed or 0
    Manifest(complete=False, seed=seed, scenario=data, response=response, versions=versions).write(
        folder
    )


def run_into(folder: Path, world: World) -> Iterator[int]:
    """Go on from the folder's checkpoint, if any, yielding ticks. The caller holds the lock."""
    (folder / CHECKPOINT).mkdir(exist_ok=True)
    frames = restore_checkpoint(folder, world)
    stored: list[ZarrSeries] = []

    def new_series(name: str, labels: Labels) -> ZarrSeries:
        stored.append(ZarrSeries(folder, name, labels, frames))
        return stored[-1]

    def publish() -> None:
        for series in stored:
            series.publish()

    recording = Recording(world, new_series)
    publish()
    due = time.monotonic() + SECONDS_BETWEEN_CHECKPOINTS
    for tick in recording.advance_to(world.scenario.ticks):
        if (began := time.monotonic()) >= due and tick < world.scenario.ticks:
            publish()  # First, so that a checkpoint never counts a frame that is not on disk.
            write_checkpoint(folder, world, len(stored[0]))
            cost = time.monotonic() - began
            due = began + max(cost + SECONDS_BETWEEN_CHECKPOINTS, cost / CHECKPOINT_SHARE)
        yield tick
    _finish(folder, run_of(recording))


def _finish(folder: Path, run: Run) -> None:
    for name, table in ((TRANSITIONS, run.transitions), (TRACKS, run.tracks)):
        with replacing(folder / name) as file:
            table.to_parquet(file, index=False)
    series = {name: chunk_bytes(folder, name) for name in run.recorded}
    done = {"complete": True, "warnings": list(run.warnings), "series": series}
    read_manifest(folder).model_copy(update=done).write(folder)
    remove(folder / CHECKPOINT)

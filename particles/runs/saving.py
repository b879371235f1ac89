"""Write a recording in memory as the folder that `simulate` would have made of the same ticks."""

from pathlib import Path

import numpy as np

from particles import limits
from particles.errors import InputError
from particles.folders import fresh_output
from particles.folders.manifest import RUN_FOLDER
from particles.runs.memory_series import MemorySeries
from particles.runs.run import Run
from particles.runs.writer import begin_folder, finish_folder
from particles.runs.zarr_series import SeriesWriter
from particles.scenario.consistency import check_consistency
from particles.scenario.frames import frame_interval
from particles.scenario.history import until
from particles.scenario.model import Scenario
from particles.scenario.packing import pack
from particles.simulation import RECORDERS, Recording, World


def save(recording: Recording[MemorySeries], folder: Path, *, force: bool) -> Run:
    """The recording is left as it was, so that it can go on and be saved again."""
    world = recording.world
    scenario = _storable_scenario(world)
    data, inputs = pack(scenario)  # Read first: they may lie in the folder being replaced.
    now, every, writers = world.snapshot(), frame_interval(scenario), {}
    with fresh_output(folder, RUN_FOLDER, force=force):
        manifest = begin_folder(folder, world, data, inputs)
        for name, series in recording.series.items():
            labels, values = series.frames()
            ticks = np.asarray(labels.pop("tick"), np.int64)
            writer = writers[name] = SeriesWriter(folder.absolute(), name, labels, 0)
            # A look through `to_run` leaves a frame that a replay would not have.
            for k in np.flatnonzero((ticks % every == 0) & (ticks < world.tick)):
                writer.extend(ticks[k : k + 1], np.asarray(values)[k : k + 1])
            writer.extend(now.ticks, RECORDERS[name].observe(world.setup, now))
        return finish_folder(folder.absolute(), manifest, world, writers)


def _storable_scenario(world: World) -> Scenario:
    if world.failure is not None:
        raise world.failure
    if world.tick == 0:
        raise InputError("There is nothing to save before the first tick.")
    scenario = until(world.scenario, world.tick)
    if len(scenario.phase) > limits.PHASES:
        raise InputError(
            f"This run has gone through {len(scenario.phase):,} phases, and a scenario holds at "
            f"most {limits.PHASES:,}. If its phases repeat, advance to the end of a cycle first."
        )
    check_consistency(scenario, world.lattice)
    return scenario

"""The verbs that run a scenario to its end: `simulate` and `resume`."""

import os
import warnings
from pathlib import Path

from particles.errors import InputError
from particles.folders import CHECKPOINT, check_output, fresh_output, locked, remove_entries
from particles.folders.manifest import RUN_FOLDER, read_manifest
from particles.host import follow
from particles.kernels.responses.custom import ResponseFunction, describe
from particles.runs.reader import finished_series, stored_run
from particles.runs.results import run_of
from particles.runs.run import Run
from particles.runs.stepping import record_in_memory
from particles.runs.writer import begin_folder, run_into
from particles.scenario.load import stored_scenario
from particles.scenario.model import Scenario
from particles.scenario.packing import pack
from particles.simulation import new_world


def simulate(
    scenario: Scenario,
    out: str | os.PathLike[str] | None = None,
    threads: int | None = None,
    progress: bool = False,
    *,
    response: ResponseFunction | None = None,
    force: bool = False,
) -> Run:
    """Run a scenario.

    Args:
        out: a folder to stream frames and checkpoints to; by default the run stays in memory.
        threads: the most to use; by default, one for each core. The result does not depend on it.
        progress: show a bar, on a terminal or in a notebook.
        response: your own law, F = gamma × response(S_i, S_j), asked only where S_j > S_i.
        force: replace a run that is already in `out`.
    """
    if out is None:
        recording = record_in_memory(new_world(scenario, threads, response, out=None))
        follow(recording.advance_to(scenario.ticks), "Ticks", scenario.ticks, visibly=progress)
        return _announced(run_of(recording, copy=False))
    folder = Path(out)
    check_output(folder, RUN_FOLDER, force=force)
    world = new_world(scenario, threads, response, folder)
    data, inputs = pack(world.scenario)  # Read first: they may lie in the folder being replaced.
    with fresh_output(folder, RUN_FOLDER, force=force):
        manifest = begin_folder(folder, world, data, inputs)
        return _announced(run_into(folder, manifest, world, progress=progress))


def resume(
    folder: str | os.PathLike[str],
    threads: int | None = None,
    progress: bool = False,
    *,
    response: ResponseFunction | None = None,
) -> Run:
    """Finish a stored run that was cut short, with the same bits as one that never was."""
    folder = Path(folder)
    read_manifest(folder)  # Refuse a stranger's folder before putting a lock in it.
    with locked(folder):
        manifest = read_manifest(folder)
        if manifest.complete:
            for series in finished_series(folder, manifest).values():
                series.check_chunks()
            run = stored_run(folder, manifest, response=response)
            remove_entries(folder, CHECKPOINT)
            return _announced(run)
        if (given := response and describe(response)) != manifest.response:
            raise InputError(
                f"{folder} was run with response={manifest.response}, and must be "
                f"resumed from Python with the same, not response={given}"
            )
        world = new_world(stored_scenario(folder, manifest), threads, response, folder)
        return _announced(run_into(folder, manifest, world, progress=progress))


def _announced(run: Run) -> Run:
    for message in run.warnings:
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return run

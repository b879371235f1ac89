"""The verbs that run a scenario to its end: `simulate` and `resume`."""

import os
import warnings
from dataclasses import replace
from pathlib import Path

from particles.errors import InputError
from particles.folders.manifest import CHECKPOINT, RUN_FOLDER, read_manifest
from particles.folders.ownership import check_claim, claimed, locked, remove
from particles.host.progress import follow
from particles.kernels.responses.custom import ResponseFunction, describe
from particles.runs.reader import open_run
from particles.runs.results import run_of
from particles.runs.run import Run
from particles.runs.stepping import record_in_memory
from particles.runs.writer import begin_folder, run_into
from particles.scenario.model import Scenario
from particles.scenario.packing import pack
from particles.simulation.world import new_world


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
        return _announced(run_of(recording))
    folder = Path(out)
    check_claim(folder, RUN_FOLDER, force=force)
    world = new_world(scenario, threads, response, folder)
    data, inputs = pack(world.scenario)  # Read first: they may lie in the folder being replaced.
    with claimed(folder, RUN_FOLDER, force=force):
        begin_folder(folder, world, data, inputs)
        follow(run_into(folder, world), "Ticks", world.scenario.ticks, visibly=progress)
    return _announced(replace(open_run(folder), response=response))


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
            remove(folder / CHECKPOINT)
        else:
            given = response and describe(response)
            if given != manifest.response:
                raise InputError(
                    f"{folder} was run with response={manifest.response}, and must be resumed "
                    f"from Python with the same, not response={given}"
                )
            world = new_world(open_run(folder).scenario, threads, response, folder)
            follow(run_into(folder, world), "Ticks", world.scenario.ticks, visibly=progress)
    return _announced(replace(open_run(folder), response=response))


def _announced(run: Run) -> Run:
    for message in run.warnings:
        warnings.warn(message, RuntimeWarning, stacklevel=3)
    return run

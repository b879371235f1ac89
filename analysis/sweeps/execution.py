"""Carry out a plan: find what is missing, run it, and keep each outcome as it comes."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.sweeps.cluster import ClusterPool
from analysis.sweeps.dispatch import Pool, dispatch
from analysis.sweeps.folder import MOMENTS, SWEEP_FOLDER, note, noted, opened
from analysis.sweeps.local import LocalPool
from analysis.sweeps.moments import Moments, check_memory
from analysis.sweeps.plan import Job, Plan, check_count
from analysis.sweeps.table import Result, table_of, write_results
from analysis.sweeps.task import Outcome, Task
from particles import InputError, limits
from particles.folders import check_claim
from particles.host import available_cores, follow
from particles.scenario import draw_seed

# Saving the moments takes at most this share of the time.
_SAVING_SHARE = 0.1


@dataclass(frozen=True)
class Options:
    out: Path | None
    scheduler: str | None
    workers: int | None
    force: bool
    report: bool
    progress: bool


def execute(plan: Plan, options: Options, *, with_moments: bool = False) -> Result:
    """A folder in which nothing is varied always gets the moments."""
    folder, seed = options.out, draw_seed() if plan.scenario.seed is None else plan.scenario.seed
    with_moments = with_moments or (folder is not None and not plan.grid)
    if with_moments:
        check_memory(plan.scenario)
    if folder is not None:
        check_claim(folder, SWEEP_FOLDER, force=True)
    with contextlib.ExitStack() as stack:
        # The pool comes first, so that a wrong address never costs what --force would replace.
        pool = stack.enter_context(contextlib.closing(_pool(options)))
        if folder is not None:
            seed = stack.enter_context(opened(folder, plan, seed, force=options.force))
        tally = _Tally(list(plan.jobs(seed)), folder, with_moments=with_moments)
        follow(tally.complete(pool), "Runs", len(tally.jobs), visibly=options.progress)
        pool.close()
        ensemble = None if tally.moments is None else tally.moments.to_dataset(seed)
        result = Result(plan, seed, table_of(tally.jobs, tally.outcomes), ensemble, tally.reused)
        if folder is not None:
            write_results(folder, result.table, ensemble)
        if folder is not None and options.report:
            from analysis.sweeps.page import write_sweep_page  # Seaborn is slow to import.

            write_sweep_page(result, folder)
    return result


def _pool(options: Options) -> LocalPool | ClusterPool:
    if options.scheduler is not None:
        if options.workers is not None:
            raise InputError("A cluster has its own workers: give workers or scheduler, not both")
        return ClusterPool(options.scheduler)
    workers = available_cores() if options.workers is None else options.workers
    check_count("workers", workers, limits.THREADS)
    return LocalPool(int(workers))


class _Tally:
    """The outcomes so far, and the moments if they are wanted."""

    def __init__(self, jobs: list[Job], folder: Path | None, *, with_moments: bool) -> None:
        self.jobs, self._folder, self._with_moments = jobs, folder, with_moments
        self.outcomes = {} if folder is None else noted(folder, jobs)
        self.moments: Moments | None = None
        self._next_save = 0.0
        if with_moments and folder is not None:
            self._take_up(Moments.load(folder / MOMENTS))
        self.reused = len(self.outcomes)
        for job in jobs:
            if job.point.parcel is None:
                self.outcomes[job.name] = Outcome(error=job.point.error)

    def _take_up(self, moments: Moments | None) -> None:
        """Use saved moments if they are the start of this ensemble. Runs not in them are redone."""
        failed = {name: outcome for name, outcome in self.outcomes.items() if outcome.error}
        wanted = [job for job in self.jobs if job.name not in failed]
        held = wanted[: len(moments.replicates)] if moments else []
        done = {job.name: self.outcomes[job.name] for job in held if job.name in self.outcomes}
        is_start = moments and moments.replicates == tuple(job.replicate for job in held)
        if is_start and len(done) == len(held):
            self.moments, self.outcomes = moments, failed | done
        else:
            self.outcomes = failed

    def complete(self, pool: Pool) -> Iterator[int]:
        """Yield how many jobs have an outcome."""
        missing = [job for job in self.jobs if job.name not in self.outcomes]
        tasks = [
            Task(p, job.seed, self._with_moments) for job in missing if (p := job.point.parcel)
        ]
        yield len(self.outcomes)
        for number, outcome in dispatch(pool, tasks, in_order=self._with_moments):
            self._keep(missing[number], outcome)
            if len(self.outcomes) == len(self.jobs) or time.monotonic() >= self._next_save:
                self._save_moments()
            yield len(self.outcomes)

    def _keep(self, job: Job, outcome: Outcome) -> None:
        self.outcomes[job.name] = replace(outcome, density=None)
        if self._folder is not None and outcome.is_final:
            note(self._folder, job, outcome)
        if outcome.density is not None:
            add = Moments.of if self.moments is None else self.moments.plus
            self.moments = add(job.replicate, outcome.density)

    def _save_moments(self) -> None:
        if self._folder is not None and self.moments is not None:
            began = time.monotonic()
            self.moments.save(self._folder / MOMENTS)
            self._next_save = began + (time.monotonic() - began) / _SAVING_SHARE

"""Carry out a plan: find what is missing, run it, and keep each outcome as it comes."""

import contextlib
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from analysis.sweeps.folder import MOMENTS, SWEEP_FOLDER, opened, stored_outcomes, write_results
from analysis.sweeps.journal import Entry, append_entry
from analysis.sweeps.planning.plan import Plan, PlannedRun, check_count
from analysis.sweeps.pools.cluster import ClusterPool
from analysis.sweeps.pools.dispatch import Pool, WorkerLostError, dispatch
from analysis.sweeps.pools.local import LocalPool
from analysis.sweeps.results.moments import Moments, check_memory
from analysis.sweeps.results.outcome import Outcome
from analysis.sweeps.results.own import check_is_free
from analysis.sweeps.results.table import Result, own_columns, table_of, with_measures
from analysis.sweeps.task import Task
from particles import InputError, limits
from particles.folders import check_output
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
    with_moments = with_moments or (folder is not None and not plan.keys)
    for measure in plan.measures:
        check_is_free(measure.name, plan.keys)
    if with_moments:
        check_memory(plan.setup)
    if folder is not None:
        check_output(folder, SWEEP_FOLDER, force=True)
    with contextlib.ExitStack() as stack:
        # The pool comes first, so that a wrong address never costs what --force would replace.
        pool = stack.enter_context(contextlib.closing(_pool(options)))
        if folder is not None:
            seed = stack.enter_context(opened(folder, plan, seed, force=options.force))
        work = _Work(plan, seed, folder, with_moments=with_moments)
        follow(work.complete(pool), "Runs", len(work.runs), visibly=options.progress)
        pool.close()
        result = work.result()
        if folder is not None:
            write_results(folder, result.table, result.ensemble)
        if folder is not None and options.report:
            from analysis.sweeps.pages.page import write_sweep_page  # Slow to import.

            write_sweep_page(result, folder)
    return result


def _pool(options: Options) -> Pool:
    if options.scheduler is not None:
        if options.workers is not None:
            raise InputError("A cluster has its own workers: give workers or scheduler, not both")
        return ClusterPool(options.scheduler)
    workers = available_cores() if options.workers is None else options.workers
    check_count("workers", workers, limits.THREADS)
    return LocalPool(int(workers))


class _Work:
    """The runs, their outcomes so far, and the moments if they are wanted."""

    def __init__(self, plan: Plan, seed: int, folder: Path | None, *, with_moments: bool) -> None:
        self._plan, self._seed, self._folder, self._with_moments = plan, seed, folder, with_moments
        self.runs = list(plan.runs(seed))
        self.outcomes = {} if folder is None else stored_outcomes(folder, self.runs, plan.measures)
        self.moments: Moments | None = None
        self._next_save = 0.0
        if with_moments and folder is not None:
            self._take_up(Moments.load(folder / MOMENTS))
        self.reused = len(self.outcomes)
        for run in self.runs:
            if run.point.scenario is None:
                self.outcomes[run.name] = Outcome(error=run.point.error)

    def _take_up(self, moments: Moments | None) -> None:
        """Use saved moments if they are the start of this ensemble. Runs not in them are redone."""
        failed = {name: outcome for name, outcome in self.outcomes.items() if outcome.error}
        wanted = [run for run in self.runs if run.name not in failed]
        held = wanted[: len(moments.replicates)] if moments else []
        done = {run.name: self.outcomes[run.name] for run in held if run.name in self.outcomes}
        is_start = moments and moments.replicates == tuple(run.replicate for run in held)
        if is_start and len(done) == len(held):
            self.moments, self.outcomes = moments, failed | done
        else:
            self.outcomes = failed

    def complete(self, pool: Pool) -> Iterator[int]:
        """Yield how many runs have an outcome."""
        missing = [run for run in self.runs if run.name not in self.outcomes]
        tasks, has_warned = [self._task(run) for run in missing], False
        yield len(self.outcomes)
        for number, outcome in dispatch(pool, tasks, in_order=self._with_moments):
            if isinstance(outcome, WorkerLostError):
                cause = f"Its worker died, also when it ran alone ({outcome})."
                outcome = Outcome(error=f"{cause} It may need more memory.", is_final=False)
            if outcome.own_error and not has_warned:  # Now: it may be a slip that spoils every run.
                warnings.warn(f"{outcome.own_error}\nThe sweep goes on.", RuntimeWarning, 1)
                has_warned = True
            self._keep(missing[number], tasks[number], outcome)
            if len(self.outcomes) == len(self.runs) or time.monotonic() >= self._next_save:
                self._save_moments()
            yield len(self.outcomes)

    def result(self) -> Result:
        own = own_columns(self.runs, self.outcomes, self._plan.measures)
        table, ensemble = table_of(self.runs, self.outcomes, own), None
        if self.moments is not None:
            ensemble = with_measures(self.moments.to_dataset(self._seed), own)
        return Result(self._plan, self._seed, table, ensemble, self.reused, list(own.columns))

    def _task(self, run: PlannedRun) -> Task:
        plan, scenario = self._plan, run.point.scenario
        assert scenario is not None
        response = plan.response if run.point.use else None
        return Task(scenario, run.seed, self._with_moments, response, plan.measures, plan.keys)

    def _keep(self, run: PlannedRun, task: Task, outcome: Outcome) -> None:
        self.outcomes[run.name] = replace(outcome, density=None)
        if self._folder is not None and outcome.is_final:
            append_entry(self._folder, Entry(run.name, task.scenario.digest, outcome))
        if outcome.density is not None:
            add = Moments.of if self.moments is None else self.moments.plus
            self.moments = add(run.replicate, outcome.density)

    def _save_moments(self) -> None:
        if self._folder is not None and self.moments is not None:
            began = time.monotonic()
            self.moments.save(self._folder / MOMENTS)
            self._next_save = began + (time.monotonic() - began) / _SAVING_SHARE

"""Agents against the mean field: the deviation seen, beside the noise to expect."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.frames import first_intervention, frame, species_of, ticks_of
from analysis.fresh_runs import fresh_runs_for
from analysis.laws import are_independent
from particles import InputError, Run
from particles.array_types import Floats
from particles.host import free_memory, in_units, thread_count
from particles.kernels import ResponseFunction
from particles.scenario import Record, Setup, budget_of
from particles.simulation import World

_FALSE_ALARMS = 1e-4


@dataclass(frozen=True)
class Comparison:
    """All but the table are of its last tick."""

    table: pd.DataFrame
    agents: Floats  # [species, cell]
    meanfield: Floats
    fresh_runs: int
    # For each species, the RMS of the deviation that fresh runs share; 0 unless they clearly do.
    shared: Floats


def compare_meanfield(
    run: Run,
    *,
    replicates: int | None = None,
    until: int | None = None,
    threads: int | None = None,
    response: ResponseFunction | None = None,
) -> pd.DataFrame:
    """For each frame: tick, deviation, noise, noise_low, noise_high.

    `deviation` is the RMS over cells of the run less the mean field, started from the run's own
    first frame. `noise` is the RMS scatter of fresh runs about their own average, with a 95% band
    for one run. A deviation well above the band means that the mean field is not that average.

    Args:
        replicates: how many fresh runs; by default 5 to 40, as their cost allows.
        until: the last tick to compare. It must be before any intervention.
        response: the function, for a stored run that used one.
    """
    return compare(run, replicates, until, threads, response).table


def compare(
    run: Run,
    replicates: int | None = None,
    until: int | None = None,
    threads: int | None = None,
    response: ResponseFunction | None = None,
) -> Comparison:
    if replicates is not None and replicates < 3:
        raise InputError(f"replicates should be 3 or more, not {replicates}")
    ticks = ticks_of(run)
    ticks = ticks if until is None else ticks[ticks <= max(until, 0)]
    if ticks[-1] >= (changed := first_intervention(run)):
        mend = f" To compare what came before, pass until={changed - 1}." if changed else ""
        raise InputError(
            f"This run was changed by hand at tick {changed:,}, and its scenario cannot replay "
            f"that.{mend}"
        )
    setup, first, threads = run.setup, frame(run, 0), thread_count(threads)
    fresh = fresh_runs_for(setup, first)
    number = (replicates or fresh.affordable_number(ticks)) if setup.engine.is_stochastic else 0
    starts = [(_on_engine(setup, "meanfield"), first)]
    starts += [(_on_engine(setup, fresh.engine), fresh.first)] * number
    _check_memory([one for one, _ in starts], threads)
    worlds = [
        World(one, threads, response or run.response, density=density, replica=k)
        for k, (one, density) in enumerate(starts)
    ]
    names, is_open = species_of(run), setup.lattice.is_open

    def fields(species: int) -> Floats:
        """The mean field, and then each fresh run: [world, open cell]."""
        return np.array([world.density[species][is_open] for world in worlds])

    rows = []
    for index, tick in enumerate(ticks):
        for world in worlds:
            world.advance_to(int(tick))
        seen = frame(run, index)
        for k, name in enumerate(names or [None]):
            now = fields(k)
            noise = fresh.scale[k] * _noise(now[1:])
            rows.append((tick, name, _rms(seen[k][is_open] - now[0]), *noise))
    columns = ["tick", "species", "deviation", "noise", "noise_low", "noise_high"]
    table = pd.DataFrame(rows, columns=columns).drop(columns=[] if names else ["species"])
    shared = np.zeros(len(seen))
    if number and not are_independent(setup):
        shared[:] = [_shared(one[is_open], fields(k)) for k, one in enumerate(seen)]
    return Comparison(table, seen, np.array(worlds[0].density), number, shared)


def _on_engine(setup: Setup, engine: str) -> Setup:
    update = {"engine": engine, "record": Record(transitions=False)}
    return setup.with_scenario(setup.scenario.model_copy(update=update))


def _check_memory(setups: list[Setup], threads: int) -> None:
    needed = sum(budget_of(one, threads).state for one in setups)
    if needed > free_memory():
        raise InputError(
            f"Comparing this run needs about {in_units(needed)} of memory, more than is free"
        )


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def _noise(runs: Floats) -> Floats:
    """The RMS scatter of one run, and a 95% prediction interval for it."""
    count = len(runs)
    if not count:
        return np.zeros(3)
    average = runs.mean(axis=0)
    scatter = np.array([_rms(one - average) for one in runs]) * np.sqrt(count / (count - 1))
    reach = stdtrit(count - 1, 0.975) * scatter.std(ddof=1) * np.sqrt(1 + 1 / count)
    return np.array([_rms(scatter), max(0.0, scatter.mean() - reach), scatter.mean() + reach])


def _shared(seen: Floats, fields: Floats) -> float:
    """A t-test of how far fresh runs go from the mean field in the direction that the run went.

    If the mean field is their average, that is 0 on average, however many cells there are.
    """
    direction = seen - fields[0]
    along = (fields[1:] - fields[0]) @ direction
    count = along.size
    chance = stdtrit(count - 1, 1 - _FALSE_ALARMS) * along.std(ddof=1) / np.sqrt(count)
    # A move so rare that no fresh run made it leaves a small gap, and no scatter to weigh it by.
    unseen = -np.log(_FALSE_ALARMS) / count * 2 * np.abs(direction).max()
    return float(np.sqrt(along.mean() / seen.size)) if along.mean() > chance + unseen else 0.0

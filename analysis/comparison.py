"""Agents against the mean field: the deviation seen, beside the noise to expect."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from analysis.frames import frame, species_of, ticks_of
from particles import InputError, Run, Scenario
from particles.array_types import Floats, Integers
from particles.host import free_memory, in_units, thread_count
from particles.kernels import ResponseFunction
from particles.scenario import ENGINE_TRAITS, Record, Setup, budget_of
from particles.simulation import World

# Rough costs, which only choose how much to compute. They are constants, not timings, so that
# the same run always gets the same comparison.
_NANOSECONDS_PER_AGENT = 2
_SECONDS_PER_CALL = 1e-4
_SECONDS_FOR_REPLICAS = 2.0
_FEWEST_REPLICAS, _MOST_REPLICAS = 5, 40
# Above this many agents in a cell, on average, `counts` is the cheaper way to draw a replica.
_COUNTS_ABOVE = 40


@dataclass(frozen=True)
class Comparison:
    table: pd.DataFrame
    agents: Floats  # [species, cell], at the table's last tick
    meanfield: Floats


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
    for one run. So a deviation above the band means that the mean field is not that average.

    Args:
        replicates: how many fresh runs; by default 5 to 40, as their cost allows.
        until: the last tick to compare.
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
    start, first = run.setup, frame(run, 0)
    engine = _replica_engine(first)
    if not run.setup.engine.is_stochastic:
        replicates = 0
    elif replicates is None:
        replicates = _replicas_to_afford(run, engine, ticks)
    starts = [_on_engine(start, "meanfield"), *[_on_engine(start, engine)] * replicates]
    _check_memory(starts, thread_count(threads))
    worlds = [
        World(one, thread_count(threads), response or run.response, density=first, replica=k)
        for k, one in enumerate(starts)
    ]
    rows, is_open = [], start.lattice.is_open
    for index, tick in enumerate(ticks):
        for world in worlds:
            world.advance_to(int(tick))
        seen = frame(run, index)
        for k, name in enumerate(species_of(run) or [None]):
            meanfield, *replicas = (world.density[k][is_open] for world in worlds)
            rows.append((tick, name, _rms(seen[k][is_open] - meanfield), *_noise(replicas)))
    columns = ["tick", "species", "deviation", "noise", "noise_low", "noise_high"]
    table = pd.DataFrame(rows, columns=columns).drop(columns=[] if species_of(run) else ["species"])
    return Comparison(table, seen, worlds[0].density)


def affordable_ticks(run: Run, seconds: float) -> int:
    """How far a comparison can go in about this long."""
    replica = _seconds_per_tick(run, _replica_engine(frame(run, 0)))
    return int(seconds / (_seconds_per_tick(run, "meanfield") + _FEWEST_REPLICAS * replica))


def _replicas_to_afford(run: Run, engine: str, ticks: Integers) -> int:
    each = ticks[-1] * _seconds_per_tick(run, engine) + ticks.size * _SECONDS_PER_CALL
    return int(np.clip(_SECONDS_FOR_REPLICAS / each, _FEWEST_REPLICAS, _MOST_REPLICAS))


def _replica_engine(counts: Floats) -> str:
    is_many = counts.mean() > _COUNTS_ABOVE or counts.sum() > ENGINE_TRAITS["agents"].most_agents
    return "counts" if is_many else "agents"


def _seconds_per_tick(run: Run, engine: str) -> float:
    first, scenario = frame(run, 0), run.scenario
    agents, edges = first.sum(), first.size * run.setup.lattice.z
    calls = len(scenario.phase) * scenario.repeat / scenario.ticks
    if len(first) > 1 or scenario.attractor or any(p.radius or p.delay for p in scenario.phase):
        calls = len(first)
    nanoseconds = (
        edges * ENGINE_TRAITS["counts" if engine == "counts" else "meanfield"].nanoseconds_per_edge
    )
    if engine == "agents":
        nanoseconds = agents * _NANOSECONDS_PER_AGENT + min(nanoseconds, 25 * agents)
    return float(1e-9 * nanoseconds + calls * _SECONDS_PER_CALL)


def _on_engine(start: Setup, engine: str) -> Setup:
    update = {"engine": engine, "record": Record(transitions=False)}
    scenario: Scenario = start.scenario.model_copy(update=update)
    return start.with_scenario(scenario)


def _check_memory(starts: list[Setup], threads: int) -> None:
    needed = sum(budget_of(one, threads).state for one in starts)
    if needed > free_memory():
        raise InputError(
            f"Comparing this run needs about {in_units(needed)} of memory, more than is free"
        )


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values))))


def _noise(replicas: list[Floats]) -> tuple[float, float, float]:
    """The RMS scatter of one run, and a 95% prediction interval for it."""
    count = len(replicas)
    if not count:
        return 0.0, 0.0, 0.0
    average = np.mean(replicas, axis=0)
    scatter = np.array([_rms(replica - average) for replica in replicas]) * np.sqrt(
        count / (count - 1)
    )
    reach = stdtrit(count - 1, 0.975) * scatter.std(ddof=1) * np.sqrt(1 + 1 / count)
    return _rms(scatter), max(0.0, float(scatter.mean() - reach)), float(scatter.mean() + reach)

"""The cheapest fresh runs that show how far chance takes a run, and how many to afford."""

from dataclasses import dataclass

import numpy as np

from analysis.laws import are_independent, laws_by_species
from particles.array_types import Floats, Integers
from particles.scenario import ENGINE_TRAITS, Setup

# Rough costs, which only choose how much to compute. They are constants, not timings, so that
# the same run always gets the same comparison.
_NANOSECONDS_PER_AGENT = 2
_NANOSECONDS_PER_LONE_AGENT = 25
_NANOSECONDS_PER_EDGE_OF_SIGNAL = 1
_SECONDS_PER_TICK = 2e-6
_SECONDS_PER_FRAME = 1e-4
_SECONDS_PER_PHASE = 2e-3
_SECONDS_FOR_ALL = 2.0
_FEWEST, _MOST = 5, 40
# Every run has to be set up anew for each phase, and a steered one may have thousands.
_MOST_PHASES = 100
# Above this many agents in a cell, on average, `counts` is the cheaper engine.
_COUNTS_ABOVE = 40
# A sample of agents must still send this many along each direction in a tick.
_SAMPLED_MOVES = 2000


@dataclass(frozen=True)
class FreshRuns:
    """Where they start, and by what their scatter is multiplied to give that of the whole group."""

    engine: str
    first: Floats  # [species, cell]
    scale: Floats  # [species]
    seconds_per_tick: float
    phases: int

    def affordable_number(self, ticks: Integers) -> int:
        each = ticks[-1] * self.seconds_per_tick + ticks.size * _SECONDS_PER_FRAME
        each += (self.phases - 1) * _SECONDS_PER_PHASE
        return int(np.clip(_SECONDS_FOR_ALL / each, _FEWEST, _MOST))


def fresh_runs_for(setup: Setup, first: Floats) -> FreshRuns:
    """The variances of independent agents add, so a sample of them tells the noise of all."""
    starts = [first, _sample(setup, first)] if are_independent(setup) else [first]
    plans = []
    for start in starts:
        is_many = start.mean() > _COUNTS_ABOVE or start.sum() > ENGINE_TRAITS["agents"].most_agents
        engine = "counts" if is_many else "agents"
        scale = np.sqrt(first.sum(axis=1) / np.maximum(start.sum(axis=1), 1))
        cost, phases = _seconds_per_tick(setup, engine, start), len(setup.scenario.phase)
        plans.append(FreshRuns(engine, start, scale, cost, phases))
    return min(plans, key=lambda plan: plan.seconds_per_tick)


def affordable_ticks(setup: Setup, first: Floats, seconds: float) -> int:
    """How far the mean field and the fewest fresh runs can go in about this long."""
    fresh = fresh_runs_for(setup, first).seconds_per_tick
    ticks = int(seconds / (_seconds_per_tick(setup, "meanfield", first) + _FEWEST * fresh))
    if len(phases := setup.scenario.phase) > _MOST_PHASES:
        return min(ticks, sum(phase.ticks for phase in phases[:_MOST_PHASES]))
    return ticks


def _sample(setup: Setup, first: Floats) -> Floats:
    """Every n-th agent in the order of the cells, leaving one for each cell on average."""
    sample = first.copy()
    for counts, laws in zip(sample, laws_by_species(setup), strict=True):
        slowest = min(law.D for law in laws)
        enough = max(counts.size, _SAMPLED_MOVES / slowest) if slowest else np.inf
        if counts.sum() > enough:
            counts[:] = np.diff(np.rint(np.cumsum(counts * (enough / counts.sum()))), prepend=0)
    return sample


def _seconds_per_tick(setup: Setup, engine: str, first: Floats) -> float:
    agents, edges = first.sum(), first.size * setup.lattice.z
    by_edges = ENGINE_TRAITS["counts" if engine == "counts" else "meanfield"].nanoseconds_per_edge
    nanoseconds = edges * by_edges
    if engine == "agents":
        sensing = min(nanoseconds, _NANOSECONDS_PER_LONE_AGENT * agents)
        nanoseconds = agents * _NANOSECONDS_PER_AGENT + sensing
    if setup.scenario.signal:
        nanoseconds += setup.lattice.neighbours.size * _NANOSECONDS_PER_EDGE_OF_SIGNAL
    return float(1e-9 * nanoseconds + _SECONDS_PER_TICK)

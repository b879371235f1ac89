"""A scenario under way, and all that a user can do to it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from analysis.viewer.live.sliders import Key, Slider, is_cyclic, restarts, sliders_of
from analysis.viewer.live.sources import Source
from particles import InputError, Scenario, limits
from particles.array_types import Floats
from particles.runs import WatchedSimulation
from particles.scenario import Setup, validate

_FOLLOWED_BY_DEFAULT = 12
_SHARE_DROPPED = 0.05
# Frames fall on whole cycles up to this length, or the picture would flicker between the phases.
_SHORT_CYCLE = 100


class Experiment:
    """Whatever it refuses, with an `InputError`, leaves it as it was."""

    def __init__(self, source: Source) -> None:
        self.source, scenario = source, source.read()
        if "tracks" not in scenario.record.model_fields_set:
            record = scenario.record.model_copy(update={"tracks": _FOLLOWED_BY_DEFAULT})
            scenario = scenario.model_copy(update={"record": record})
        self._changes: dict[str, Any] = {}
        self._start(scenario)
        self._first = self.setup
        self._totals: Floats = self.simulation.snapshots()[0].density[0].sum(axis=1, dtype=float)

    @property
    def setup(self) -> Setup:
        return self.simulation.setup

    @property
    def tick(self) -> int:
        return self.simulation.tick

    @property
    def stride(self) -> int:
        """The ticks in one step."""
        cycle = self._scenario.ticks // self._scenario.repeat
        return cycle if is_cyclic(self.setup) and cycle <= _SHORT_CYCLE else 1

    @property
    def end(self) -> int | None:
        """Where a sequence of phases ends, unless a slider has taken over from it."""
        is_sequence = len(self._scenario.phase) > 1 and not is_cyclic(self.setup)
        return self._scenario.ticks if is_sequence and not self._changes else None

    @property
    def phase(self) -> int:
        """The phase in force. Of phases that take turns, the first in which any agent climbs."""
        setup = self.setup
        if not is_cyclic(setup):
            return setup.schedule.at(self.tick)[0]
        climbs = [
            any(p.under(one).gamma for p in setup.populations) for one in setup.scenario.phase
        ]
        return int(np.argmax(climbs))

    def sliders(self) -> list[Slider]:
        return sliders_of(self.setup, self.tick, self._first)

    def set(self, key: Key, value: float) -> None:
        slider = next((one for one in self.sliders() if one.key == key), None)
        if slider is None or value == slider.value:
            return
        if restarts(key):
            tables = _with(self._scenario.model_dump(), key, value)
            self._start(validate(tables, {}, origin="scenario", folder=Path()))
        elif len(self.setup.scenario.phase) >= limits.PHASES:
            raise InputError("This run has had as many changes as can be saved. Save it, or reset.")
        else:
            self.simulation.change(**_with({}, key, value))
            self._changes = _with(self._changes, key, value)

    def reset(self) -> None:
        """Go back to tick 0. Sliders stay where they are, unless they cut a sequence short."""
        self._start(self._scenario)

    def drop(self, weights: Floats, species: int) -> int:
        """Add a twentieth of a species' first number, shared out by `weights`. Return how many."""
        if not weights.any():
            raise InputError("Agents cannot stand in a wall.")
        number = max(1, round(_SHARE_DROPPED * (self._totals[species] or self._totals.sum())))
        agents = weights * (number / weights.sum())
        if self.setup.engine.is_stochastic:  # Rounding the running sum keeps the total.
            agents = np.diff(np.rint(np.cumsum(agents)), prepend=0)
        name = self.setup.species[species] if self._scenario.species else None
        self.simulation.add_agents(agents.reshape(self.setup.lattice.shape), species=name)
        return number

    def _start(self, scenario: Scenario) -> None:
        source, changes = self.source, self._changes if len(scenario.phase) == 1 else {}
        simulation = WatchedSimulation(scenario, threads=source.threads, response=source.response)
        if changes:
            simulation.change(**changes)
        self.simulation, self._scenario, self._changes = simulation, scenario, changes


def _with(table: Any, key: Key, value: float) -> Any:
    """A copy of nested tables with one value set. A dotted key would split a name with a dot."""
    if not key:
        return value
    part, rest = key[0], key[1:]
    if isinstance(part, int):
        return [_with(one, rest, value) if k == part else one for k, one in enumerate(table)]
    held: Mapping[str, Any] = table or {}
    return {**held, part: _with(held.get(part), rest, value)}

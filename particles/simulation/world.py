"""The state of a run and its dynamics, with no notion of frames or files."""

import functools
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats, State
from particles.errors import InputError, SimulationError
from particles.host.cores import thread_count
from particles.host.interrupts import interrupts_held
from particles.kernels.bins import Sums
from particles.kernels.law import Surroundings
from particles.kernels.responses.custom import ResponseFunction
from particles.kernels.sampling.keys import Purpose, philox_key
from particles.scenario.budget import check_affordable
from particles.scenario.laws import check_response_is_used, laws_of
from particles.scenario.model import Scenario
from particles.scenario.senses import highest_sensed
from particles.scenario.setup import Setup, resolve
from particles.scenario.start import tallies_transitions
from particles.simulation.engines import ENGINES
from particles.simulation.engines.base import Keys, Stint
from particles.simulation.recorders import Snapshots
from particles.simulation.senses import Senses
from particles.simulation.statistics import Ledger

# Kernels cannot be interrupted, so each call is sized to last about this long.
_SECONDS_PER_STINT = 0.2
_MOST_TICKS_PER_STINT = 2**20


class World:
    """`density` replaces the scenario's own start; another `replica` draws other moves."""

    def __init__(
        self,
        setup: Setup,
        threads: int,
        response: ResponseFunction | None = None,
        *,
        density: Floats | None = None,
        replica: int = 0,
    ) -> None:
        scenario = setup.scenario
        self.setup, self.lattice, self.response, self.tick = setup, setup.lattice, response, 0
        self.density = setup.first_density() if density is None else density.astype(np.float64)
        self._senses = Senses(setup, self.density, setup.longest_delay)
        self._pace: dict[int, int] = {}
        self._failure: SimulationError | None = None
        self.set_phases(scenario)
        engine, tracks = ENGINES[scenario.engine], scenario.record.tracks
        self.engines = [
            engine(self.lattice, row, _keys(scenario, k, replica), tracks, threads)
            for k, row in enumerate(self.density)
        ]
        self._ledgers = [
            Ledger(self.lattice, functools.partial(self._highest_sensed, k))
            for k in range(len(self.engines) if tallies_transitions(scenario) else 0)
        ]

    def set_phases(self, scenario: Scenario) -> None:
        """Take the phases from a scenario that is otherwise alike."""
        setup = self.setup.with_scenario(scenario)
        if setup.longest_delay > len(self._senses.history):
            raise InputError(
                f"delay can be at most {len(self._senses.history)}, the longest in the scenario "
                "that this simulation began with: no more of the past was kept"
            )
        self._laws = laws_of(setup, self.response)
        self.setup, self.scenario, self.schedule = setup, scenario, setup.schedule

    def advance_to(self, tick: int) -> None:
        while self.tick < tick:
            self.advance_towards(tick)

    def advance_towards(self, tick: int) -> None:
        """Run for a fraction of a second (at least one tick), but not past `tick`."""
        if self._failure is not None:
            raise self._failure
        index, left_in_phase = self.schedule.at(self.tick)
        if index not in self._pace:  # Compile while Ctrl-C is still heard.
            self._run(self._stints(index, 0))
            self._pace[index] = 1
        ticks = min(self._pace[index], tick - self.tick)
        if self._senses.needs_every_tick(self.scenario.phase[index]):
            ticks = 1
        elif not self.engines[0].crosses_phases:
            ticks = min(ticks, left_in_phase)
        stints = self._stints(index, ticks)
        began = time.perf_counter()
        with interrupts_held():
            self._senses.remember(self.tick)
            self._run(stints)
            self.tick += ticks
        fitting = int(ticks * _SECONDS_PER_STINT / max(time.perf_counter() - began, 1e-6))
        self._pace[index] = max(1, min(fitting, _MOST_TICKS_PER_STINT))

    def _stints(self, index: int, ticks: int) -> list[Stint]:
        """Every population senses before any moves."""
        phase = self.scenario.phase[index]
        crowd = self.density[0] if len(self.density) == 1 else self.density.sum(axis=0)
        return [
            Stint(
                tick=self.tick,
                ticks=ticks,
                phase=index,
                laws=laws,
                schedule=self.schedule,
                around=Surroundings(
                    self.lattice.neighbours, self._senses.sensed(k, phase, self.tick), crowd
                ),
                is_fixed=phase.is_fixed,
                ledger=self._ledgers[k] if self._ledgers else None,
            )
            for k, laws in enumerate(self._laws)
        ]

    def _run(self, stints: list[Stint]) -> None:
        try:
            for engine, stint in zip(self.engines, stints, strict=True):
                engine.advance(stint)
                engine.check_response(stint)
        except SimulationError as error:
            self._failure = error  # The state is now past mending, so going on must fail too.
            raise

    def _highest_sensed(self, species: int, phase: int) -> float:
        return highest_sensed(self.setup, species, self.scenario.phase[phase])

    def move_sums(self) -> list[dict[int, Sums]]:
        """The bins that hold any trial, for each species and phase."""
        return [ledger.sums_by_phase() for ledger in self._ledgers]

    def snapshot(self) -> Snapshots:
        """The present, as a batch of one."""
        followed = [
            e.followed() + np.int64(k * self.lattice.cells) for k, e in enumerate(self.engines)
        ]
        kind = np.int64 if self.setup.engine.is_stochastic else np.float64
        density = self.density[None].astype(kind)
        return Snapshots(np.array([self.tick]), density, np.concatenate(followed)[None])

    def warnings(self) -> list[str]:
        return [warning for engine in self.engines for warning in engine.warnings()]

    def state(self) -> State:
        """All that a checkpoint must hold. Random numbers need nothing but the tick."""
        state: State = {"tick": np.array(self.tick), "history": self._senses.history}
        for k, engine in enumerate(self.engines):
            state |= {f"engine.{k}.{name}": array for name, array in engine.state().items()}
        for k, ledger in enumerate(self._ledgers):
            state |= {f"ledger.{k}.{name}": array for name, array in ledger.state().items()}
        return state

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        self.tick = int(state["tick"])
        self._senses.history[...] = state["history"]
        for k, engine in enumerate(self.engines):
            for name, array in engine.state().items():
                array[...] = state[f"engine.{k}.{name}"]
        for k, ledger in enumerate(self._ledgers):
            prefix = f"ledger.{k}."
            ledger.restore(
                {n.removeprefix(prefix): a for n, a in state.items() if n.startswith(prefix)}
            )


def new_world(
    scenario: Scenario, threads: int | None, response: ResponseFunction | None, out: Path | None
) -> World:
    """From a user's scenario and arguments to the world at tick 0, once every check has passed."""
    if not isinstance(scenario, Scenario):
        raise TypeError("scenario should come from load_scenario or Scenario.model_validate")
    setup = resolve(scenario, custom_response=response is not None)
    if response is not None:
        check_response_is_used(setup)
    count = thread_count(threads)
    check_affordable(setup, count, out)
    return World(setup, count, response)


def _keys(scenario: Scenario, species: int, replica: int) -> Keys:
    purposes = Purpose.MOVES, Purpose.FOLLOWING, Purpose.TRACERS
    return Keys(
        *(philox_key(scenario.seed or 0, purpose, species, replica) for purpose in purposes)
    )

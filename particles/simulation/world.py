"""The state of a run and its dynamics, with no notion of files."""

import functools
import time
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats, State
from particles.errors import InputError, SimulationError
from particles.host import interrupts_held, thread_count
from particles.kernels.bins import Sums
from particles.kernels.responses.custom import ResponseFunction
from particles.kernels.sampling.keys import Purpose, philox_key
from particles.scenario.budget import check_affordable
from particles.scenario.laws import check_response_is_used, laws_of
from particles.scenario.model import Scenario
from particles.scenario.phase import CUSTOM
from particles.scenario.senses import highest_sensed
from particles.scenario.setup import Setup, resolve
from particles.scenario.start import tallies_transitions
from particles.simulation.engines import ENGINES
from particles.simulation.engines.base import Keys, Situation
from particles.simulation.frame_batch import FrameBatch
from particles.simulation.programs import MOST_PROGRAMS, Program, Programs
from particles.simulation.recorders import Snapshots
from particles.simulation.senses import Senses
from particles.simulation.statistics import MoveStatistics

# Compiled code cannot be interrupted, so each batch of ticks is sized to last about this long.
_SECONDS_PER_BATCH = 0.2
_NO_FRAMES = 2**61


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
        self._origin = setup, threads, response, replica
        self.setup, self.lattice, self.response, self.tick = setup, setup.lattice, response, 0
        self.density = (
            setup.first_density() if density is None else np.array(density, np.float64, order="C")
        )
        scenario, kind = setup.scenario, ENGINES[setup.scenario.engine]
        self._threads = kind.threads_worth(self.lattice, self.density.sum(axis=1).max(), threads)
        self.engines = [
            kind(
                self.lattice,
                row,
                _keys(scenario, k, replica),
                scenario.record.tracks,
                self._threads,
            )
            for k, row in enumerate(self.density)
        ]
        self._senses = Senses(setup, self.density, setup.longest_delay, self._threads)
        self._statistics = [
            MoveStatistics(
                self.lattice.neighbours, functools.partial(self._highest, k), self._threads
            )
            for k in range(len(self.engines) if tallies_transitions(scenario) else 0)
        ]
        self._frames = FrameBatch(self.engines, are_counts=setup.engine.is_stochastic)
        self._response_failed = np.zeros(1, np.bool_)
        self._failure: SimulationError | None = None
        self._programs: Programs | None = None
        self._paces: dict[int, int] = {}
        self.set_phases(scenario)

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
        self._drop_programs()

    def refresh_response(self) -> None:
        """Compile the user's function again if anything that it reads has changed."""
        if self.response is not None and (laws := laws_of(self.setup, self.response)) != self._laws:
            self._laws = laws
            self._drop_programs()

    def advance_to(self, tick: int) -> None:
        while self.tick < tick:
            self.prepare()
            with interrupts_held():
                self.run_batch(tick)

    def prepare(self) -> None:
        """Get the phase in force ready to run. This may compile, and may be interrupted."""
        self._refuse_if_failed()
        if self._programs is None:
            programs = Programs(self.lattice.z, self._threads, self.schedule.ends)
            closing = [step for engine in self.engines for step in engine.closing_steps()]
            programs.set_frame_steps(closing, self._frames.steps)
            self._programs = programs
        index, loaded = self.schedule.at(self.tick)[0], self._programs.loaded
        if index not in loaded:
            # Edge counts are kept for one fixed phase at a time.
            rivals = [
                k for k in loaded if loaded[k].is_fixed and self.scenario.phase[index].is_fixed
            ]
            for old in rivals or list(loaded)[: max(0, len(loaded) + 1 - MOST_PROGRAMS)]:
                self._unload(self._programs, old)
            self._programs.load(index, self._program(index))
            self._paces[index] = 1
        self._programs.prepare()

    def run_batch(self, stop: int, every: int = _NO_FRAMES) -> Snapshots:
        """After `prepare`, run for a fraction of a second, from one tick up to `stop`.

        Return the frames that fell on multiples of `every`.
        """
        assert self._programs is not None
        start, (index, left_in_phase) = self.tick, self.schedule.at(self.tick)
        next_frame = (start // every + 1) * every
        ticks = min(self._paces[index], max(left_in_phase, min(self._paces.values())))
        stop = min(stop, start + ticks, next_frame + (self._frames.capacity - 1) * every)
        self._frames.begin(next_frame, every)
        for engine in self.engines:
            engine.begin_batch(start)
        began = time.perf_counter()
        try:
            self.tick = self._programs.run(start, stop, next_frame, every)
            self._check(start)
        except BaseException as error:  # The state is now past mending, so going on must fail too.
            self.tick = start
            cause = f"A thread failed after tick {start:,}, so this run cannot go on: {error!r}"
            self._failure = error if isinstance(error, SimulationError) else SimulationError(cause)
            raise
        seconds = max(time.perf_counter() - began, 1e-6)
        self._paces[index] = max(1, int((self.tick - start) * _SECONDS_PER_BATCH / seconds))
        return self._frames.taken_until(self.tick)

    def snapshot(self) -> Snapshots:
        """The present, as a batch of one frame."""
        self._refuse_if_failed()
        return self._frames.take_now(self.tick)

    def _program(self, index: int) -> Program:
        """Every population senses before any moves."""
        phase = self.scenario.phase[index]
        steps, surroundings = self._senses.program(phase)
        situations = [
            Situation(
                phase=index,
                ticks=phase.ticks * self.scenario.repeat,
                law=self._laws[k][index],
                around=around,
                is_fixed=phase.is_fixed,
                depends_on_pair=not phase.is_crowded and phase.response != CUSTOM,
                usual_whole_value=self._senses.usual_whole_value(k, phase),
                statistics=self._statistics[k] if self._statistics else None,
                response_failed=self._response_failed,
            )
            for k, around in enumerate(surroundings)
        ]
        pairs = list(zip(self.engines, situations, strict=True))
        leap = 1 if steps else min(engine.longest_leap(one) for engine, one in pairs)
        steps += [step for engine, one in pairs for step in engine.steps(one)]
        return Program(steps, leap, phase.is_fixed and self.scenario.engine == "agents", situations)

    def _unload(self, programs: Programs, index: int) -> None:
        programs.unload(index)
        del self._paces[index]
        for statistics in self._statistics:
            statistics.close(index)

    def _drop_programs(self) -> None:
        if self._programs is not None:
            for index in list(self._programs.loaded):
                self._unload(self._programs, index)
        self._programs = None

    def _refuse_if_failed(self) -> None:
        if self._failure is not None:
            raise self._failure

    def _check(self, start: int) -> None:
        if self._response_failed[0]:
            raise SimulationError(
                f"The response function failed, or gave a negative number or NaN, between ticks "
                f"{start:,} and {self.tick:,}. It must give 0 or more wherever S_j > S_i, even at "
                "S_i = 0."
            )
        if (tick := self.engines[0].overflow_tick()) is not None:
            law = self._laws[0][self.schedule.at(tick - 1)[0]]
            raise SimulationError(
                f"The laplacian engine overflowed at tick {tick:,}. With D = {law.D:g} and "
                f"gamma = {law.gamma:g}, anti-diffusion grows the finest ripples without bound. "
                'Use fewer ticks, a smaller gamma, or engine = "meanfield", which stays bounded.'
            )

    def _highest(self, species: int, phase: int) -> float:
        return highest_sensed(self.setup, species, self.scenario.phase[phase])

    def move_sums(self) -> list[dict[int, Sums]]:
        """The bins that hold any trial, for each species and phase."""
        self._refuse_if_failed()
        return [statistics.sums_by_phase() for statistics in self._statistics]

    def warnings(self) -> list[str]:
        return [warning for engine in self.engines for warning in engine.warnings()]

    def state(self) -> State:
        """All that a checkpoint must hold. Random numbers need nothing but the tick."""
        state: State = {"tick": np.array(self.tick), "history": self._senses.history}
        for k, engine in enumerate(self.engines):
            state |= {f"engine.{k}.{name}": array for name, array in engine.state().items()}
        for k, statistics in enumerate(self._statistics):  # "ledger" is the name on disk.
            state |= {f"ledger.{k}.{name}": array for name, array in statistics.state().items()}
        return state

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        self._drop_programs()
        self.tick = int(state["tick"])
        self._senses.history[...] = state["history"]
        for k, engine in enumerate(self.engines):
            for name, array in engine.state().items():
                array[...] = state[f"engine.{k}.{name}"]
        for k, statistics in enumerate(self._statistics):
            prefix = f"ledger.{k}."
            statistics.restore(
                {n.removeprefix(prefix): a for n, a in state.items() if n.startswith(prefix)}
            )

    def __reduce__(self) -> tuple[Any, ...]:
        """Steps hold addresses, which mean nothing to a copy. So it is built anew, and restored."""
        return _rebuilt, (*self._origin, self.density, self.scenario, self.state(), self._failure)


def _rebuilt(
    setup: Setup,
    threads: int,
    response: ResponseFunction | None,
    replica: int,
    density: Floats,
    scenario: Scenario,
    state: dict[str, NDArray[Any]],
    failure: SimulationError | None,
) -> World:
    world = World(setup, threads, response, density=density, replica=replica)
    world.set_phases(scenario)
    world.restore(state)
    world._failure = failure
    return world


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

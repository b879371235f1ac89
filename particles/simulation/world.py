"""The state of a run and its dynamics, with no notion of files."""

import functools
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
from particles.simulation.programs import Phases, Program, Programs
from particles.simulation.recorders import Snapshots
from particles.simulation.senses import Senses
from particles.simulation.statistics import MoveStatistics

_NO_FRAMES = 2**61


class _TornError(SimulationError):
    """Some threads did their part of a tick and others did not, so nothing can be read."""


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
        scenario, kind, lattice = setup.scenario, ENGINES[setup.scenario.engine], setup.lattice
        threads = self._threads = kind.threads_worth(lattice, self.density.sum(1).max(), threads)
        self.engines = [
            kind(lattice, row, _keys(scenario, k, replica), scenario.record.tracks, threads)
            for k, row in enumerate(self.density)
        ]
        self._senses = Senses(setup, self.density, setup.longest_delay, threads)
        self._statistics = [
            MoveStatistics(lattice.neighbours, functools.partial(self._highest, k), threads)
            for k in range(len(self.engines) if tallies_transitions(scenario) else 0)
        ]
        self._frames = FrameBatch(self.engines, are_counts=setup.engine.is_stochastic)
        self._response_failed = np.zeros(1, np.bool_)
        # Once set, the state is past mending, and no more ticks can be run.
        self.failure: SimulationError | None = None
        self._programs: Programs | None = None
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

    def prepare(self) -> Programs:
        """Raise any failure; else get the phase in force ready. This may be interrupted."""
        if self.failure is not None:
            raise self.failure
        if self._programs is None:
            fixed = frozenset(k for k, phase in enumerate(self.scenario.phase) if phase.is_fixed)
            closing = [step for engine in self.engines for step in engine.closing_steps()]
            phases = Phases(
                schedule=self.schedule,
                build=self._program,
                close=self._close_phase,
                fixed=fixed if self.scenario.engine == "agents" else frozenset(),
                closing=closing,
                recording=self._frames.steps,
            )
            self._programs = Programs(phases, self.lattice.z, self._threads)
        self._programs.prepare(self.tick)
        return self._programs

    def run_batch(self, stop: int, every: int = _NO_FRAMES) -> Snapshots:
        """Run for a fraction of a second, up to `stop`. Return the frames at multiples of `every`.

        If the law fails, only the sound frames are returned, and `prepare` then raises.
        """
        programs, start = self.prepare(), self.tick
        next_frame = (start // every + 1) * every
        stop = min(stop, next_frame + (self._frames.capacity - 1) * every)
        self._frames.begin(next_frame, every)
        for engine in self.engines:
            engine.begin_batch(start)
        try:
            self.tick = programs.run(start, stop, next_frame, every)
        except BaseException as error:
            self.failure = _TornError(
                f"A thread failed after tick {start:,}, so this run cannot go on: {error!r}"
            )
            raise
        self._look_for_failure(start)
        return self._frames.taken_until(self.tick)

    def snapshot(self) -> Snapshots:
        """The present, as a batch of one frame."""
        self._refuse_if_torn()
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
        return Program(steps, leap, situations)

    def _close_phase(self, index: int) -> None:
        for statistics in self._statistics:
            statistics.close(index)

    def _drop_programs(self) -> None:
        if self._programs is not None:
            self._programs.unload(list(self._programs.loaded))
        self._programs = None

    def _refuse_if_torn(self) -> None:
        if isinstance(self.failure, _TornError):
            raise self.failure

    def _look_for_failure(self, start: int) -> None:
        """On finding one, put the clock back to the last tick that is known to be sound."""
        if self._response_failed[0]:
            self.failure = SimulationError(
                f"The response function failed, or gave a negative number or NaN, between ticks "
                f"{start:,} and {self.tick:,}. It must give 0 or more wherever S_j > S_i, even at "
                "S_i = 0."
            )
            self.tick = start
        elif (tick := self.engines[0].overflow_tick()) is not None:
            law = self._laws[0][self.schedule.at(tick - 1)[0]]
            self.failure = SimulationError(
                f"The laplacian engine overflowed at tick {tick:,}. With D = {law.D:g} and "
                f"gamma = {law.gamma:g}, anti-diffusion grows the finest ripples without bound. "
                'Use fewer ticks, a smaller gamma, or engine = "meanfield", which stays bounded.'
            )
            self.tick = tick - 1

    def _highest(self, species: int, phase: int) -> float:
        return highest_sensed(self.setup, species, self.scenario.phase[phase])

    def move_sums(self) -> list[dict[int, Sums]]:
        """The bins that hold any trial, for each species and phase."""
        self._refuse_if_torn()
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
        return _rebuilt, (*self._origin, self.density, self.scenario, self.state(), self.failure)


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
    world.failure = failure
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

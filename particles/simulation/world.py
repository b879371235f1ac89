"""The state of a run and its dynamics, with no notion of files."""

import functools
import weakref
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from particles.array_types import Floats, State
from particles.errors import InputError, SimulationError
from particles.host import interrupts_held, thread_count
from particles.kernels.bins import Sums
from particles.kernels.responses.custom import ResponseFunction
from particles.kernels.sampling.keys import Purpose, philox_key
from particles.scenario.budget import check_affordable
from particles.scenario.laws import check_laws, check_response_is_used, compiled_response, law_of
from particles.scenario.model import Scenario
from particles.scenario.phase import CUSTOM
from particles.scenario.senses import highest_sensed
from particles.scenario.setup import Setup, resolve
from particles.scenario.start import tallies_transitions
from particles.simulation.alterations import Alterations
from particles.simulation.engines import ENGINES
from particles.simulation.engines.base import Keys, Situation
from particles.simulation.failures import TornError, bad_response, overflow, torn
from particles.simulation.frame_batch import FrameBatch, Rooms
from particles.simulation.programs import Phases, Program, Programs
from particles.simulation.recorders import Snapshots
from particles.simulation.senses import Senses
from particles.simulation.statistics import MoveStatistics

_NO_FRAMES = 2**61
_Result = TypeVar("_Result")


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
        altered: Alterations | None = None,
    ) -> None:
        self._origin = setup, threads, response, replica
        self.setup, self.lattice, self.response, self.tick = setup, setup.lattice, response, 0
        self.altered = altered
        scenario, kind, lattice = setup.scenario, ENGINES[setup.scenario.engine], setup.lattice
        species = len(setup.populations)
        present = np.zeros((species + (scenario.signal is not None), lattice.cells))
        self.density, self.signal = present[:species], present[species:].ravel()
        self.density[...] = setup.first_density() if density is None else density
        threads = self._threads = kind.threads_worth(lattice, self.density.sum(1).max(), threads)
        self.engines = [
            kind(lattice, row, _keys(scenario, k, replica), scenario.record.tracks, threads)
            for k, row in enumerate(self.density)
        ]
        for engine, walkers in zip(self.engines, altered.walkers if altered else (), strict=False):
            engine.take_over(walkers)
        self._senses = Senses(self.setup_now, present, setup.longest_delay, threads)
        self.statistics = [
            MoveStatistics(lattice.neighbours, self._weakly(World._highest, k), threads)
            for k in range(species if tallies_transitions(scenario) else 0)
        ]
        self._frames = FrameBatch(self.engines, self.signal, are_counts=setup.engine.is_stochastic)
        self._response_failed = np.zeros(1, np.bool_)
        # Once set, the state is past mending, and no more ticks can be run.
        self.failure: SimulationError | None = None
        self._programs: Programs | None = None
        self._compiled_response = response and compiled_response(response)
        check_laws(setup, response)

    @property
    def scenario(self) -> Scenario:
        return self.setup.scenario

    @property
    def setup_now(self) -> Setup:
        """With the attractor and the numbers that interventions have left."""
        return self.setup.with_start(self.altered.start) if self.altered else self.setup

    @property
    def log(self) -> tuple[tuple[int, str], ...]:
        return self.altered.log if self.altered else ()

    def set_phases(self, scenario: Scenario) -> None:
        """Take the phases from a scenario that differs only in them, and only in its last."""
        setup = self.setup.with_scenario(scenario)
        if setup.longest_delay > len(self._senses.history):
            raise InputError(
                f"delay can be at most {len(self._senses.history)}, the longest in the scenario "
                "that this simulation began with: no more of the past was kept"
            )
        check_laws(self.setup_now.with_scenario(scenario), self.response, len(scenario.phase) - 1)
        self.setup = setup
        self.close_statistics()

    def refresh_response(self) -> None:
        """Compile the user's function again if anything that it reads has changed."""
        compiled = self.response and compiled_response(self.response)
        if compiled is not self._compiled_response:
            self._compiled_response = compiled
            self._drop_programs()

    def advance_to(self, tick: int) -> None:
        while self.tick < tick:
            self.prepare()
            with interrupts_held():
                self.run_batch(tick, _NO_FRAMES, {})

    def prepare(self) -> Programs:
        """Raise any failure; else get the phase in force ready. This may be interrupted."""
        if self.failure is not None:
            raise self.failure
        if self._programs is None:
            fixed = frozenset(k for k, phase in enumerate(self.scenario.phase) if phase.is_fixed)
            closing = [step for engine in self.engines for step in engine.closing_steps()]
            phases = Phases(
                schedule=self.setup.schedule,
                build=self._weakly(World._program),
                close=self._weakly(World._close_phase),
                fixed=fixed if self.scenario.engine == "agents" else frozenset(),
                closing=closing,
                recording=self._frames.steps,
            )
            self._programs = Programs(phases, self.lattice.z, self._threads)
        self._programs.prepare(self.tick)
        return self._programs

    def run_batch(self, stop: int, every: int, rooms: Rooms) -> Snapshots:
        """Run for a fraction of a second, up to `stop`. Return the frames at multiples of `every`.

        If the law fails, only the sound frames are returned, and `prepare` then raises.
        """
        programs, start = self.prepare(), self.tick
        next_frame = (start // every + 1) * every
        stop = min(stop, self._frames.begin(next_frame, every, rooms))
        stop = min([stop, *(statistics.make_room(start) for statistics in self.statistics)])
        for engine in self.engines:
            engine.begin_batch(start)
        try:
            self.tick = programs.run(start, stop, next_frame, every)
        except BaseException as error:
            self.failure = torn(start, error)
            raise
        self._look_for_failure(start)
        return self._frames.taken_until(self.tick)

    def snapshot(self) -> Snapshots:
        """The present, as a batch of one frame."""
        self._refuse_if_torn()
        return self._frames.take_now(self.tick)

    def _weakly(self, method: Callable[..., _Result], *first: int) -> Callable[[int], _Result]:
        """For our parts to call. A cycle would hold every agent and frame long after the run."""
        return functools.partial(method, weakref.proxy(self), *first)

    def _program(self, index: int) -> Program:
        """Every population senses before any moves."""
        phase = self.scenario.phase[index]
        steps, surroundings = self._senses.program(phase)
        situations = [
            Situation(
                phase=index,
                ticks=phase.ticks * self.scenario.repeat,
                law=law_of(self.setup.populations[k].under(phase), self.response),
                around=around,
                is_fixed=phase.is_fixed,
                depends_on_pair=not phase.is_crowded and phase.response != CUSTOM,
                usual_whole_value=self._senses.usual_whole_value(k, phase),
                statistics=self.statistics[k] if self.statistics else None,
                response_failed=self._response_failed,
            )
            for k, around in enumerate(surroundings)
        ]
        pairs = list(zip(self.engines, situations, strict=True))
        leap = 1 if steps else min(engine.longest_leap(one) for engine, one in pairs)
        steps += [step for engine, one in pairs for step in engine.steps(one)]
        return Program(steps, leap, situations)

    def close_statistics(self) -> None:
        """Put all that was counted into bins, which mean the same under any later field."""
        self._drop_programs()
        for statistics in self.statistics:
            statistics.bin_edges()

    def _close_phase(self, index: int) -> None:
        is_over = self.scenario.repeat == 1 and index < self.setup.schedule.at(self.tick)[0]
        for statistics in self.statistics:
            statistics.close(index, is_over=is_over)

    def _drop_programs(self) -> None:
        if self._programs is not None:
            self._programs.unload(list(self._programs.loaded))
        self._programs = None

    def _refuse_if_torn(self) -> None:
        if isinstance(self.failure, TornError):
            raise self.failure

    def _look_for_failure(self, start: int) -> None:
        """On finding one, put the clock back to the last tick that is known to be sound."""
        if self._response_failed[0]:
            self.failure, self.tick = bad_response(start, self.tick), start
        elif (tick := self.engines[0].overflow_tick()) is not None:
            phase = self.scenario.phase[self.setup.schedule.at(tick - 1)[0]]
            self.failure, self.tick = overflow(tick, phase), tick - 1

    def _highest(self, species: int, phase: int) -> float:
        return highest_sensed(self.setup_now, species, phase)

    def move_sums(self, phases: Collection[int] | None = None) -> list[dict[int, Sums]]:
        """The bins that hold any trial, for each species and each of these phases, or all."""
        self._refuse_if_torn()
        return [statistics.sums_by_phase(phases) for statistics in self.statistics]

    def warnings(self) -> list[str]:
        own = [warning for engine in self.engines for warning in engine.warnings()]
        return [*own, self.altered.warning] if self.altered else own

    def state(self) -> State:
        """All that a checkpoint must hold. Random numbers need nothing but the tick."""
        state: State = {"tick": np.array(self.tick), "history": self._senses.history}
        if self.signal.size:
            state["signal"] = self.signal
        for k, engine in enumerate(self.engines):
            state |= {f"engine.{k}.{name}": array for name, array in engine.state().items()}
        for k, statistics in enumerate(self.statistics):  # "ledger" is the name on disk.
            state |= {f"ledger.{k}.{name}": array for name, array in statistics.state().items()}
        return state

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        self._drop_programs()
        self.tick = int(state["tick"])
        self._senses.history[...] = state["history"]
        if self.signal.size:
            self.signal[...] = state["signal"]
        for k, engine in enumerate(self.engines):
            for name, array in engine.state().items():
                array[...] = state[f"engine.{k}.{name}"]
        for k, statistics in enumerate(self.statistics):
            prefix = f"ledger.{k}."
            statistics.restore(
                {n.removeprefix(prefix): a for n, a in state.items() if n.startswith(prefix)}
            )

    def rebuilt(self, scenario: Scenario, altered: Alterations, state: State) -> "World":
        """A world that goes on from `state`, in which there may be other agents than here."""
        return _rebuilt(*self._origin, scenario, altered, state, None)

    def __reduce__(self) -> tuple[Any, ...]:
        """Steps hold addresses, which mean nothing to a copy. So it is built anew, and restored."""
        return _rebuilt, (*self._origin, self.scenario, self.altered, self.state(), self.failure)


def _rebuilt(
    setup: Setup,
    threads: int,
    response: ResponseFunction | None,
    replica: int,
    scenario: Scenario,
    altered: Alterations | None,
    state: dict[str, NDArray[Any]],
    failure: SimulationError | None,
) -> World:
    density = np.array([state[f"engine.{k}.density"] for k in range(len(setup.populations))])
    first = setup.with_scenario(scenario.model_copy(update={"phase": setup.scenario.phase}))
    world = World(first, threads, response, density=density, replica=replica, altered=altered)
    world.setup, world.failure = setup.with_scenario(scenario), failure
    world.restore(state)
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

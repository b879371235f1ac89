"""The programs of the phases in use, and the batches of ticks that are run with them."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from particles.array_types import Integers
from particles.kernels.machine.packed import pack
from particles.kernels.machine.threads import Threads
from particles.kernels.step import Step, Thread, new_thread
from particles.kernels.tick import Plan, tick_step
from particles.scenario.schedule import Schedule

# Each has bins and scratch space of its own, so no more are kept at once.
_MOST_PROGRAMS = 8
# Compiled code cannot be interrupted, so each batch of ticks is sized to last about this long.
_SECONDS_PER_BATCH = 0.2


@dataclass
class Program:
    steps: list[Step]
    longest_leap: int
    # Steps know what they call only by its address, so this keeps it alive.
    called: object
    ticks_in_batch: int = 1


@dataclass(frozen=True)
class Phases:
    """What a world says of its phases."""

    schedule: Schedule
    build: Callable[[int], Program]
    close: Callable[[int], None]
    # Those that count by edges, of which only one can be open at a time.
    fixed: frozenset[int]
    closing: list[Step]
    recording: list[Step]


class Programs:
    def __init__(self, phases: Phases, z: int, threads: int) -> None:
        self._phases, self._z, self._threads = phases, z, Threads(threads)
        self.loaded: dict[int, Program] = {}
        self._scratch: dict[tuple[int, int], tuple[Thread, Integers]] = {}
        self._plan: tuple[Plan, Step] | None = None

    def prepare(self, tick: int) -> tuple[Plan, Step]:
        """Load the phase in force. This may compile, and may be interrupted."""
        phase, fixed = self._phases.schedule.at(tick)[0], self._phases.fixed
        if phase not in self.loaded:
            rivals = [other for other in self.loaded if other in fixed and phase in fixed]
            self.unload(rivals or list(self.loaded)[: len(self.loaded) // _MOST_PROGRAMS])
            self.loaded[phase] = self._phases.build(phase)
        self._plan = self._plan or self._laid_end_to_end()
        return self._plan

    def unload(self, phases: list[int]) -> None:
        self._plan = None
        for phase in phases:
            del self.loaded[phase]
            self._phases.close(phase)

    def run(self, tick: int, stop: int, next_frame: int, every: int) -> int:
        """Run a batch, and return the tick reached. It ends early at a phase with no program."""
        plan, step = self.prepare(tick)
        phase, left_in_phase = self._phases.schedule.at(tick)
        program, slowest = self.loaded[phase], min(p.ticks_in_batch for p in self.loaded.values())
        stop = min(stop, tick + min(program.ticks_in_batch, max(left_in_phase, slowest)))

        def work(number: int, total: int) -> None:
            if (number, total) not in self._scratch:
                thread = new_thread(number, total, self._z)
                self._scratch[number, total] = thread, pack(thread)[1]
            step.run(self._scratch[number, total][1], tick, stop, next_frame, every)

        began = time.perf_counter()
        self._threads.run(work)
        reached, seconds = int(plan.reached[0]), max(time.perf_counter() - began, 1e-6)
        is_whole_cycle = reached - tick >= self._phases.schedule.ends[-1]
        for timed in self.loaded.values() if is_whole_cycle else [program]:
            timed.ticks_in_batch = max(1, int((reached - tick) * _SECONDS_PER_BATCH / seconds))
        return reached

    def _laid_end_to_end(self) -> tuple[Plan, Step]:
        rows: list[tuple[int, int, int]] = []

        def add(steps: list[Step]) -> int:
            rows.extend([*((*step.call, step.pieces) for step in steps), (0, 0, 0)])
            return len(rows) - len(steps) - 1

        phases, ends = self._phases, np.array(self._phases.schedule.ends)
        first_steps, leaps = np.full((2, ends.size), -1)
        for phase, program in self.loaded.items():
            first_steps[phase], leaps[phase] = add(program.steps), program.longest_leap
        closing, recording = add(phases.closing), add(phases.closing + phases.recording)
        steps, reached = np.array(rows, np.int64), np.zeros(1, np.int64)
        barrier = self._threads.barrier
        plan = Plan(ends, first_steps, leaps, steps, closing, recording, reached, barrier)
        return plan, tick_step(plan)

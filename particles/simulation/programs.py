"""The programs of the phases in use, kept in the tables that the compiled tick reads."""

from dataclasses import dataclass

import numpy as np

from particles.array_types import Integers
from particles.kernels.machine.packed import pack
from particles.kernels.machine.threads import new_barrier, run_threads
from particles.kernels.step import Call, Step, Thread, new_thread
from particles.kernels.tick import Plan, tick_step

# Each has bins and scratch space of its own, so no more are kept at once.
MOST_PROGRAMS = 8


@dataclass(frozen=True)
class Program:
    steps: list[Step]
    longest_leap: int
    is_fixed: bool
    # Steps know what they call only by its address, so this keeps it alive.
    called: object


class Programs:
    def __init__(self, z: int, threads: int, phase_ends: list[int]) -> None:
        self._z, self._most_threads, self._phase_ends = z, threads, np.array(phase_ends)
        self.loaded: dict[int, Program] = {}
        self._closing: list[Step] = []
        self._recording: list[Step] = []
        self._threads: dict[tuple[int, int], tuple[Thread, Integers]] = {}
        self._plan: tuple[Plan, Step] | None = None

    def load(self, phase: int, program: Program) -> None:
        self.loaded[phase], self._plan = program, None

    def unload(self, phase: int) -> None:
        del self.loaded[phase]
        self._plan = None

    def set_frame_steps(self, closing: list[Step], recording: list[Step]) -> None:
        self._closing, self._recording, self._plan = closing, closing + recording, None

    def prepare(self) -> tuple[Plan, Step]:
        """Lay the programs end to end."""
        if self._plan is None:
            rows: list[Call] = []

            def add(steps: list[Step]) -> int:
                rows.extend([*(step.call for step in steps), Call(0, 0)])
                return len(rows) - len(steps) - 1

            first_steps, leaps = np.full((2, self._phase_ends.size), -1)
            for phase, program in self.loaded.items():
                first_steps[phase], leaps[phase] = add(program.steps), program.longest_leap
            closing, recording = add(self._closing), add(self._recording)
            tables = self._phase_ends, first_steps, leaps, np.array(rows, np.int64)
            plan = Plan(*tables, closing, recording, np.zeros(1, np.int64), new_barrier())
            self._plan = plan, tick_step(plan)
        return self._plan

    def run(self, tick: int, stop: int, next_frame: int, every: int) -> int:
        """Return the tick reached, which is short of `stop` if a phase has no program."""
        plan, step = self.prepare()

        def work(number: int, total: int) -> None:
            if (number, total) not in self._threads:
                thread = new_thread(number, total, self._z)
                self._threads[number, total] = thread, pack(thread)[1]
            step.run(self._threads[number, total][1], tick, stop, next_frame, every)

        run_threads(self._most_threads, plan.barrier, work)
        return int(plan.reached[0])

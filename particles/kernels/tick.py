"""The tick. It senses, draws, tallies, moves and records, for every species, and changes phase.

It knows none of that by itself: each phase has a program, the list of steps that its keys call
for, and all threads go through that list together.
"""

from typing import NamedTuple

from numba import types

from particles.array_types import Integers
from particles.kernels.jit import inline, outlined
from particles.kernels.machine.barrier import Barrier, begin_batch, take_piece, wait
from particles.kernels.machine.intrinsics import call_address
from particles.kernels.step import Step, Thread, part

# The columns of a step. A row of zeros ends a program.
FUNCTION, JOB, PIECES = range(3)


class Plan(NamedTuple):
    phase_ends: Integers  # within one cycle of the phases
    first_steps: Integers  # [phase]: the row at which its program begins, or −1 if it has none yet
    longest_leaps: Integers  # [phase]: the most ticks that one pass of its program may take
    steps: Integers
    closing: int  # the row of the program that brings the density up to date
    recording: int  # the row of the program that copies out a frame
    reached: Integers  # [0]: the tick at which the threads stopped
    barrier: Barrier


def tick_step(plan: Plan) -> Step:
    return Step(run_ticks, plan, parameters=(types.int64,) * 4)


def run_ticks(
    plan: Plan, thread: Thread, tick: int, stop: int, next_frame: int, every: int
) -> None:
    """Go from `tick` to `stop`, or as far as the first phase that has no program."""
    if thread.number == 0:
        begin_batch(plan.barrier)
    cycle = plan.phase_ends[plan.phase_ends.size - 1]
    phase, within = 0, tick % cycle
    while tick < stop:
        while plan.phase_ends[phase] <= within:
            phase += 1
        if plan.first_steps[phase] < 0:
            break
        left = min(plan.phase_ends[phase] - within, min(stop, next_frame) - tick)
        thread.leap[0] = leap = min(plan.longest_leaps[phase], left)
        if not _run_program(plan, plan.first_steps[phase], thread, tick):
            return
        tick, within = tick + leap, within + leap
        if within == cycle:
            phase = within = 0
        if tick == next_frame:
            next_frame += every
            if not _run_program(plan, plan.recording, thread, tick):
                return
    _run_program(plan, plan.closing, thread, tick)
    if thread.number == 0:
        plan.reached[0] = tick
        wait(plan.barrier, 0, thread.total)


@inline
def _run_program(plan: Plan, row: int, thread: Thread, tick: int) -> bool:
    """False if another thread has failed."""
    steps = plan.steps
    while steps[row, FUNCTION]:
        if thread.total == 1:
            call_address(steps[row, FUNCTION], (steps[row, JOB], thread, tick))
        elif not _run_together(steps[row], plan.barrier, thread, tick):
            return False
        row += 1
    return True


@outlined
def _run_together(step: Integers, barrier: Barrier, thread: Thread, tick: int) -> bool:
    """A thread does its own pieces first, whose memory it is likely to hold, and then helps."""
    pieces, total = step[PIECES], thread.total
    thread.piece[0], thread.piece[1] = thread.number, pieces if pieces else total
    if not pieces:
        call_address(step[FUNCTION], (step[JOB], thread, tick))
    for turn in range(total if pieces else 0):
        owner = (thread.number + turn) % total
        start, stop = part(owner, total, pieces, 1)
        for _ in range(start, stop):
            piece = take_piece(barrier, thread.number, owner, stop - start)
            if piece < 0:
                break
            thread.piece[0] = start + piece
            call_address(step[FUNCTION], (step[JOB], thread, tick))
    return wait(barrier, thread.number, total)

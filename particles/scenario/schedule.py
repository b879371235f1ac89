"""Which phase is in force at each tick."""

import bisect
import itertools
from collections.abc import Sequence

import numpy as np

from particles import limits
from particles.array_types import Integers
from particles.scenario.keys import ScenarioKeys


class Schedule:
    """Past its end, a repeated list of phases keeps cycling, and otherwise the last one goes on."""

    def __init__(self, lengths: Sequence[int], repeat: int) -> None:
        self.ends = list(itertools.accumulate(lengths))
        if repeat == 1 or len(lengths) == 1:
            self.ends[-1] = 4 * limits.TICKS

    def at(self, tick: int) -> tuple[int, int]:
        """The phase of the step that starts at `tick`, and how many more steps it lasts."""
        within = tick % self.ends[-1]
        phase = bisect.bisect_right(self.ends, within)
        return phase, self.ends[phase] - within

    def phases(self, tick: int, ticks: int) -> Integers:
        """The phase of each of `ticks` steps from `tick` on."""
        within = np.arange(tick, tick + ticks) % self.ends[-1]
        return np.searchsorted(self.ends, within, side="right")


def schedule_of(scenario: ScenarioKeys) -> Schedule:
    return Schedule([phase.ticks for phase in scenario.phase], scenario.repeat)

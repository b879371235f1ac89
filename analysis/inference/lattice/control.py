"""The time-shift control, which keeps every track and breaks only who is where together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from analysis.fitting.likelihood import SLOPE, Likelihood, Shape
from analysis.inference.conclusion import LEVEL
from analysis.inference.lattice.counting import Counter, trials_in
from particles.array_types import Floats
from particles.host import follow


@dataclass(frozen=True)
class Control:
    """The shifted γ and their p-value; or none and NaN, with the reason."""

    gammas: Floats
    p: float = math.nan
    objection: str | None = None

    @property
    def is_social(self) -> bool:
        return self.p < LEVEL


def shifted_gammas(
    counter: Counter, shape: Shape, count: int, rng: np.random.Generator, *, progress: bool = False
) -> Floats:
    """γ, fitted as it is to the data, with each track turned by its own random offset."""
    gammas = np.empty(count)

    def work() -> Iterator[int]:
        for k in range(count):
            data = trials_in(counter.sums(counter.timeline.random_offsets(rng)))
            gammas[k] = Likelihood(data, shape, counter.z, allow_negative=True).best_fit()[0][SLOPE]
            yield k + 1

    follow(work(), "Shifting tracks", count, visibly=progress)
    return gammas


def p_value(gamma: float, controls: Floats) -> float:
    """Two-sided. The centre is that of data and controls together, which treats all alike."""
    centre = np.median(np.r_[gamma, controls])
    as_extreme = np.abs(controls - centre) >= abs(gamma - centre) * (1 - 1e-9)
    return (1 + int(as_extreme.sum())) / (1 + controls.size)

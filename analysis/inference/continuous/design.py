"""The steps with their neighbours and nuisance terms, which every test and fit shares."""

from functools import cached_property

import numpy as np

from analysis.inference.continuous import neighbours, nuisance
from analysis.inference.continuous.blocks import Columns
from analysis.inference.continuous.neighbours import RADII_SEARCHED
from analysis.inference.continuous.scales import TooLittle
from analysis.inference.continuous.steps import Steps

# Pair forces at these radii stand for bodies that cannot overlap, which is not called social.
BODY_RADII = (0.15, 0.3)
_NARROWEST_SEARCH = 3.0
_ROUNDING = 1e-4


class Design:
    """`asocial` adds the animal's own momentum, and bodies, to the terms of the `place`."""

    def __init__(self, steps: Steps) -> None:
        scales = steps.scales
        self.steps, self.blocks = steps, steps.blocks
        self.step, self.history = steps.pooled("step")[None], steps.pooled("history")
        widest = min(2 * scales.spread, scales.horizon / RADII_SEARCHED) / scales.spacing
        self.widest_radius = max(widest, _NARROWEST_SEARCH)
        self.neighbours = neighbours.present(steps, RADII_SEARCHED * self.widest_radius)
        self.bodies = self.neighbours.density(BODY_RADII).gradient
        self.place = nuisance.of_the_place(steps)
        self.asocial = self.place.including(self.history, self.bodies)
        if np.linalg.norm(self.asocial.remove(self.step)) <= _ROUNDING * np.linalg.norm(self.step):
            raise TooLittle(
                "The animals stand still, or each step follows exactly from the last. Use tracks "
                "that are not smoothed or interpolated, or a longer step."
            )

    @cached_property
    def alignment(self) -> Columns:
        return neighbours.alignment(self.steps)

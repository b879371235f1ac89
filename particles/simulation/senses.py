"""S, the field that each population senses."""

import numpy as np

from particles.array_types import Floats
from particles.scenario.phase import Phase
from particles.scenario.senses import attraction_of, weights_of
from particles.scenario.setup import Setup


class Senses:
    """S = blur(density_weight × Σ weight × density + attractor), perhaps from some ticks ago."""

    def __init__(self, start: Setup, density: Floats, longest_delay: int) -> None:
        self._start, self._density = start, density
        attractor = start.scenario.attractor
        self._weights, self._attraction = weights_of(start), attraction_of(start)
        self._is_own_count = self._weights.tolist() == [[1.0]] and attractor is None
        self._landscapes: dict[tuple[int, float], Floats] = {}
        # A ring of past densities, in which the ticks before the start are the start.
        self.history = np.repeat(density[None], longest_delay, axis=0)

    def needs_every_tick(self, phase: Phase) -> bool:
        """Whether something must be worked out between ticks, beyond what an engine does."""
        if len(self.history) or (len(self._density) > 1 and not phase.is_fixed):
            return True
        return phase.senses == "density" and not (self._is_own_count and phase.radius == 0)

    def sensed(self, species: int, phase: Phase, tick: int) -> Floats:
        if phase.senses == "landscape":
            key = species, phase.radius
            if key not in self._landscapes:
                self._landscapes[key] = self._perceive(
                    self._start.start.fields, species, phase.radius
                )
            return self._landscapes[key]
        if phase.delay:
            past = self.history[(tick - phase.delay) % len(self.history)].copy()
            return self._perceive(past, species, phase.radius)
        return self._perceive(self._density, species, phase.radius)

    def remember(self, tick: int) -> None:
        """Note the density at `tick`. Call it after `sensed`, whose oldest entry it replaces."""
        if len(self.history):
            self.history[tick % len(self.history)] = self._density

    def _perceive(self, density: Floats, species: int, radius: float) -> Floats:
        S: Floats = density[0]  # Not a copy: an engine then senses its own moves, tick by tick.
        if not self._is_own_count:
            S = (self._weights[species][:, None] * density).sum(axis=0)
            S = S if self._attraction is None else S + self._attraction
        return self._start.lattice.blur(S, radius) if radius else S

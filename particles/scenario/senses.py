"""S, the field that each population senses, in NumPy. A run works it out in its compiled tick.

S = blur(density_weight × Σ weight × density + attractor's weight × its field)
"""

import numpy as np

from particles.array_types import Floats
from particles.scenario.phase import Phase
from particles.scenario.setup import Setup


def weights_of(setup: Setup) -> Floats:
    """How much each species senses each: [senser, sensed]."""
    attractor = setup.scenario.attractor
    weights = np.array([population.weights for population in setup.populations])
    return weights if attractor is None else weights * attractor.density_weight


def attraction_of(setup: Setup) -> Floats | None:
    attractor, field = setup.scenario.attractor, setup.start.attractor
    return None if attractor is None or field is None else attractor.weight * field


def sensed_field(setup: Setup, species: int, phase: Phase, density: Floats) -> Floats:
    """S for one species, given the density [species, cell] that it looks at, if it does."""
    seen = setup.start.fields if phase.senses == "landscape" else density
    S: Floats = (weights_of(setup)[species][:, None] * seen).sum(axis=0)
    if (attraction := attraction_of(setup)) is not None:
        S += attraction
    return setup.lattice.blur(S, phase.radius) if phase.radius else S


def highest_sensed(setup: Setup, species: int, phase: Phase) -> float:
    """A bound on S in this phase."""
    start, attraction = setup.start, attraction_of(setup)
    tops = start.fields.max(axis=1) if phase.senses == "landscape" else np.array(start.totals)
    highest = (weights_of(setup)[species] * tops).sum()
    return float(highest + (0.0 if attraction is None else attraction.max()))

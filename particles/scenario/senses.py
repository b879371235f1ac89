"""S, the field that each population senses, in NumPy. A run works it out in its compiled tick.

    S = Σ weight × density                                  by a species' weights
    S = background + weight × T + density_weight × S        with a signal, unless S is a landscape
    S = density_weight × S + weight × field                 with an attractor

and last the blur.
"""

from typing import NamedTuple

import numpy as np

from particles import limits
from particles.array_types import Floats
from particles.scenario.phase import Phase
from particles.scenario.sensed_tables import in_force
from particles.scenario.setup import Setup


class Blend(NamedTuple):
    """The lines above, multiplied out: S = weights[senser] · density + signal × T + fixed."""

    weights: Floats  # [senser, sensed]
    signal: float
    fixed: Floats | None


def attractor_weights(setup: Setup, phase: Phase) -> tuple[float, float]:
    """The `weight` and `density_weight` in force."""
    attractor = in_force(setup.scenario.attractor, phase.attractor)
    return (attractor.weight, attractor.density_weight) if attractor else (0.0, 1.0)


def blend_of(setup: Setup, phase: Phase) -> Blend:
    weight, social = attractor_weights(setup, phase)
    weights = np.array([population.weights for population in setup.populations]) * social
    signal, field = in_force(setup.scenario.signal, phase.signal), setup.start.attractor
    fixed = None if field is None else weight * field
    if signal is None or phase.senses == "landscape":
        return Blend(weights, 0.0, fixed)
    if signal.background:
        fixed = social * signal.background * setup.lattice.is_open + (0 if fixed is None else fixed)
    return Blend(weights * signal.density_weight, social * signal.weight, fixed)


def sensed_field(setup: Setup, species: int, phase: Phase, density: Floats) -> Floats:
    """S for one species, before any signal is laid, given the density [species, cell]."""
    blend = blend_of(setup, phase)
    seen = setup.start.fields if phase.senses == "landscape" else density
    S: Floats = (blend.weights[species][:, None] * seen).sum(axis=0)
    if blend.fixed is not None:
        S += blend.fixed
    return setup.lattice.blur(S, phase.radius) if phase.radius else S


def highest_sensed(setup: Setup, species: int, index: int) -> float:
    """A bound on S in the phase of this number."""
    scenario, start = setup.scenario, setup.start
    phase = scenario.phase[index]
    blend = blend_of(setup, phase)
    tops = start.fields.max(axis=1) if phase.senses == "landscape" else np.array(start.totals)
    highest = (blend.weights[species] * tops).sum()
    if blend.signal:
        lived = scenario.phase[: index + 1 if scenario.repeat == 1 else None]
        signals = (in_force(scenario.signal, own) for own in {one.signal for one in lived})
        most_laid = max(one.deposit / max(one.decay, 1 / limits.TICKS) for one in signals if one)
        highest += blend.signal * most_laid * sum(start.totals)
    return float(highest + (0.0 if blend.fixed is None else blend.fixed.max()))

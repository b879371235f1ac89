"""The attraction over the animals' own long-run diffusion: the paper's γ / D.

An animal with momentum answers a push over many steps, and so it does its own random kicks.
Summing the regression on its history over a long time gives both totals:

    (1 − memory) Σ step = b Σ ∇C / (c0 + C) + Σ residual
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.fitting.result import Estimate
from analysis.inference.conclusion import UNKNOWN
from analysis.inference.continuous.blocks import beyond, inverse, jackknife, leaving_one_out
from analysis.inference.continuous.design import Design
from analysis.inference.continuous.law import FLOORS, Law
from analysis.inference.continuous.steps import Steps
from particles.array_types import Floats

# Momentum and the habitat can still lower the ratio by about this share. The correction for blur
# is rough, so the whole of it counts as error too.
_MISFIT = 0.2


@dataclass(frozen=True)
class LongRun:
    strength: Estimate = UNKNOWN  # The ratio, with the exponent held at 1.
    gain: float = math.nan  # The ratio, with the exponent as fitted.
    diffusion: float = math.nan  # In squared neighbour distances a frame.


def long_run_of(design: Design, law: Law) -> LongRun:
    steps, density = design.steps, design.neighbours.density([law.radius.value])
    terms = [*map(density.weber, FLOORS), density.weber(law.floor, law.exponent.value)]
    nuisance = design.place.including(design.bodies, design.alignment, law.spacing_forces)
    columns = nuisance.remove(design.step, steps.pooled("final")[None], *terms, design.history)
    grams, history = design.blocks.grams(columns), list(range(2 + len(terms), len(columns)))
    *floors, fitted = range(2, 2 + len(terms))
    # With the exponent held the data do tell the floors apart, so the better one is chosen anew.
    held = min(floors, key=lambda term: beyond(grams, [term, *history], [0]).sum())
    (strengths, diffusions), (gains, _) = (
        _ratios(steps, leaving_one_out(beyond(grams, [], [0, 1, term, *history])))
        for term in (held, fitted)
    )
    if not np.isfinite(strengths).all():
        return LongRun()
    strengths = law.blur * strengths
    strength = jackknife(strengths, misfit=math.hypot(_MISFIT, law.blur - 1) * abs(strengths[0]))
    return LongRun(strength, float(law.blur * gains[0]), float(diffusions[0]) / steps.scales.step)


def _ratios(steps: Steps, grams: Floats) -> tuple[Floats, Floats]:
    """The ratio and the diffusion in each refit; NaN if the animals never lose their heading.

    The columns are the step, its last frame's move, the density term, and the history.
    """
    fitted = inverse(grams[:, 2:, 2:]) @ grams[:, 2:, :2]  # [refit, regressor, response]
    residual = grams[:, :2, :2] - grams[:, :2, 2:] @ fitted
    whole_steps, mix = np.array(steps.lags) // steps.scales.step, np.tile([1.0, 0], (len(grams), 1))
    if not whole_steps[0]:  # One frame's move is no sum of steps. Its own regression eliminates it.
        mix[:, 1] = fitted[:, 1, 0] / (1 - fitted[:, 1, 1])
    effects = np.einsum("nrk,nk->nr", fitted, mix)
    forgetting = 1 - effects[:, 1:] @ whole_steps
    values = (steps.count - np.r_[0, np.diff(steps.blocks.edges)]) * steps.axes
    variance = np.einsum("nk,nkl,nl->n", mix, residual, mix) / values
    forgetting[(forgetting <= 0) | (variance <= 0)] = np.nan
    diffusion = variance / (2 * forgetting**2)
    return effects[:, 0] / forgetting / diffusion, diffusion

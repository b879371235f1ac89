"""Do the animals respond to each other, beyond the place and beyond a cue that moves?"""

import numpy as np

from analysis.inference.continuous import neighbours, nuisance
from analysis.inference.continuous.blocks import UNTESTED, FlipTest, flip_test
from analysis.inference.continuous.design import BODY_RADII, Design
from analysis.inference.continuous.neighbours import RADII_SEARCHED
from particles.array_types import Floats

PLACE_RADII = (0.7, 1.4, 2.8)
# At wider radii a moving cue passes for a neighbour, decoy or no decoy.
CUE_RADII = (0.5, 0.7)
# So the pull at these is nuisance. It finds the cue when strays spoil a small group's own field.
_GROUP_RADII = (3.0, 6.0)


def beyond_the_place(design: Design, rng: np.random.Generator) -> tuple[FlipTest, FlipTest]:
    """Beyond a fixed place; and beyond the animals of another trial, if there is one.

    Each half of the animals is tested on the other half, with a habitat of its own. Otherwise the
    habitat would learn, from an animal's later places as a neighbour, where it goes next. In short
    trials that bias outgrows chance.
    """
    reach, scores = RADII_SEARCHED * max(PLACE_RADII), []
    is_mixed = len(design.steps.trials) > 1
    for team in (0, 1):
        steps, rows = design.steps.of_team(team)
        own = nuisance.of_the_place(steps).including(
            steps.pooled("history"), design.bodies[..., rows]
        )
        others = (neighbours.other_team(steps, reach, trials_on=k) for k in range(1 + is_mixed))
        candidates = (one.density(PLACE_RADII).both_laws() for one in others)
        scores.append(own.fair_grams(design.step[..., rows], *candidates)[:, 0, 1:])
    real, *strangers = np.hsplit(scores[0] + scores[1], 1 + is_mixed)
    return flip_test(real, rng), _outdoes(real, strangers[0], rng) if is_mixed else UNTESTED


def beyond_a_moving_cue(design: Design, rng: np.random.Generator) -> FlipTest:
    """Whether the real neighbours explain the steps better than the decoys do."""
    decoys = neighbours.decoys(design.steps, RADII_SEARCHED * max(CUE_RADII))
    group = design.neighbours.density(_GROUP_RADII).both_laws()
    own = design.asocial.with_moving_cue().including(decoys.density(BODY_RADII).gradient, group)
    candidates = (one.density(CUE_RADII).both_laws() for one in (design.neighbours, decoys))
    real, false = np.hsplit(own.fair_grams(design.step, *candidates)[:, 0, 1:], 2)
    return _outdoes(real, false, rng)


def _outdoes(real: Floats, false: Floats, rng: np.random.Generator) -> FlipTest:
    """The real neighbours' scores must pass the false ones', in their own direction."""
    return flip_test(real - false, rng, signs=np.sign(real.sum(axis=0)))

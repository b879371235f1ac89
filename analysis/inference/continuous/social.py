"""Do the animals respond to each other, beyond the place and beyond a cue that moves?"""

from collections.abc import Sequence

import numpy as np

from analysis.inference.continuous import neighbours, nuisance
from analysis.inference.continuous.blocks import UNTESTED, FlipTest, beyond, flip_test
from analysis.inference.continuous.design import BODY_RADII, Design
from analysis.inference.continuous.neighbours import RADII_SEARCHED
from analysis.inference.continuous.steps import Steps
from particles.array_types import Floats

PLACE_RADII = (0.7, 1.4, 2.8)
# At wider radii a moving cue passes for a neighbour, decoy or no decoy.
CUE_RADII = (0.5, 0.7, 1.0)
# So the pull at these is nuisance. It finds the cue when strays spoil a small group's own field.
GROUP_RADII = (3.0, 6.0)
# A quick cue carries part of a group and leaves the decoys behind. So if the group travels, an
# attraction must hold beyond the pull at these as well. That costs too much power to ask of all.
_CLUSTER_RADII = (1.4, 2.0)
_COURSES_IN_A_TRIAL = 24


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


def beyond_a_moving_cue(design: Design, rng: np.random.Generator, *, travels: bool) -> FlipTest:
    """Whether the real neighbours explain the steps, and do so better than the decoys.

    The difference alone is not enough, as decoys that score by chance would pass for avoidance.
    Nor is an effect that appears only once the group's pull is removed.
    """
    decoys = neighbours.decoys(design.steps, RADII_SEARCHED * max(CUE_RADII))
    own = design.asocial.with_moving_cue().including(decoys.density(BODY_RADII).gradient)
    parts = [one.density(CUE_RADII).both_laws() for one in (design.neighbours, decoys)]
    pulls = [design.neighbours.density(one).both_laws() for one in (GROUP_RADII, _CLUSTER_RADII)]
    grams, kept = own.fair_grams(design.step, *parts, *pulls), list(range(1 + 2 * len(parts[0])))
    removed = list(range(len(kept), grams.shape[1]))
    (plain, _), (real, false), (close, close_false) = (
        np.hsplit(beyond(grams, columns, kept)[:, 0, 1:], 2)
        for columns in ([], removed[: len(pulls[0])], removed)
    )
    is_suspect = travels & (real.sum(axis=0) > 0)
    stricter = (np.where(is_suspect, scores, real) for scores in (close, close - close_false))
    return _outdoes(real, false, rng, confirmed_by=(real, plain, *stricter))


def travels_as_one(steps: Steps, rng: np.random.Generator) -> bool:
    """Whether the group's centre keeps its course, which pulls among its members cannot cause."""
    courses = []
    for trial in steps.trials:
        _, first, frame = np.unique(trial.time[trial.focal], return_index=True, return_inverse=True)
        time = trial.time[trial.focal][first]
        moves = np.array([np.bincount(frame, along) for along in trial.step]) / np.bincount(frame)
        gone = np.cumsum(np.pad(moves, ((0, 0), (1, 0))), axis=1)
        # The course ends long enough ago for the animals to have lost their own momentum.
        end = np.searchsorted(time, time - max(steps.scales.lag, steps.lags[-1]))
        start = np.maximum(end - max(1, time.size // _COURSES_IN_A_TRIAL), 0)
        courses.append((gone[:, end] - gone[:, start])[:, frame])
    columns = np.array([steps.pooled("step"), np.hstack(courses)], np.float32)
    return flip_test(steps.blocks.grams(columns)[:, 0, 1:], rng, signs=1.0).rejects


def _outdoes(
    real: Floats, false: Floats, rng: np.random.Generator, confirmed_by: Sequence[Floats] = ()
) -> FlipTest:
    """The real neighbours' scores must pass the false ones', in their own direction."""
    return flip_test(real - false, rng, np.sign(real.sum(axis=0)), confirmed_by=confirmed_by)

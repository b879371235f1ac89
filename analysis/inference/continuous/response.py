"""The whole method, from the trials' positions to what they show."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from analysis.fitting.result import Estimate
from analysis.inference.conclusion import UNKNOWN, Conclusion, LawName
from analysis.inference.continuous import curves, social
from analysis.inference.continuous.blocks import UNTESTED, FlipTest
from analysis.inference.continuous.design import Design
from analysis.inference.continuous.law import fit_law
from analysis.inference.continuous.paths import Paths
from analysis.inference.continuous.scales import Scales, TooLittle, scales_of
from analysis.inference.continuous.steps import MOST_ROWS, steps_of
from analysis.inference.continuous.strength import long_run_of
from analysis.inference.positions import Positions

# Past this blur the radius and the strength come out too large, and the exponent too small.
MOST_BLUR, _SLIGHT_BLUR = 1.2, 0.03


@dataclass(frozen=True, kw_only=True, eq=False)
class Response:
    """Lengths are in the tracks' unit, and times in frames. What cannot be told is NaN."""

    lack: str | None = None  # Why nothing could be tested.
    scales: Scales | None = None
    steps: int = 0
    trials: int = 0
    group: float = math.nan  # The median number of animals in a frame.
    blocks: int = 0
    blocks_are_trials: bool = False
    place: FlipTest = UNTESTED
    cue: FlipTest = UNTESTED
    mixed: FlipTest = UNTESTED
    travels: bool = False  # The group's centre keeps a course, as if it were led.
    by_distance: pd.DataFrame = field(default_factory=pd.DataFrame)
    # The rest is fitted only if there is a response beyond the place.
    best_law: LawName = "undecided"
    law_step: int | None = None  # Shorter than the tests' step, if that outran the radius.
    is_at_a_bound: bool = False
    additivity: FlipTest = UNTESTED
    b: float = math.nan
    floor: float = math.nan
    exponent: Estimate = UNKNOWN
    radius: Estimate = UNKNOWN
    strength: Estimate = UNKNOWN
    gain: float = math.nan  # As `strength`, with the exponent as fitted.
    diffusion: float = math.nan
    blur: float = math.nan  # How many times a step's own length weakens the gradient.
    typical_density: float = math.nan  # The median C.
    typical_gradient: float = math.nan  # The RMS of ∇C along an axis.
    by_density: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def is_huddle(self) -> bool:
        """A group far tighter than its radius, and with no sign of being led.

        The test for a cue takes a pull that wide for nuisance, so failing it says nothing.
        """
        widest_tested = min(social.GROUP_RADII) * self.scales.spacing if self.scales else math.inf
        return self.b > 0 and self.radius.value > widest_tested and not self.travels

    @property
    def conclusion(self) -> Conclusion:
        """No law is named for what looks like the pull of a cue."""
        return Conclusion(
            law=self.best_law if self.cue.rejects or self.is_huddle else "undecided",
            exponent=self.exponent,
            radius=self.radius,
            strength=self.strength,
            p_place=self.place.p,
            p_cue=self.cue.p,
            p_social=max(self.place.p, self.cue.p),
        )


def response_of(
    trials: Sequence[Positions],
    step: int | None,
    seed: int,
    *,
    scales: Scales | None = None,  # If already known.
    most_rows: int = MOST_ROWS,
    with_curves: bool = True,
) -> Response:
    paths = [Paths(positions) for positions in trials]
    try:
        scales = scales or scales_of(paths)
        steps = steps_of(paths, replace(scales, step=step or scales.step), most_rows)
        del paths
        design, rng = Design(steps), np.random.default_rng(seed)
    except TooLittle as lack:
        return Response(lack=str(lack))
    place, mixed = social.beyond_the_place(design, rng)
    travels = social.travels_as_one(steps, rng)
    found = Response(
        scales=steps.scales,
        steps=steps.count,
        trials=len(steps.trials),
        group=float(np.median(np.concatenate([np.bincount(one.frame) for one in steps.trials]))),
        blocks=len(steps.blocks),
        blocks_are_trials=steps.blocks.are_trials,
        place=place,
        cue=social.beyond_a_moving_cue(design, rng, travels=travels),
        travels=travels,
        mixed=mixed,
        by_distance=curves.against_distance(design) if with_curves else pd.DataFrame(),
    )
    if not found.place.rejects:
        return found
    fitted = _with_law(found, design, rng, with_curves)
    if step or scales.step == 1 or not fitted.blur > MOST_BLUR:
        return fitted
    # Where animals stand far apart, a step set by their spacing outruns σ.
    shorter = replace(scales, step=max(1, int(scales.step * _SLIGHT_BLUR / (fitted.blur - 1))))
    try:
        design = Design(steps_of([Paths(positions) for positions in trials], shorter, most_rows))
    except TooLittle:
        return fitted
    closer = _with_law(found, design, rng, with_curves)
    return closer if closer.b * fitted.b > 0 else fitted


def _with_law(
    found: Response, design: Design, rng: np.random.Generator, with_curves: bool
) -> Response:
    law, nuisance = fit_law(design, rng)
    if law.is_at_a_bound:
        return replace(found, is_at_a_bound=True)
    scales, radius = design.steps.scales, law.radius
    spacing, long_run = scales.spacing, long_run_of(design, law)
    density = design.neighbours.density([radius.value])
    return replace(
        found,
        best_law=law.name,
        law_step=scales.step,
        additivity=law.additivity,
        b=law.b * spacing**2 / scales.step,
        floor=law.floor,
        exponent=law.exponent,
        radius=Estimate(radius.value * spacing, radius.low * spacing, radius.high * spacing),
        strength=long_run.strength,
        gain=long_run.gain,
        blur=law.blur,
        diffusion=long_run.diffusion * spacing**2,
        typical_density=float(np.median(density.value)),
        typical_gradient=float(np.sqrt(np.mean(density.gradient**2))) / spacing,
        by_density=curves.against_density(design, law, nuisance) if with_curves else pd.DataFrame(),
    )

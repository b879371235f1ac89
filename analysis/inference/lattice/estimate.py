"""The fit at one cell size and one step."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.fitting.fit import DECISIVE, fit_with_exponent_held
from analysis.fitting.likelihood import Shape
from analysis.fitting.result import Estimate, WeberFit
from analysis.fitting.trials import Trials
from analysis.inference.conclusion import UNKNOWN
from analysis.inference.lattice.bootstrap import Resamples
from analysis.inference.lattice.counting import Counter, trials_in
from analysis.inference.lattice.walks import FEWEST_MOVES, Timeline

_FEWEST_ANIMALS = 3
_FEWEST_STEPS = 5
_FEWEST_UPHILL_MOVES = 20


@dataclass(frozen=True)
class Estimated:
    """Where γ is NaN, the fit's first warning says why."""

    transitions: pd.DataFrame
    fit: WeberFit
    blocks: int = 0
    strength: Estimate = UNKNOWN


def estimate(
    counter: Counter, shape: Shape, rng: np.random.Generator, *, is_exact: bool = True
) -> Estimated:
    table, timeline = counter.table(), counter.timeline
    data = Trials.of(table)
    blank = WeberFit(
        z=counter.z, trials=float(data.trials.sum()), moves=float(data.moves.sum()), shape=shape
    )
    if reason := _too_few_for_anything(timeline, data):
        return Estimated(table, replace(blank, warnings=(reason,)))
    independent = fit_with_exponent_held(table, shape=shape, allow_negative=True)
    resamples = Resamples(counter, shape, rng, is_exact=is_exact)
    if reason := _too_few_for_gamma(timeline, data):
        fit = replace(blank, D=resamples.rate(independent), warnings=(reason,))
        return Estimated(table, fit, resamples.blocks)
    fit = _with_shape_weighed(resamples.widened_fit(independent), independent.gamma)
    return Estimated(table, fit, resamples.blocks, resamples.strength(independent))


def rough_gamma(counter: Counter, shape: Shape, rng: np.random.Generator) -> Estimate:
    """γ alone, with an interval from linear refits and no likelihood profile."""
    timeline = counter.timeline
    data = trials_in(counter.sums(timeline.unshifted))
    if _too_few_for_anything(timeline, data) or _too_few_for_gamma(timeline, data):
        return Estimate()
    return Resamples(counter, shape, rng, is_exact=False).gamma()


def _too_few_for_anything(timeline: Timeline, data: Trials) -> str | None:
    steps = np.count_nonzero(timeline.trying)
    if steps < _FEWEST_STEPS:
        return (
            f"Too few frames: there are {steps} step(s) to count, and {_FEWEST_STEPS} are needed."
        )
    if (moves := data.moves.sum()) < FEWEST_MOVES:
        return (
            f"Too few frames: they hold {moves:.0f} move(s) between neighbouring cells, and "
            f"{FEWEST_MOVES} are needed."
        )
    return None


def _too_few_for_gamma(timeline: Timeline, data: Trials) -> str | None:
    if (most := timeline.present.max()) < _FEWEST_ANIMALS:
        return (
            f"Too few animals: at most {most} at once, and it takes {_FEWEST_ANIMALS} for one to "
            "face a fuller cell than its own."
        )
    uphill = data[data.rise > 0]
    # Avoiders make no uphill move, so the moves that were due count as well as those made.
    due = uphill.trials.sum() * data.moves.sum() / data.trials.sum()
    if (moves := max(due, uphill.moves.sum())) < _FEWEST_UPHILL_MOVES:
        return (
            f"Too few animals meet: they face a fuller cell in {uphill.trials.sum():,.0f} "
            f"trial(s), enough for {int(moves)} move(s), and {_FEWEST_UPHILL_MOVES} are needed."
        )
    return None


def _with_shape_weighed(fit: WeberFit, independent: Estimate) -> WeberFit:
    """Discount the evidence on the shape as far as the bootstrap widened γ's interval."""
    ratio = (independent.high - independent.low) / (fit.gamma.high - fit.gamma.low)
    evidence = fit.shape_evidence * (ratio**2 if ratio < 1 else 1)
    other, against = ("two-sided", evidence) if fit.shape == "uphill" else ("uphill", -evidence)
    warning = (
        f"The moves fit the {other} shape better than the {fit.shape} one that is reported. To "
        f'fit it, use --shape {other} (shape="{other}" in Python).'
    )
    warnings = fit.warnings + (warning,) * (against > DECISIVE)
    return replace(fit, shape_evidence=evidence, warnings=warnings)

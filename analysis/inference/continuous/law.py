"""The radius σ and the exponent α of the response, and whether pair forces alone would do."""

import math
from dataclasses import astuple, dataclass

import numpy as np

from analysis.fitting.result import Estimate
from analysis.inference.conclusion import LawName
from analysis.inference.continuous.blocks import (
    Columns,
    FlipTest,
    beyond,
    flip_test,
    jackknife,
    leaving_one_out,
    slopes,
    z_scores,
)
from analysis.inference.continuous.design import Design
from analysis.inference.continuous.nuisance import Nuisance
from particles.array_types import Floats

# c0 for an animal that all but leaves itself out of the density, and for one that counts itself.
FLOORS = (0.05, 1.0)
# As z-scores over blocks. The lower floor, whose α is the plain log-log slope, stands unless the
# higher one leads. While they fit alike, intervals span both.
_LEADS, _FITS_ALIKE = 1.0, 1.3
HALFWAY = 0.5
# The higher floor nearly doubles α in sparse groups, so there α need only stay below this.
_FAR_FROM_WEBER = 0.75
_NARROWEST_RADIUS, _LOWEST_EXPONENT, _HIGHEST_EXPONENT = 0.5, -1.0, 3.0
# Pair forces at radii this many times smaller than σ are nuisance: they are spacing, not sensing.
_SPACING_RATIO = 3.0
_CLEAR_ATTRACTION = 2.5  # As a z-score over blocks.
_MOST_ITERATIONS, _LONGEST_MOVE, _NUDGE = 12, 0.5, 0.02
# The jackknife knows only of chance. These allow for the finite step and for a wrong c0 or
# kernel, and are set so that intervals cover in benchmarks/inference.py.
_EXPONENT_MISFIT, _LOG_RADIUS_MISFIT = 0.08, 0.06
_MISFIT_FOR_BLUR = 1 / 3  # Added to both, for each unit by which the blur exceeds 1.


@dataclass(frozen=True)
class Law:
    """step = b ∇C / (c0 + C)^α, with lengths in neighbour distances."""

    b: float
    floor: float
    radius: Estimate
    exponent: Estimate
    slope: Estimate  # α at the lower floor.
    blur: float  # How many times a step's own length weakens the gradient.
    is_at_a_bound: bool
    additivity: FlipTest
    spacing_forces: Columns

    @property
    def name(self) -> LawName:
        """An absolute law is a sum of pair forces, whatever its kernel, and Weber's is not."""
        if self.is_at_a_bound or self.b <= 0:
            return "undecided"
        if self.additivity.rejects:
            return "weber" if self.exponent.low > HALFWAY else "undecided"
        is_flat = min(self.slope.high, self.exponent.high) < HALFWAY
        return "absolute" if is_flat and self.exponent.high < _FAR_FROM_WEBER else "undecided"


@dataclass(frozen=True)
class _Fit:
    explained: Floats  # The sum of squares, in each block.
    b: float
    floor: float
    theta: Floats  # log σ and α
    moves: Floats  # Gauss-Newton's next move, in the order of `leaving_one_out`

    @property
    def refits(self) -> Floats:
        """[parameter, refit]"""
        return np.asarray(self.theta + self.moves - self.moves[0]).T


def fit_law(design: Design, rng: np.random.Generator) -> tuple[Law, Nuisance]:
    """The law, and the nuisance terms that it was fitted beside."""
    rungs = int(2 * math.log2(design.widest_radius / _NARROWEST_RADIUS))
    ladder = _NARROWEST_RADIUS * 2 ** (np.arange(rungs) / 2)
    density, nuisance = (
        design.neighbours.density(ladder),
        design.asocial.including(design.alignment),
    )
    columns = nuisance.remove(design.step, density.gradient, *map(density.weber, FLOORS))
    grams = design.blocks.grams(columns)
    pairs, webers = list(range(1, 1 + rungs)), list(range(1 + rungs, len(columns)))
    additivity = flip_test(beyond(grams, pairs, [0, *webers])[:, 0, 1:], rng, signs=1.0)

    radius, exponent = _start(grams, ladder)
    spacing_forces = density.gradient[ladder < radius / _SPACING_RATIO]
    if len(spacing_forces):
        nuisance = nuisance.including(spacing_forces)
    step = nuisance.remove(design.step)
    low, high = (_fit(design, nuisance, step, floor, radius, exponent) for floor in FLOORS)
    lead = z_scores((high.explained - low.explained)[:, None])[0]
    best, rival = (high, low) if lead > _LEADS else (low, high)
    fits = [best, rival] if abs(lead) < _FITS_ALIKE else [best]
    blur = _blur(design, math.exp(best.theta[0]))
    misfits = np.hypot([_LOG_RADIUS_MISFIT, _EXPONENT_MISFIT], _MISFIT_FOR_BLUR * (blur - 1))
    log_radius = _spanning([jackknife(fit.refits[0], misfit=misfits[0]) for fit in fits])
    is_at_a_bound = np.isclose(best.theta, _bounds(design), atol=0.01).any()
    return Law(
        b=best.b,
        floor=best.floor,
        radius=Estimate(*np.exp(np.minimum(astuple(log_radius), 99)).tolist()),
        exponent=_spanning([jackknife(fit.refits[1], misfit=misfits[1]) for fit in fits]),
        slope=jackknife(low.refits[1], misfit=misfits[1]),
        blur=blur,
        is_at_a_bound=bool(is_at_a_bound or log_radius.value < math.log(1.1 * _NARROWEST_RADIUS)),
        additivity=additivity,
        spacing_forces=spacing_forces,
    ), nuisance


def _blur(design: Design, radius: float) -> float:
    """By mid-step two animals have moved apart by about one step's variance.

    That blurs the Gaussian between them, and so weakens the gradient measured at the start.
    """
    return float((1 + np.mean(design.step**2) / (2 * radius**2)) ** (design.steps.axes / 2 + 1))


def _spanning(estimates: list[Estimate]) -> Estimate:
    """The first value, in an interval that holds all the intervals."""
    low, high = min(one.low for one in estimates), max(one.high for one in estimates)
    return Estimate(estimates[0].value, low, high)


def _start(grams: Floats, ladder: Floats) -> tuple[float, float]:
    """The radius and exponent of the strongest attraction, or failing any, of avoidance."""
    pulls, clarity = [], []
    for rung, radius in enumerate(ladder):
        spacing = (1 + np.flatnonzero(ladder < radius / _SPACING_RATIO)).tolist()
        left = beyond(grams, spacing, [0, *range(1 + rung, grams.shape[1], ladder.size)])
        scores = left[:, 0, 1:]
        pulls.append(scores.sum(axis=0) / np.sqrt(np.einsum("bii->i", left)[1:] + 1e-300))
        clarity.append(z_scores(scores))
    pull = np.array(pulls)
    attracts = np.ravel(clarity)[pull.argmax()] > _CLEAR_ATTRACTION
    rung, kind = divmod(int((pull if attracts else np.abs(pull)).argmax()), pull.shape[1])
    return float(ladder[rung]), 0.8 if kind else 0.2


def _bounds(design: Design) -> Floats:
    lowest = [math.log(_NARROWEST_RADIUS), _LOWEST_EXPONENT]
    return np.array([lowest, [math.log(design.widest_radius), _HIGHEST_EXPONENT]])


def _fit(
    design: Design, nuisance: Nuisance, step: Columns, floor: float, radius: float, exponent: float
) -> _Fit:
    """Gauss-Newton in log σ and α, with b solved for at each."""

    def at(theta: Floats) -> _Fit:
        density = design.neighbours.density(np.exp(theta[0] + np.array([0, _NUDGE])))
        term, wider = density.weber(floor, theta[1])
        by_exponent = -term * np.log(np.float32(floor) + density.value[0])
        columns = nuisance.remove(np.array([term, (wider - term) / _NUDGE, by_exponent]))
        grams = design.blocks.grams(step, columns)
        b = float(grams[:, 0, 1].sum() / (grams[:, 1, 1].sum() + 1e-300))
        moves = slopes(leaving_one_out(grams))[:, 1:] / (b or math.inf)
        return _Fit(2 * b * grams[:, 0, 1] - b**2 * grams[:, 1, 1], b, floor, theta, moves)

    best = at(np.array([math.log(radius), exponent]))
    share = 1.0
    for _ in range(_MOST_ITERATIONS):
        move = best.moves[0] / max(1, np.abs(best.moves[0]).max() / _LONGEST_MOVE)
        theta = np.clip(best.theta + share * move, *_bounds(design))
        errors = best.moves[1:].std(axis=0) * math.sqrt(len(best.moves) - 2)
        if (np.abs(theta - best.theta) <= np.clip(0.2 * errors, 1e-3, 0.02)).all():
            break
        tried = at(theta)
        is_better = tried.explained.sum() > best.explained.sum() and tried.b * best.b > 0
        best, share = (tried, 1.0) if is_better else (best, share / 2)
    return best

"""γ, recovered from the moves since the last change.

This is the likelihood of `fit_weber`, with D and γ free and the law's shape taken as known. The
search for the shape and the exponent, which is most of its cost, is left to a saved run's report.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from analysis.fitting.likelihood import SLOPE, D, Likelihood, Shape
from analysis.fitting.profile import profile_interval
from analysis.fitting.result import Estimate
from analysis.fitting.rivals import Rivals
from analysis.fitting.trials import Trials
from particles.scenario import Phase

# With fewer moves, the interval's large-sample theory is not to be trusted.
_FEWEST_MOVES = 100
# A bin of rises within this share of a threshold may hold trials from both sides of it.
_BIN_WIDTH = 0.1
_POOL_WIDTH = 0.02  # Rises that differ by less than this share are pooled.
_UNKNOWN = Estimate()


@dataclass(frozen=True)
class Reading:
    """`expected` is what the sliders imply. It is shown beside the fit, and takes no part in it."""

    tick: int
    expected: float
    gamma: Estimate = _UNKNOWN
    remark: str = ""


def read_slope(moves: pd.DataFrame | None, law: Phase, tick: int) -> Reading:
    """A number only where a law that we can fit is the agents' own."""
    if moves is None:
        return Reading(tick, math.nan, remark="This run counts no agents' moves.")
    is_exchange = law.rule == "exchange"
    blank = Reading(tick, law.D / (1 + law.D) if is_exchange else law.gamma)
    if law.is_crowded or law.response not in ("linear", "saturating"):
        return replace(blank, remark="The fit knows no law with crowding, nor one of your own.")
    data = _felt(Trials.of(moves), law.threshold)
    if data.moves.sum() < _FEWEST_MOVES:
        return replace(blank, remark="Too few agents have moved since the last change.")
    if not (data.rise > 0).any():
        return replace(blank, remark="No agent has yet faced a rise that tells of γ.")
    gamma = _gamma(data, law, moves.attrs["z"])
    if math.isnan(gamma.value):
        remark = "The moves so far would look the same under a much stronger γ."
    else:
        remark = "The exchange rule has no γ, yet a slope near D / (1 + D)." if is_exchange else ""
    return replace(blank, gamma=gamma, remark=remark)


def _felt(data: Trials, threshold: float) -> Trials:
    """From an empty cell the Weber fraction has no size, and below a threshold it is not felt."""
    is_felt = data.rise >= (1 + _BIN_WIDTH) * threshold * data.c_i
    return data[(data.c_i > 0) & (is_felt | (data.rise <= 0))]


def _gamma(data: Trials, law: Phase, z: int) -> Estimate:
    if law.response == "saturating":
        rivals = Rivals(data, z, allow_negative=True).curved()
        return next(one for one in rivals if one.name == "saturating").estimates["gamma"]
    shape: Shape = "two-sided" if law.rule == "exchange" else "uphill"
    line = Likelihood(_pooled(data, shape, law.exponent), shape, z, allow_negative=True)
    return profile_interval(line, line.best_fit()[0], (D, SLOPE), SLOPE)


def _pooled(data: Trials, shape: Shape, exponent: float) -> Trials:
    """The law knows a row only by its rise over c_i^exponent, so a few hundred rows say it all."""
    rise = data.rise if shape == "two-sided" else np.maximum(data.rise, 0)
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        stimulus = np.nan_to_num(rise / data.c_i**exponent).clip(-1e50, 1e50)
    ranks = np.rint(np.arcsinh(stimulus * 1e12) / _POOL_WIDTH).astype(np.int64)
    trials, moves, sums = (
        np.bincount(ranks - ranks.min(), one).astype(float)
        for one in (data.trials, data.moves, data.trials * stimulus)
    )
    trials, moves, sums = (one[trials > 0] for one in (trials, moves, sums))
    return Trials(np.ones_like(trials), 1 + sums / trials, trials, moves)

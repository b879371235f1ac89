"""Trials pooled by their Weber fraction w, which is all that a curved law looks at."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.fitting.trials import Trials
from particles.array_types import Floats

# A run's table has 16 bins for each doubling of w. It keeps small whole numbers apart.
_BINS_IN_A_DOUBLING = 16
_EXACT_BELOW, _EXACT_RISE = 64, 16
_STEEPEST = 1e100


@dataclass(frozen=True)
class Steepness:
    """A group's trials have w from `low` to `high`. Level ground and falls are one group, at 0."""

    w: Floats
    low: Floats
    high: Floats
    trials: Floats
    moves: Floats
    # How many rows of equal weight the group is worth. It holds at least as many values of w.
    rows: Floats

    @classmethod
    def of(cls, data: Trials) -> Self:
        w, low, high = fractions(data.c_i, data.c_j)
        keys, first, group = np.unique(
            np.where(high > low, -low, low), return_index=True, return_inverse=True
        )
        trials, moves, moment, squares = (
            np.bincount(group, values, keys.size).astype(np.float64)
            for values in (data.trials, data.moves, data.trials * w, data.trials**2)
        )
        return cls(moment / trials, low[first], high[first], trials, moves, trials**2 / squares)

    @property
    def breaks(self) -> Floats:
        """Where the trials that pass a threshold begin or cease to change."""
        return np.unique(np.r_[0.0, self.low, self.high])

    def is_gap(self, threshold: float) -> bool:
        """Whether no trial can have had this w, so that thresholds near it all act alike."""
        return not ((self.low < threshold) & (threshold < self.high)).any()


def fractions(c_i: Floats, c_j: Floats) -> tuple[Floats, Floats, Floats]:
    """Each row's mean w, or 0 unless it is uphill, and the least and most that its trials had."""
    rise = np.maximum(c_j - c_i, 0)
    with np.errstate(over="ignore"):
        w = np.minimum(rise / c_i, _STEEPEST)
    mantissa, doublings = np.frexp(w)
    step = np.floor(mantissa * 2 * _BINS_IN_A_DOUBLING)
    low, high = (np.ldexp((step + k) / (2 * _BINS_IN_A_DOUBLING), doublings) for k in (0, 1))
    is_small = (c_i < _EXACT_BELOW) & (rise <= _EXACT_RISE)
    is_exact = (w == 0) | (is_small & (c_i == np.rint(c_i)) & (c_j == np.rint(c_j)))
    return w, np.where(is_exact, w, low), np.where(is_exact, w, high)


def share_passing(threshold: Floats | float, low: Floats, high: Floats) -> Floats:
    """The share of a group's trials that are uphill and reach the threshold."""
    is_spread = high > low
    spread = np.clip((high - threshold) / np.where(is_spread, high - low, 1), 0, 1)
    return np.where(is_spread, spread, (high >= threshold) & (high > 0))

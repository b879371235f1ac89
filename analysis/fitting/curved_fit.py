"""The best curved law, and its intervals."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from analysis.fitting.curved import LOG_GAMMA, POWER, THRESHOLD, CurvedLikelihood, D
from analysis.fitting.result import Z_95, Estimate
from analysis.fitting.steepness import Steepness
from particles.array_types import Floats, Integers

# Thresholds this far behind the best in deviance have a thousandth of its likelihood, or less.
_NEGLIGIBLE = 18.0
_AT_BREAKS, _EVENLY = 24, 12
_MOST_THRESHOLDS_PROFILED = 5


@dataclass(frozen=True)
class CurvedFit:
    """The best fit at each likely θ. Each stands for the range from one of `cuts` to the next."""

    law: CurvedLikelihood
    fits: Floats
    deviances: Floats
    cuts: Floats | None = None

    @classmethod
    def without_threshold(cls, law: CurvedLikelihood, starts: Floats) -> Self:
        fits, deviances = law.maximise(starts)
        best = [deviances.argmin()]
        return cls(law, fits[best], deviances[best])

    @classmethod
    def with_threshold(cls, law: CurvedLikelihood, start: Floats) -> Self:
        """Try thresholds over the whole range of w, and then close in on the likely ones."""
        breaks = law.groups.breaks
        low, high = 0.0, breaks[-1]
        for _ in range(12):
            cuts = _cuts(breaks, low, high)
            starts = np.tile(start, (cuts.size - 1, 1))
            starts[:, THRESHOLD] = (cuts[:-1] + cuts[1:]) / 2
            fits, deviances = law.maximise(starts)
            likely = np.flatnonzero(deviances <= deviances.min() + _NEGLIGIBLE)
            if likely[-1] - likely[0] >= len(fits) / 2:
                break
            low, high = cuts[max(likely[0] - 1, 0)], cuts[min(likely[-1] + 2, len(fits))]
            start = fits[deviances.argmin()]
        return cls(law, fits, deviances, cuts)

    @property
    def best(self) -> Floats:
        return np.asarray(self.fits[self.deviances.argmin()])

    @property
    def deviance(self) -> float:
        return float(self.deviances.min())

    def estimates(self) -> dict[str, Estimate]:
        law, best = self.law, self.best
        covariance, inflation = law.errors(best)
        low, high = self._profile_ends(covariance, inflation)
        least, most = sorted(map(law.gamma, (low[LOG_GAMMA], high[LOG_GAMMA])))
        is_told = math.isfinite(most - least) and least * most != 0
        found = {
            "D": Estimate(
                *(0.0 if x <= law.lowest[D] else float(x) for x in (best[D], low[D], high[D]))
            ),
            "gamma": Estimate(law.gamma(best[LOG_GAMMA]) if is_told else math.nan, least, most),
        }
        if law.saturates:
            found["power"] = Estimate(float(best[POWER]), float(low[POWER]), float(high[POWER]))
            # γ's units depend on the power, so it has no meaning without one.
            if low[POWER] <= law.lowest[POWER] or high[POWER] >= law.highest[POWER]:
                found["power"] = found["gamma"] = Estimate()
        if self.cuts is not None:
            found["threshold"] = self._threshold(self.cuts, float(inflation[LOG_GAMMA]))
        return found

    def _profile_ends(self, covariance: Floats, inflation: Floats) -> Floats:
        """[low or high, parameter]: the furthest that any likely θ lets each parameter go."""
        behind = self.deviances - self.deviance
        likely = np.flatnonzero(behind < Z_95**2 * inflation.min())
        spread = np.linspace(0, likely.size - 1, _MOST_THRESHOLDS_PROFILED).round().astype(int)
        chosen = np.union1d(likely[spread], behind.argmin())
        fit, which, way = (
            axis.ravel() for axis in np.meshgrid(chosen, np.flatnonzero(self.law.smooth), [-1, 1])
        )
        allowed = Z_95**2 * inflation[which] - behind[fit]
        errors = np.sqrt(np.diag(covariance))[which]
        reach = np.where(errors > 0, np.minimum(errors * np.sqrt(allowed), 1), 1) * way.astype(
            float
        )
        ends = _ends(self.law, self.fits[fit], self.deviances[fit], which, reach, allowed)
        low, high = np.tile(self.best[:THRESHOLD], (2, 1))
        np.minimum.at(low, which, ends)
        np.maximum.at(high, which, ends)
        return np.array([low, high])

    def _threshold(self, cuts: Floats, inflation: float) -> Estimate:
        """The middle 95% of the area under the likelihood.

        A step in the response makes the likelihood rough, so the usual χ² rule covers too seldom.
        This one is right for any parameter that only shifts the likelihood, rough or smooth.
        """
        groups, behind = self.law.groups, (self.deviances - self.deviance) / inflation
        area = np.r_[0, np.cumsum(np.exp(-behind / 2) * np.diff(cuts))]
        low, high = np.interp([0.025, 0.975], area / area[-1], cuts).tolist()
        # Thresholds between the same two values of w act alike, so the middle stands for all.
        value = float(np.mean(_whole_gap(groups, self.best[THRESHOLD])))
        low = _widened(groups, value, _whole_gap(groups, min(low, value))[0], -1)
        high = _widened(groups, value, _whole_gap(groups, max(high, value))[1], 1)
        if high >= groups.high.max():
            return Estimate(math.nan, low, math.inf)
        if low <= 0 or (cuts[0] == 0 and behind[0] < Z_95**2):  # It may be no threshold at all.
            return Estimate(math.nan, 0.0, high)
        return Estimate(value, low, high)


def _cuts(breaks: Floats, low: float, high: float) -> Floats:
    inside = breaks[(low < breaks) & (breaks < high)]
    if inside.size > _AT_BREAKS:
        inside = inside[np.linspace(0, inside.size - 1, _AT_BREAKS).round().astype(int)]
    return np.union1d(inside, np.linspace(low, high, _EVENLY + 1))


def _whole_gap(groups: Steepness, threshold: float) -> tuple[float, float]:
    if not groups.is_gap(threshold):
        return float(threshold), float(threshold)
    breaks = groups.breaks
    above = np.clip(np.searchsorted(breaks, threshold), 1, breaks.size - 1)
    return float(breaks[above - 1]), float(breaks[above])


def _widened(groups: Steepness, value: float, end: float, way: int) -> float:
    """The likelihood spreads a bin's trials evenly over it, which a few rows need not be."""
    width = groups.high - groups.low
    is_near = (groups.low - width / groups.rows <= end) & (end <= groups.high + width / groups.rows)
    scatter = (width / np.sqrt(groups.rows))[is_near].max(initial=0)
    # A gap ends where a bin does, and the nearest trial is some way inside that bin.
    inside = (width / groups.rows)[is_near].max(initial=0) if end in groups.breaks else 0.0
    if not scatter:
        return end
    reach = abs(end - value)
    return float(value + way * max(reach + inside, math.hypot(reach, scatter / 2), scatter))


def _ends(
    law: CurvedLikelihood,
    fits: Floats,
    floor: Floats,
    which: Integers,
    reach: Floats,
    allowed: Floats,
) -> Floats:
    """How far parameter `which` of each fit can go before the deviance has risen by `allowed`.

    The root of that rise is nearly straight, so a few secants find it.
    """
    rows, target = np.arange(len(fits)), np.sqrt(allowed)
    free = law.smooth & (np.arange(THRESHOLD) != which[:, None])
    centre, bound = fits[rows, which], np.where(reach < 0, law.lowest[which], law.highest[which])
    inner, at_inner, nearest = centre.copy(), np.zeros(rows.size), fits.copy()
    outer, at_outer = np.full((2, rows.size), np.nan)
    ends, busy = centre + reach, rows
    for _ in range(30):
        ends = np.clip(ends, law.lowest[which], law.highest[which])
        tried = _moved(law, nearest[busy], which[busy], ends[busy])
        tried, deviances = law.maximise(tried, free[busy])
        rise = np.sqrt(np.maximum(deviances - floor[busy], 0))
        is_in = rise < target[busy]
        inside, outside = busy[is_in], busy[~is_in]
        inner[inside], at_inner[inside], nearest[inside] = ends[inside], rise[is_in], tried[is_in]
        outer[outside], at_outer[outside] = ends[outside], rise[~is_in]
        is_found = (np.abs(rise - target[busy]) < 0.015) | (is_in & (ends == bound)[busy])
        is_found |= (np.abs(outer - inner) < 0.005 * np.abs(ends - centre))[busy]
        if not (busy := busy[~is_found]).size:
            break
        further = centre + (inner - centre) * target / np.maximum(at_inner, target / 6)
        between = np.clip((target - at_inner) / (at_outer - at_inner), 0.1, 0.97)
        ends[busy] = np.where(np.isnan(outer), further, inner + between * (outer - inner))[busy]
    return np.asarray(np.clip(ends, law.lowest[which], law.highest[which]))


def _moved(law: CurvedLikelihood, fits: Floats, which: Integers, values: Floats) -> Floats:
    """Fits with one parameter set. γ and the power trade off, so each takes the other along."""
    moved = fits.copy()
    moved[np.arange(len(fits)), which] = values
    if law.saturates and law.typical_log_w:
        change = moved - fits
        moved[:, LOG_GAMMA] -= change[:, POWER] * law.typical_log_w
    return moved

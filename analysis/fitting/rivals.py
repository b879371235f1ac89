"""Every law that the moves might follow, each at its best, and which of them comes first."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from analysis.fitting import curved
from analysis.fitting.curved import CurvedLikelihood
from analysis.fitting.curved_fit import CurvedFit
from analysis.fitting.likelihood import EXPONENT, SLOPE, D, Likelihood
from analysis.fitting.profile import exponent_interval, gamma_at_free_exponent, profile_interval
from analysis.fitting.result import CLEAR_DEVIANCE, Estimate
from analysis.fitting.steepness import Steepness, fractions, share_passing
from analysis.fitting.trials import Trials
from particles.array_types import Floats

# Each law's parameters, the simplest laws first.
PARAMETERS = {
    "none": ("D",),
    "weber": ("D", "gamma"),
    "absolute": ("D", "gamma"),
    "other exponent": ("D", "gamma", "exponent"),
    "threshold": ("D", "gamma", "threshold"),
    "saturating": ("D", "gamma", "power"),
    "saturating with threshold": ("D", "gamma", "power", "threshold"),
}
CURVED = ("threshold", "saturating", "saturating with threshold")
# Pooling by w blurs a law more than the table's own bins do.
_POOLING_BLUR = 2.5


@dataclass(frozen=True)
class Rival:
    """One law at its best. Intervals take longer than the fit, so they wait until asked for."""

    name: str
    # Less that of Weber's law, and discounted so that chance makes it χ².
    deviance: float
    # P for rows with c_i > 0.
    predict: Callable[[Floats, Floats], Floats]
    _estimate: Callable[[], dict[str, Estimate]]
    threshold: float = 0.0

    @property
    def score(self) -> float:
        """The lower the better. Each parameter must gain more than chance does once in 1,000."""
        return self.deviance + CLEAR_DEVIANCE * len(PARAMETERS[self.name])

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        return self._estimate()


class Rivals:
    """Rows must have c_i > 0, and hold a move and a rise."""

    def __init__(self, data: Trials, z: int, *, allow_negative: bool) -> None:
        self._z = z
        self._line = line = Likelihood(
            _with_falls_pooled(data), "uphill", z, allow_negative=allow_negative
        )
        self._weber, self._weber_deviance = line.best_fit()
        self._inflation = line.errors(self._weber, (D, SLOPE), SLOPE)[1]
        rate = min(data.moves.sum() / data.trials.sum(), line.cap)
        self._indifferent = np.array([rate, 0.0, 1.0])
        # With enough trials, the bins' own blur would tell for the law with the most parameters.
        # So the trials are thinned until γ is no surer than that blur.
        response = line.deviance(self._indifferent) - self._weber_deviance
        self._thinning = 1 / max(1.0, response * (_POOLING_BLUR * line.resolution) ** 2)

    def discounted(self, gain: float) -> float:
        """A difference in deviance, on the scale of a rival's."""
        return gain * self._thinning / self._inflation

    def ranked(self) -> list[Rival]:
        # Rounding lets the order of the names settle a tie.
        return sorted(self.straight() + self.curved(), key=lambda one: round(one.score, 2))

    def straight(self) -> list[Rival]:
        line, both = self._line, (D, SLOPE)
        absolute, free = line.best_fit(exponent=0.0)[0], (D, SLOPE, EXPONENT)
        fits = {
            "none": (self._indifferent, (D,)),
            "weber": (self._weber, both),
            "absolute": (absolute, both),
            "other exponent": (line.best_exponent(self._weber, absolute), free),
        }
        return [
            Rival(
                name,
                self.discounted(line.deviance(best) - self._weber_deviance),
                partial(line.predict, best),
                partial(_straight_estimates, line, best, free),
            )
            for name, (best, free) in fits.items()
        ]

    def curved(self) -> list[Rival]:
        groups = Steepness.of(self._line.data)
        groups = replace(
            groups, trials=groups.trials * self._thinning, moves=groups.moves * self._thinning
        )
        slope = self._weber[SLOPE]
        linear, saturating = (
            CurvedLikelihood(
                groups,
                self._z,
                saturates=saturates,
                sign=-1 if slope < 0 else 1,
                cushion=self._line.cushion,
            )
            for saturates in (False, True)
        )
        weber = np.array([self._weber[D], math.log(abs(slope) or 1e-6), 1.0, 0.0])
        # Saturating laws of several powers, each as strong as Weber's for a typical trial.
        powers = np.array([1.0, 0.5, 2.0, 4.0])
        starts = np.tile(weber, (powers.size, 1))
        starts[:, curved.POWER] = powers
        strength = min(weber[curved.LOG_GAMMA] + math.log(self._z) + linear.typical_log_w, 0)
        starts[:, curved.LOG_GAMMA] = strength - powers * linear.typical_log_w
        fits = (
            CurvedFit.with_threshold(linear, weber),
            CurvedFit.without_threshold(saturating, starts),
            CurvedFit.with_threshold(saturating, starts[0]),
        )
        # Pooling changes every deviance alike, so Weber's law, fitted both ways, links the two.
        baseline = CurvedFit.without_threshold(linear, weber[None]).deviance
        return [
            Rival(
                name,
                (fit.deviance - baseline) / self._inflation,
                partial(_predict_curved, fit),
                fit.estimates,
                fit.best[curved.THRESHOLD],
            )
            for name, fit in zip(CURVED, fits, strict=True)
        ]


def _with_falls_pooled(data: Trials) -> Trials:
    """Every law here gives D to all trials that are not uphill, so one row holds them."""
    uphill, rest = data[data.rise > 0], data[data.rise <= 0]
    if not rest.trials.size:
        return uphill
    return Trials(
        np.r_[uphill.c_i, rest.c_i[0]],
        np.r_[uphill.c_j, rest.c_i[0]],
        np.r_[uphill.trials, rest.trials.sum()],
        np.r_[uphill.moves, rest.moves.sum()],
    )


def _straight_estimates(
    line: Likelihood, best: Floats, free: tuple[int, ...]
) -> dict[str, Estimate]:
    found = {"D": profile_interval(line, best, free, D)}
    if EXPONENT in free:
        exponent = exponent_interval(line, best) if best[SLOPE] else Estimate()
        is_told = not math.isnan(exponent.value)
        return found | {
            "gamma": gamma_at_free_exponent(line, best) if is_told else Estimate(),
            "exponent": exponent,
        }
    if SLOPE in free:
        slope = profile_interval(line, best, free, SLOPE)
        units = math.exp((best[EXPONENT] - 1) * line.log_c_ref)
        found["gamma"] = Estimate(slope.value * units, slope.low * units, slope.high * units)
    return found


def _predict_curved(fit: CurvedFit, c_i: Floats, c_j: Floats) -> Floats:
    w, low, high = fractions(c_i, c_j)
    return fit.law.probability(fit.best, w, share_passing(fit.best[curved.THRESHOLD], low, high))

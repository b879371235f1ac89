"""The binomial likelihood of the capped law, and its maximum.

    P = min(cap, D + slope × rise / c_ref × (c_i / c_ref)^(−exponent))

At exponent 1 the slope is γ. Measuring c_i from a central c_ref keeps slope and exponent apart.
"""

import math
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np
from scipy.special import xlog1py

from analysis.fitting.trials import Trials
from particles.array_types import Floats

Shape = Literal["uphill", "two-sided"]
SHAPES: tuple[Shape, ...] = get_args(Shape)
D, SLOPE, EXPONENT = range(3)
# Keeps logarithms finite where a law would give 0 or 1.
_TINY = 1e-18
_ALMOST_ONE = 1 - 1e-12
_WIDEST_EXPONENT = 10.0


class Likelihood:
    """Parameters are arrays of (D, slope, exponent). Rows must have c_i > 0."""

    def __init__(self, data: Trials, shape: Shape, z: int, *, allow_negative: bool) -> None:
        self.data = data
        # The cap belongs to the Weber rule. The exchange rule, which is two-sided, has none.
        self.cap = min(1 / z, _ALMOST_ONE) if shape == "uphill" else _ALMOST_ONE
        rise = np.maximum(data.rise, 0) if shape == "uphill" else data.rise
        log_c = np.log(data.c_i)
        weights = data.trials * np.minimum(np.abs(rise) / data.c_i, 1) ** 2
        self.log_c_ref = float(np.average(log_c, weights=weights if weights.any() else None))
        self._log_c = log_c - self.log_c_ref
        with np.errstate(over="ignore"):
            self.fraction = np.minimum(rise / data.c_i, 1e100)
        self._observed = data.moves / data.trials
        self.lowest = np.array([0.0, -math.inf if allow_negative else 0.0, -_WIDEST_EXPONENT])
        self.highest = np.array([self.cap, math.inf, _WIDEST_EXPONENT])

    def _stimulus(self, exponent: float) -> Floats:
        if exponent == 1:
            return self.fraction
        return self.fraction * np.exp(np.clip((1 - exponent) * self._log_c, -200, 200))

    def uncapped(self, theta: Floats) -> Floats:
        return np.asarray(theta[D] + theta[SLOPE] * self._stimulus(theta[EXPONENT]))

    def probability(self, theta: Floats) -> Floats:
        return np.clip(self.uncapped(theta), _TINY, self.cap)

    def deviance(self, theta: Floats) -> float:
        """−2 log likelihood, measured from a perfect fit so that 10**15 trials lose no digits."""
        p, data = self.probability(theta), self.data
        gap = self._observed - p
        moved = xlog1py(data.moves, gap / p)
        stayed = xlog1py(data.trials - data.moves, -gap / (1 - p))
        return 2 * float((moved + stayed).sum())

    def _gradient(self, theta: Floats, free: Sequence[int]) -> Floats:
        """∂P/∂θ for each free parameter and row. It is 0 at the cap."""
        stimulus = self._stimulus(theta[EXPONENT])
        uncapped = theta[D] + theta[SLOPE] * stimulus
        slopes = (np.ones_like(stimulus), stimulus, -theta[SLOPE] * stimulus * self._log_c)
        is_moving = (uncapped <= self.cap) & ((uncapped > 0) | (self.data.moves > 0))
        return np.asarray(np.array([slopes[k] for k in free]) * is_moving)

    def maximise(self, start: Floats, free: Sequence[int]) -> tuple[Floats, float]:
        """Fisher scoring within the bounds. Return the best parameters and their deviance."""
        theta, deviance = start, self.deviance(start)
        for _ in range(100):
            step = self._scoring_step(theta, list(free))
            for _ in range(30):
                trial = np.clip(theta + step, self.lowest, self.highest)
                if (gain := deviance - self.deviance(trial)) >= 0:
                    break
                step = step / 2
            else:
                break
            theta, deviance = trial, deviance - gain
            if gain < 1e-6 + 1e-13 * deviance:
                break
        return theta, deviance

    def _scoring_step(self, theta: Floats, free: list[int]) -> Floats:
        p, gradient = self.probability(theta), self._gradient(theta, free)
        weighted = gradient * (self.data.trials / (p * (1 - p)))
        score = (weighted * (self._observed - p)).sum(axis=1)
        is_stuck = np.where(
            score < 0, theta[free] <= self.lowest[free], theta[free] >= self.highest[free]
        )
        step, loose = np.zeros(3), ~is_stuck
        information = np.einsum("ar,br->ab", weighted[loose], gradient[loose])
        step[np.array(free)[loose]] = _inverse(information) @ score[loose]
        return step

    def errors(self, theta: Floats, free: Sequence[int], which: int) -> tuple[float, float]:
        """A parameter's binomial standard error, and the most its variance can exceed that by."""
        return self.errors_along(theta, free, np.eye(3)[which])

    def errors_along(
        self, theta: Floats, free: Sequence[int], weights: Floats
    ) -> tuple[float, float]:
        """`errors`, for a weighted sum of the parameters.

        An agent's z trials are one multinomial draw, so the variance of any weighted sum of its
        moves is Σ h² p − (Σ h p)². The table does not say which trials belong together, so we
        take the bound Σ h² p. Intervals are then never too narrow.
        """
        p, gradient = self.probability(theta), self._gradient(theta, free)
        weighted = gradient * (self.data.trials / (p * (1 - p)))
        inverse = weights[list(free)] @ _inverse(np.einsum("ar,br->ab", weighted, gradient))
        variance = inverse @ weights[list(free)]
        bound = inverse @ np.einsum("ar,br->ab", weighted / (1 - p), gradient) @ inverse
        if not variance > 0:
            return math.inf, 1 / (1 - min(self.cap, 0.5))
        return math.sqrt(variance), max(1.0, float(bound / variance))

    def best_fit(self, exponent: float = 1.0) -> tuple[Floats, float]:
        """The best D and slope. The cap makes plateaus, so the search starts from a coarse scan."""
        data, stimulus = self.data, np.abs(self._stimulus(exponent))
        level = stimulus == 0 if (stimulus == 0).any() else np.ones(stimulus.size, np.bool_)
        rate = min((data.moves[level].sum() + 0.5) / (data.trials[level].sum() + 1), self.cap)
        slopes = [0.0]
        if stimulus.any():
            typical = np.exp(
                np.average(np.log(stimulus[stimulus > 0]), weights=data.trials[stimulus > 0])
            )
            slopes += list(np.geomspace(1e-5, 1, 11) / typical)
        start = min((np.array([rate, slope, exponent]) for slope in slopes), key=self.deviance)
        return self.maximise(start, (D, SLOPE))


def _inverse(matrix: Floats) -> Floats:
    """A pseudo-inverse that is not misled by parameters of very different scale."""
    scale = np.sqrt(np.diag(matrix))
    scale[scale == 0] = 1.0
    scales = np.outer(scale, scale)
    return np.asarray(np.linalg.pinv(matrix / scales, hermitian=True) / scales)

"""The binomial likelihood of the capped law, and its maximum.

    P = min(cap, D + slope × rise / c_ref × (c_i / c_ref)^(−exponent))

At exponent 1 the slope is γ. Measuring c_i from a central c_ref keeps slope and exponent apart.
"""

import math
from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from analysis.fitting.binomial import ALMOST_ONE, TINY, cushion_for, deviance
from analysis.fitting.trials import Trials
from particles.array_types import Floats

Shape = Literal["uphill", "two-sided"]
SHAPES: tuple[Shape, ...] = get_args(Shape)
D, SLOPE, EXPONENT = range(3)
_WIDEST_EXPONENT = 10.0
# A bin stands at its mean c_i and c_j, which can put its Weber fraction off by about this share.
# The kink where avoidance reaches 0 does more. However many trials, no interval claims to be finer.
_RESOLUTION, _RESOLUTION_AT_ZERO = 2e-4, 2e-3


class Likelihood:
    """Parameters are arrays of (D, slope, exponent). Rows must have c_i > 0."""

    def __init__(self, data: Trials, shape: Shape, z: int, *, allow_negative: bool) -> None:
        self.data = data
        # The cap belongs to the Weber rule. The exchange rule, which is two-sided, has none.
        self.cap = min(1 / z, ALMOST_ONE) if shape == "uphill" else ALMOST_ONE
        rise = np.maximum(data.rise, 0) if shape == "uphill" else data.rise
        log_c = np.log(data.c_i)
        weights = data.trials * np.minimum(np.abs(rise) / data.c_i, 1) ** 2
        self.log_c_ref = float(np.average(log_c, weights=weights if weights.any() else None))
        self._log_c = log_c - self.log_c_ref
        with np.errstate(over="ignore"):
            self.fraction = np.minimum(rise / data.c_i, 1e100)
        self.cushion = cushion_for(data) if allow_negative else 0.0
        self.resolution = _RESOLUTION_AT_ZERO if self.cushion else _RESOLUTION
        self._observed = np.minimum(data.moves / data.trials + self.cushion, 1)
        self.lowest = np.array([0.0, -math.inf if allow_negative else 0.0, -_WIDEST_EXPONENT])
        self.highest = np.array([self.cap, math.inf, _WIDEST_EXPONENT])

    def _stimulus(self, exponent: float) -> Floats:
        if exponent == 1:
            return self.fraction
        return self.fraction * np.exp(np.clip((1 - exponent) * self._log_c, -200, 200))

    def uncapped(self, theta: Floats) -> Floats:
        return np.asarray(theta[D] + theta[SLOPE] * self._stimulus(theta[EXPONENT]))

    def probability(self, theta: Floats) -> Floats:
        return self.uncapped(theta).clip(TINY, self.cap)

    def predict(self, theta: Floats, c_i: Floats, c_j: Floats) -> Floats:
        """P for other rows than those fitted, under the uphill shape."""
        level = np.exp(np.clip((1 - theta[EXPONENT]) * (np.log(c_i) - self.log_c_ref), -200, 200))
        with np.errstate(over="ignore"):
            stimulus = np.clip((c_j - c_i) / c_i, 0, 1e100) * level
        return np.asarray(np.clip(theta[D] + theta[SLOPE] * stimulus, 0, self.cap))

    def _cushioned(self, theta: Floats) -> Floats:
        p = self.probability(theta)
        return np.minimum(p + self.cushion, ALMOST_ONE) if self.cushion else p

    def deviance(self, theta: Floats) -> float:
        return float(deviance(self._observed, self._cushioned(theta), self.data.trials))

    def _gradient(self, theta: Floats, free: Sequence[int]) -> Floats:
        """∂P/∂θ for each free parameter and row. It is 0 at the cap."""
        stimulus = self._stimulus(theta[EXPONENT])
        uncapped = theta[D] + theta[SLOPE] * stimulus
        slopes = (np.ones_like(stimulus), stimulus, -theta[SLOPE] * stimulus * self._log_c)
        is_above_zero = uncapped > 0 if self.cushion else (uncapped > 0) | (self.data.moves > 0)
        is_moving = (uncapped <= self.cap) & is_above_zero
        return np.asarray(np.array([slopes[k] for k in free]) * is_moving)

    def maximise(self, start: Floats, free: Sequence[int]) -> tuple[Floats, float]:
        """Fisher scoring within the bounds. Return the best parameters and their deviance."""
        theta, least = start, self.deviance(start)
        for _ in range(100 if free else 0):
            step = self._scoring_step(theta, list(free))
            for _ in range(30):
                trial = (theta + step).clip(self.lowest, self.highest)
                if (gain := least - self.deviance(trial)) >= 0:
                    break
                step = step / 2
            else:
                break
            theta, least = trial, least - gain
            if gain < 1e-6 + 1e-13 * least:
                break
        return theta, least

    def _scoring_step(self, theta: Floats, free: list[int]) -> Floats:
        p, gradient = self._cushioned(theta), self._gradient(theta, free)
        weighted = gradient * (self.data.trials / (p * (1 - p)))
        score = (weighted * (self._observed - p)).sum(axis=1)
        is_stuck = np.where(score < 0, (theta <= self.lowest)[free], (theta >= self.highest)[free])
        step, loose = np.zeros(3), ~is_stuck
        information = weighted[loose] @ gradient[loose].T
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
        p, gradient = self._cushioned(theta), self._gradient(theta, free)
        weighted = gradient * (self.data.trials / (p * (1 - p)))
        inverse = weights[list(free)] @ _inverse(np.einsum("ar,br->ab", weighted, gradient))
        variance = inverse @ weights[list(free)]
        spread = weighted * (1 - self.cushion / p) / (1 - p)
        bound = inverse @ np.einsum("ar,br->ab", spread, gradient) @ inverse
        if not variance > 0:
            return math.inf, 1 / (1 - min(self.cap, 0.5))
        return math.sqrt(variance), max(0.25 if self.cushion else 1.0, float(bound / variance))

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
            if self.cushion:  # A chance of 0 makes a plateau too.
                slopes += list(-rate * np.geomspace(1e-2, 1e3, 11) / typical)
        start = min((np.array([rate, slope, exponent]) for slope in slopes), key=self.deviance)
        return self.maximise(start, (D, SLOPE))

    def best_exponent(self, *starts: Floats) -> Floats:
        """The best fit with all three parameters free."""
        found = (self.maximise(start, (D, SLOPE, EXPONENT)) for start in starts)
        return min(found, key=lambda one: one[1])[0]


def _inverse(matrix: Floats) -> Floats:
    """A pseudo-inverse that is not misled by parameters of very different scale."""
    scale = np.sqrt(matrix.diagonal())
    scale[scale == 0] = 1.0
    scales = scale[:, None] * scale
    scaled = matrix / scales
    is_regular = np.linalg.det(scaled) > 1e-9  # The plain inverse takes a tenth of the time.
    inverse = np.linalg.inv(scaled) if is_regular else np.linalg.pinv(scaled, hermitian=True)
    return np.asarray(inverse / scales)

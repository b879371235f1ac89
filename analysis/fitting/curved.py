"""The likelihood of the laws that bend: with a threshold θ, a saturating response, or both.

    P = D + F where w ≥ θ, kept within 0 and 1/z;    F = γ w,  or  ±(1 − exp(−|γ| w^power)) / z

A fit is a row of (D, log |γ|, power, θ). The likelihood is not smooth in θ, so many values of it
must be tried, and every method here works on a whole batch of rows at once.
"""

import math

import numpy as np

from analysis.fitting.binomial import ALMOST_ONE, TINY, deviance
from analysis.fitting.steepness import Steepness, share_passing
from particles.array_types import Flags, Floats

D, LOG_GAMMA, POWER, THRESHOLD = range(4)
_POWERS = 0.05, 12.0
_WIDEST_LOG_GAMMA = 200.0
# One step may change the response of a typical trial by a factor of e to this power.
_LONGEST_STEP = 2.0
_SETTLED = 2e-3


class CurvedLikelihood:
    def __init__(
        self, groups: Steepness, z: int, *, saturates: bool, sign: float, cushion: float
    ) -> None:
        self.groups, self.z, self.saturates, self.sign = groups, z, saturates, sign
        self.cap, self._cushion = min(1 / z, ALMOST_ONE), cushion
        self._seen = groups.moves / groups.trials + cushion * (groups.moves < groups.trials)
        self._log_w = np.log(np.where(groups.w > 0, groups.w, 1.0))
        self.typical_log_w = float(np.average(self._log_w, weights=groups.trials * (groups.w > 0)))
        self.smooth = np.array([True, True, saturates])
        # Scoring cannot leave D = 0, so it stops far below one move in all the trials.
        least = min(1e-3 / groups.trials.sum(), 1e-6)
        self.lowest = np.array([least, -_WIDEST_LOG_GAMMA, _POWERS[0]])
        self.highest = np.array([self.cap, _WIDEST_LOG_GAMMA, _POWERS[1]])

    def _response(self, fits: Floats, log_w: Floats) -> tuple[Floats, Floats]:
        """F, and its slope against log |γ|: [fit, group]."""
        x = np.exp(np.clip(fits[:, [LOG_GAMMA]] + fits[:, [POWER]] * log_w, -200, 200))
        if not self.saturates:
            return self.sign * x, self.sign * x
        risen = -np.expm1(-np.minimum(x, 200))
        return self.sign / self.z * risen, self.sign / self.z * x * (1 - risen)

    def probability(self, fit: Floats, w: Floats, passing: Floats) -> Floats:
        response = self._response(fit[None], np.log(np.maximum(w, 1e-300)))[0][0]
        return np.asarray(fit[D] + passing * (np.clip(fit[D] + response, 0, self.cap) - fit[D]))

    def _evaluate(self, fits: Floats, passing: Floats) -> tuple[Floats, Floats, Floats]:
        """The deviance, P with its cushion, and ∂P/∂parameter: [fit, parameter, group]."""
        response, slope = self._response(fits, self._log_w)
        level = fits[:, [D]]
        responding = np.clip(level + response, 0, self.cap)
        is_free = responding == level + response
        p = np.clip(level + passing * (responding - level) + self._cushion, TINY, ALMOST_ONE)
        slope = slope * passing * is_free
        gradient = np.stack([1 - passing * ~is_free, slope, slope * self._log_w], axis=1)
        return deviance(self._seen, p, self.groups.trials), p, gradient

    def _passing(self, fits: Floats) -> Floats:
        return share_passing(fits[:, [THRESHOLD]], self.groups.low, self.groups.high)

    def maximise(self, starts: Floats, free: Flags | None = None) -> tuple[Floats, Floats]:
        """Fisher scoring at each fit's own θ. Return the best fits, and their deviances."""
        fits, passing = starts.copy(), self._passing(starts)
        fits[:, :THRESHOLD] = np.clip(fits[:, :THRESHOLD], self.lowest, self.highest)
        free = np.broadcast_to(self.smooth if free is None else free, (len(fits), THRESHOLD))
        deviances, p, gradient = self._evaluate(fits, passing)
        steps, promise = self._scoring_steps(fits, free, p, gradient)
        for _ in range(60):
            if not (busy := np.flatnonzero(promise > _SETTLED)).size:
                break
            tried = fits[busy]
            tried[:, :THRESHOLD] = np.clip(
                tried[:, :THRESHOLD] + steps[busy], self.lowest, self.highest
            )
            found, p, gradient = self._evaluate(tried, passing[busy])
            gain = deviances[busy] - found
            is_better = gain > 0
            better, worse = busy[is_better], busy[~is_better]
            fits[better], deviances[better] = tried[is_better], found[is_better]
            steps[better], promise[better] = self._scoring_steps(
                fits[better], free[better], p[is_better], gradient[is_better]
            )
            promise[better[gain[is_better] < _SETTLED / 10]] = 0  # It rests on a kink of the law.
            steps[worse] /= 4
            promise[worse] /= 4
        return fits, deviances

    def _scoring_steps(
        self, fits: Floats, free: Flags, p: Floats, gradient: Floats
    ) -> tuple[Floats, Floats]:
        """Each fit's next step, and the fall in deviance that it promises."""
        weighted = gradient * (self.groups.trials / (p * (1 - p)))[:, None]
        score, now = (weighted @ (self._seen - p)[..., None])[..., 0], fits[:, :THRESHOLD]
        is_loose = free & np.where(score < 0, now > self.lowest, now < self.highest)
        steps = (_inverses(weighted @ gradient.mT, is_loose) @ score[..., None])[..., 0]
        typical = steps[:, LOG_GAMMA] + steps[:, POWER] * self.typical_log_w
        length = np.hypot(typical, 2 * steps[:, POWER])
        steps /= np.maximum(length / _LONGEST_STEP, 1)[:, None]
        return steps, (steps * score).sum(axis=1)

    def errors(self, fit: Floats) -> tuple[Floats, Floats]:
        """The binomial covariance of (D, log |γ|, power), and how far each true variance may
        exceed it.

        An agent makes one move at most, so its trials are not independent. That costs most where
        a rise faces a fall, whose outcomes the fit weighs with opposite signs. Their correlation
        is −√(odds × odds), and every trial is taken to be one of such a pair.
        """
        _, (p,), (gradient,) = self._evaluate(fit[None], self._passing(fit[None]))
        weighted = gradient * (self.groups.trials / (p * (1 - p)))
        covariance = _inverses((weighted @ gradient.T)[None], self.smooth[None])[0]
        lesser = np.minimum(p, fit[D] + self._cushion)
        paired = 1 + np.sqrt(p / (1 - p) * lesser / (1 - lesser))
        spread = weighted * (1 - self._cushion / p) * paired @ gradient.T
        variance, true = np.diag(covariance), np.diag(covariance @ spread @ covariance)
        inflation = np.divide(true, variance, out=np.ones(THRESHOLD), where=variance > 0)
        return covariance, np.clip(inflation, 0.25, 2)

    def gamma(self, log_gamma: float) -> float:
        """γ itself. At the bounds of the search it stands for 0, and for no limit."""
        if abs(log_gamma) >= _WIDEST_LOG_GAMMA:
            return self.sign * math.inf if log_gamma > 0 else 0.0
        return self.sign * math.exp(log_gamma)


def _inverses(matrices: Floats, is_used: Flags) -> Floats:
    """Of a batch, over the parameters that are used and that the data bear on; 0 elsewhere."""
    diagonal = np.diagonal(matrices, axis1=1, axis2=2)
    is_used = is_used & (diagonal > 1e-100)
    scale = is_used / np.sqrt(np.where(is_used, diagonal, 1))
    scales = scale[:, :, None] * scale[:, None, :]
    return np.asarray(np.linalg.inv(matrices * scales + 1e-10 * np.eye(THRESHOLD)) * scales)

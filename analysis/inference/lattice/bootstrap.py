"""Intervals from a circular block bootstrap over time, or over trials if there are enough.

A block holds every animal, so it keeps both their memory and their effect on each other.
"""

import itertools
import math
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.special import stdtrit

from analysis.fitting.likelihood import EXPONENT, SLOPE, D, Likelihood, Shape
from analysis.fitting.result import Estimate, WeberFit
from analysis.fitting.trials import Trials
from analysis.inference.conclusion import FEWEST_BLOCKS
from analysis.inference.lattice.counting import Counter, trials_in
from particles.array_types import Floats

RESAMPLES = 200
_SLICES = 256
_MOST_BLOCKS = 32
# Blocks this many correlation times long miss about 6% of the variance.
_BLOCK_IN_MEMORIES = 8
_TOO_CORRELATED = (
    "The moves stay correlated over much of the recording, longer than the bootstrap's blocks "
    "allow for. The intervals may be too narrow."
)


@dataclass(frozen=True)
class Slices:
    """The table, cut into stretches of time with about as many trials each."""

    whole: Trials
    trials: Floats  # [slice, row of the table]
    moves: Floats

    def weighted(self, weights: Floats) -> Trials:
        data = replace(self.whole, trials=weights @ self.trials, moves=weights @ self.moves)
        return data[data.trials > 0]


class Resamples:
    """The fit made again on each resample. Unless `is_exact`, to first order in the change."""

    def __init__(
        self, counter: Counter, shape: Shape, rng: np.random.Generator, *, is_exact: bool
    ) -> None:
        self._shape, self._z, self._is_exact = shape, counter.z, is_exact
        are_trials = len(counter.timeline.trials) >= FEWEST_BLOCKS
        self._slices = _slices(counter, _SLICES if is_exact else _MOST_BLOCKS, are_trials)
        self._law = self._law_of(self._slices.whole)
        self._found, count = self._law.best_fit()[0], len(self._slices.trials)
        memory, length = 1.0, 1
        if not are_trials:
            memory = max(map(_correlation_time, _influences(self._law, self._found, self._slices)))
            length = max(math.ceil(count / _MOST_BLOCKS), round(_BLOCK_IN_MEMORIES * memory))
            length = max(1, min(length, count // FEWEST_BLOCKS))
        self.blocks, self._is_too_correlated = count // length, memory > 2 and length < 3 * memory
        self._weights = _weights(count, length, rng)
        self._best = self._refits(self._found, (D, SLOPE))

    def widened_fit(self, fit: WeberFit) -> WeberFit:
        error = self._error(self._best[:, SLOPE])
        is_clear = abs(fit.gamma.value) > stdtrit(self.blocks - 1, 0.9995) * error
        responds = fit.responds and (bool(is_clear) or math.isnan(fit.gamma.value))
        exponent = Estimate()
        if responds and not math.isnan(fit.exponent.value):
            refits = self._refits(self._law.best_fit(fit.exponent.value)[0], (D, SLOPE, EXPONENT))
            exponent = self._widened(fit.exponent, refits[:, EXPONENT])
        return replace(
            fit,
            D=self.rate(fit),
            gamma=self._widened(fit.gamma, self._best[:, SLOPE]),
            exponent=exponent,
            responds=responds,
            warnings=fit.warnings + (_TOO_CORRELATED,) * self._is_too_correlated,
        )

    def rate(self, fit: WeberFit) -> Estimate:
        rate = self._widened(fit.D, self._best[:, D])
        return replace(rate, low=max(rate.low, 0.0))

    def gamma(self) -> Estimate:
        value = float(self._found[SLOPE])
        return self._widened(Estimate(value, value, value), self._best[:, SLOPE])

    def strength(self, fit: WeberFit) -> Estimate:
        """γ / D."""
        if not (fit.D.low > 0 and self._best[:, D].all()):
            return Estimate()
        ratio = Estimate(*(end / fit.D.value for end in astuple(fit.gamma)))
        return self._widened(ratio, self._best[:, SLOPE] / self._best[:, D])

    def _law_of(self, data: Trials) -> Likelihood:
        return Likelihood(data, self._shape, self._z, allow_negative=True)

    def _refits(self, near: Floats, free: tuple[int, ...]) -> Floats:
        if not self._is_exact:
            return near + (self._weights - 1) @ _linear_pulls(self._law, near, free, self._slices)
        laws = (self._law_of(self._slices.weighted(weights)) for weights in self._weights)
        if EXPONENT in free:
            return np.array([law.maximise(near, free)[0] for law in laws])
        return np.array([_refit(law, near) for law in laws])

    def _error(self, values: Floats) -> float:
        # Resamples scatter about the data's own mean, which hides one block's worth.
        return float(values.std(ddof=1)) * math.sqrt(self.blocks / (self.blocks - 1))

    def _widened(self, estimate: Estimate, values: Floats) -> Estimate:
        """Never narrower than for independent trials, which alone see a cap or a bound."""
        if math.isnan(estimate.value):
            return Estimate()
        reach = float(stdtrit(self.blocks - 1, 0.975)) * self._error(values)
        value, low, high = estimate.value, estimate.low, estimate.high
        return Estimate(value, min(low, value - reach), max(high, value + reach))


def _linear_pulls(law: Likelihood, best: Floats, free: tuple[int, ...], slices: Slices) -> Floats:
    """How far one more copy of each slice would move each parameter: a step of Fisher scoring."""
    p, nudge = law.probability(best), 1e-6
    gradient = np.zeros((3, p.size))
    for k in free:
        gradient[k] = (law.probability(best + nudge * np.eye(3)[k]) - p) / nudge
    weighted = gradient / np.maximum(p, np.average(p, weights=law.data.trials) / 10)
    pulls = (slices.moves - slices.trials * p) @ weighted.T
    information = (weighted * law.data.trials) @ gradient.T
    return np.asarray((pulls - pulls.mean(axis=0)) @ np.linalg.pinv(information, hermitian=True))


def _refit(law: Likelihood, near: Floats) -> Floats:
    """Near 0 or the cap there may be several maxima, so the search must be the data's own."""
    best = law.maximise(near, (D, SLOPE))[0]
    p = law.uncapped(best)
    return best if best[D] / 2 < p.min() and p.max() < law.cap else law.best_fit()[0]


def _slices(counter: Counter, count: int, are_trials: bool) -> Slices:
    timeline = counter.timeline
    cuts, unshifted = timeline.first_frames, timeline.unshifted
    if not are_trials:
        due = np.linspace(0, timeline.trying.sum(), count + 1)[1:]
        cuts = np.unique(np.r_[0, np.searchsorted(np.cumsum(timeline.trying), due) + 1])
    all_slots, whole = counter.count(unshifted, 0, timeline.frames)
    trials, moves = np.zeros((2, cuts.size - 1, all_slots.size))
    for k, (start, stop) in enumerate(itertools.pairwise(cuts.tolist())):
        slots, sums = counter.count(unshifted, start, stop)
        rows = np.searchsorted(all_slots, slots)
        trials[k, rows], moves[k, rows] = sums["trials"], sums["moves"]
    return Slices(trials_in(whole), trials, moves)


def _influences(law: Likelihood, best: Floats, slices: Slices) -> tuple[Floats, Floats]:
    """How hard each slice pulls on the rate of moves, and on γ, up to a factor."""
    p = law.probability(best)
    surplus = slices.moves - slices.trials * p
    weights = 1 / np.maximum(p, np.average(p, weights=law.data.trials) / 10)
    contrast = law.fraction - np.average(law.fraction, weights=weights * law.data.trials)
    return surplus.sum(axis=1), surplus @ (weights * contrast)


def _correlation_time(series: Floats) -> float:
    """1 + 2 Σ ρ, summed while pairs of lags stay positive (Geyer 1992). It is 1 without memory."""
    centred = series - series.mean()
    covariance = np.correlate(centred, centred, "full")[series.size - 1 :]
    pairs = covariance[:-1:2] + covariance[1::2]
    kept = pairs[np.logical_and.accumulate(pairs > 0)]
    return max(1.0, float(2 * kept.sum() / covariance[0] - 1)) if covariance[0] > 0 else 1.0


def _weights(count: int, length: int, rng: np.random.Generator) -> Floats:
    """How often each slice comes up in each resample."""
    starts = rng.integers(count, size=(RESAMPLES, math.ceil(count / length)))
    drawn = (starts[..., None] + np.arange(length)).reshape(RESAMPLES, -1)[:, :count] % count
    return np.array([np.bincount(one, minlength=count) for one in drawn], np.float64)

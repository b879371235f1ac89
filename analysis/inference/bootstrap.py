"""Intervals from a circular block bootstrap over time.

A block holds every animal, so it keeps both their memory and their effect on each other.
"""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from analysis.fitting.likelihood import EXPONENT, SLOPE, D, Likelihood
from analysis.fitting.result import Estimate, WeberFit
from analysis.fitting.trials import Trials
from analysis.inference.counting import Counter, trials_in
from analysis.inference.walks import NO_TRIAL
from particles.array_types import Floats

RESAMPLES = 200
_SLICES = 256
_FEWEST_BLOCKS, _MOST_BLOCKS = 8, 32
# Blocks this many correlation times long miss about 6% of the variance.
_BLOCK_IN_CORRELATION_TIMES = 8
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


def bootstrap(fit: WeberFit, counter: Counter, rng: np.random.Generator) -> tuple[WeberFit, int]:
    """The fit with the bootstrap's intervals, and the number of blocks in the recording."""
    slices = _slices(counter)
    count = len(slices.trials)

    def law_of(data: Trials) -> Likelihood:
        return Likelihood(data, fit.shape, fit.z, allow_negative=True)

    law = law_of(slices.whole)
    found = law.best_fit()[0]
    memory = max(map(_correlation_time, _influences(law, found, slices)))
    length = max(math.ceil(count / _MOST_BLOCKS), round(_BLOCK_IN_CORRELATION_TIMES * memory))
    length = max(1, min(length, count // _FEWEST_BLOCKS))
    blocks = count // length
    laws = [law_of(slices.weighted(_weights(count, length, rng))) for _ in range(RESAMPLES)]

    def error(values: Floats) -> float:
        # Resamples scatter about the data's own mean, which hides one block's worth.
        return float(values.std(ddof=1)) * math.sqrt(blocks / (blocks - 1))

    def widened(estimate: Estimate, values: Floats) -> Estimate:
        """Never narrower than for independent trials, which alone see a cap or a bound."""
        if math.isnan(estimate.value):
            return Estimate()
        reach = float(stdtrit(blocks - 1, 0.975)) * error(values)
        value, low, high = estimate.value, estimate.low, estimate.high
        return Estimate(value, min(low, value - reach), max(high, value + reach))

    best = np.array([_refit(one, found) for one in laws])
    is_clear = abs(fit.gamma.value) > stdtrit(blocks - 1, 0.9995) * error(best[:, SLOPE])
    responds = fit.responds and (bool(is_clear) or math.isnan(fit.gamma.value))
    exponent = Estimate()
    if responds and not math.isnan(fit.exponent.value):
        start, free = law.best_fit(fit.exponent.value)[0], (D, SLOPE, EXPONENT)
        exponents = np.array([one.maximise(start, free)[0][EXPONENT] for one in laws])
        exponent = widened(fit.exponent, exponents)
    rate = widened(fit.D, best[:, D])
    is_too_correlated = memory > 2 and length < 3 * memory
    return replace(
        fit,
        D=replace(rate, low=max(rate.low, 0.0)),
        gamma=widened(fit.gamma, best[:, SLOPE]),
        exponent=exponent,
        responds=responds,
        warnings=fit.warnings + (_TOO_CORRELATED,) * is_too_correlated,
    ), blocks


def _refit(law: Likelihood, near: Floats) -> Floats:
    """Near 0 or the cap there may be several maxima, so the search must be the data's own."""
    best = law.maximise(near, (D, SLOPE))[0]
    p = law.uncapped(best)
    return best if best[D] / 2 < p.min() and p.max() < law.cap else law.best_fit()[0]


def _slices(counter: Counter) -> Slices:
    walks = counter.timeline.walks
    by_frame = np.bincount(walks.time[walks.outcome != NO_TRIAL])
    due = np.linspace(0, by_frame.sum(), _SLICES + 1)[1:]
    cuts = np.unique(np.r_[0, np.searchsorted(np.cumsum(by_frame), due) + 1])
    unshifted = counter.timeline.unshifted
    all_slots, whole = counter.count(unshifted, 0, walks.frames)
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
    """How often each slice comes up in one resample."""
    starts = rng.integers(count, size=math.ceil(count / length))
    drawn = (starts[:, None] + np.arange(length)).ravel()[:count] % count
    return np.bincount(drawn, minlength=count).astype(np.float64)

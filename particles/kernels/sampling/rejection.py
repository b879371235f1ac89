"""Large binomials side by side, with the very counts that `binomial` draws one at a time.

Its cost is in the logarithms that judge a proposal. Here short series, which run in vector
registers, judge it within a known error. The few verdicts that are too close go to `binomial`.
"""

import math

import numpy as np

from particles.array_types import Floats
from particles.kernels.jit import inline, outlined
from particles.kernels.machine.intrinsics import float_bits, float_of_bits
from particles.kernels.machine.vectors import use_widest_vectors
from particles.kernels.sampling.binomial import (
    DRAWS_PER_BINOMIAL,
    SMALLEST_MEAN_FOR_REJECTION,
    binomial,
    propose,
)
from particles.kernels.sampling.philox import uniform_pair

REJECTED, UNSURE = -1.0, -2.0
_LOG_2 = math.log(2)
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))


@outlined
def reject_side_by_side(
    waiting: int,
    taken: Floats,
    key: np.uint64,
    first_item: int,
    which: int,
    tick: int,
    work: Floats,
) -> None:
    """Rows 0 to 2 of `work` list the lane, n and p of `waiting` binomials. Fill `taken[lane]`."""
    use_widest_vectors()
    lanes, n, p, u, v = work[0], work[1], work[2], work[3], work[4]
    draw = which * DRAWS_PER_BINOMIAL
    while waiting:
        rounded_up = (waiting + 7) // 8 * 8  # Spare lanes cost less than a loop's scalar tail.
        for k in range(rounded_up):
            u[k], v[k] = uniform_pair(key, first_item + int(lanes[k]), draw, tick)
        for k in range(rounded_up):
            u[k] = judge(n[k], min(p[k], 1.0 - p[k]), u[k], v[k])
        left = 0
        for k in range(waiting):
            lane, count = int(lanes[k]), u[k]
            taken[lane] = count if p[k] <= 0.5 else n[k] - count
            if count == UNSURE:
                taken[lane] = binomial(n[k], p[k], key, first_item + lane, which, tick)
            lanes[left], n[left], p[left] = lanes[k], n[k], p[k]
            left += count == REJECTED
        waiting, draw = left, draw + 1


@inline
def judge(n: float, p: float, u: float, v: float) -> float:
    """The count that two uniforms propose, if it is accepted; else `REJECTED` or `UNSURE`."""
    k, is_sure, height = propose(n, p, u, v)
    mode = np.floor((n + 1.0) * p)
    gap, rise, fall = k - mode, p * (n - k + 1.0), (1.0 - p) * (k + 1.0)
    # The terms of `log_mass_ratio`, with each ratio r written as s = (r − 1) / (r + 1).
    odds, below, above = (rise - fall) / (rise + fall), k + mode + 2.0, 2.0 * n - k - mode + 2.0
    below, above = gap / below, -gap / above
    stirling = 1.0 / ((mode + 1.0) * (k + 1.0)) - 1.0 / ((n - mode + 1.0) * (n - k + 1.0))
    ratio = gap * (_log_of(odds) + stirling * (1 / 12))
    ratio -= (mode + 0.5) * _log_of(below) + (n - mode + 0.5) * _log_of(above)
    # While every |s| < 0.3, the series lose under |gap| s^10, and Stirling's under 6e-5.
    widest = max(odds * odds, max(below * below, above * above))
    error = 1e-4 + abs(gap) * (widest * widest * widest * widest * widest + 1e-12)
    lead = ratio - _log(height)
    is_clear = (widest < 0.09) & (abs(lead) > error)
    verdict = (k if lead > 0.0 else REJECTED) if is_clear else UNSURE
    verdict = (k if is_sure else verdict) if (k >= 0.0) & (k <= n) else REJECTED
    return verdict if n * p >= SMALLEST_MEAN_FOR_REJECTION else UNSURE


@inline
def _log_of(s: float) -> float:
    """log((1 + s) / (1 − s)), up to the term in s^9."""
    square = s * s
    return s * (2.0 + square * (2 / 3 + square * (2 / 5 + square * (2 / 7 + square * (2 / 9)))))


@inline
def _log(value: float) -> float:
    """Within 1e-9."""
    doublings = (float_bits(value) - _ROOT_HALF_BITS) >> 52
    near_one = float_of_bits(float_bits(value) - (doublings << 52))
    return float(np.int32(doublings)) * _LOG_2 + _log_of((near_one - 1.0) / (near_one + 1.0))

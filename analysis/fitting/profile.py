"""Profile-likelihood intervals, which stay honest at a bound and where the cap hides the slope."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.optimize import brentq

from analysis.fitting.likelihood import Likelihood
from analysis.fitting.result import Z_95, Estimate
from particles.array_types import Floats

# A bin stands at its mean c_i and c_j, which can put its Weber fraction off by about this share.
# However many trials there are, no interval claims to be finer.
RESOLUTION = 2e-4


def profile_interval(law: Likelihood, best: Floats, free: Sequence[int], which: int) -> Estimate:
    error, inflation = law.errors(best, free, which)
    others, floor = [k for k in free if k != which], law.deviance(best)
    value = float(best[which])

    def excess(candidate: float) -> float:
        """Standard errors from the best fit, less those at the interval's end."""
        theta = best.copy()
        theta[which] = candidate
        theta[0] = max(theta[0], 0.0 if which == 0 else 1e-12)  # Scoring cannot leave D = 0.
        rise = law.maximise(theta, others)[1] - floor
        return math.sqrt(max(rise, 0.0) / inflation) - Z_95

    def end(direction: int, bound: float) -> float:
        inner, reach = value, 2.2 * error if math.isfinite(error) else abs(value) or 1e-3
        for _ in range(40):
            outer = value + direction * reach
            outer = min(outer, bound) if direction > 0 else max(outer, bound)
            if excess(outer) > 0:
                return float(brentq(excess, inner, outer, xtol=max(reach * 1e-4, 1e-300)))
            if outer == bound:
                break
            inner, reach = outer, reach * 4
        return bound

    low, high = end(-1, float(law.lowest[which])), end(1, float(law.highest[which]))
    blur = RESOLUTION * abs(value)
    low = max(value - math.hypot(value - low, blur), float(law.lowest[which]))
    high = min(value + math.hypot(high - value, blur), float(law.highest[which]))
    return Estimate(value if np.isfinite([low, high]).all() else math.nan, low, high)
